// Questions about one sketch. Each reads only the front of a stored value.
#include "pg/server.h"

#include "core/estimate/count.h"
#include "pg/doubts.h"
#include "pg/rows.h"
#include "pg/sketch_datum.h"

extern "C" {
#include "utils/builtins.h"
}

namespace hll_minhash::pg {
namespace {

SketchSummary read_summary(Datum value) {
  return StoredSketch(value, StoredSketch::kRegisters).summary();
}

}  // namespace

SQL_FUNCTION(hll_minhash_cardinality) {
  PG_RETURN_FLOAT8(
      in_core([&] { return checked_count(fcinfo, read_summary(PG_GETARG_DATUM(0))); }));
}

SQL_FUNCTION(hll_minhash_bounds) {
  const Interval bounds = in_core([&] {
    const SetSize size(read_summary(PG_GETARG_DATUM(0)));
    check_hashes(fcinfo, size.uneven_hashes());
    return rounded(interval_at(size.bounded(), Confidence(PG_GETARG_FLOAT8(1))));
  });
  return row(fcinfo, {number(bounds.estimate), number(bounds.lower), number(bounds.upper)});
}

SQL_FUNCTION(hll_minhash_info) {
  const Header header =
      in_core([&] { return StoredSketch(PG_GETARG_DATUM(0), StoredSketch::kHeader).header(); });
  const auto integer = [](size_t value) {
    return column(Int32GetDatum(static_cast<int32>(value)));
  };
  return row(fcinfo, {integer(header.version), column(CStringGetTextDatum(name_of(header.form))),
                      integer(header.params.p()), integer(header.params.k()),
                      integer(header.samples), integer(header.size)});
}

}  // namespace hll_minhash::pg
