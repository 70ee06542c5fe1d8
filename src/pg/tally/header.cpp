// What a tally's first bytes tell: hll_minhash_total and hll_minhash_tally_info.
#include "pg/server/server.h"

#include "pg/datum/rows.h"
#include "pg/datum/tally_datum.h"
#include "pg/value/amount.h"

extern "C" {
#include "utils/builtins.h"
}

namespace hll_minhash::pg {

SQL_FUNCTION(hll_minhash_total) {
  return numeric_of(in_core([&] {
    const TallyHeader header = read_tally_headers(PG_GETARG_DATUM(0)).tally;
    if (header.kind != TallyKind::kSum) {
      throw Error(Fault::kInvalidParameter, "a tally of %s has no total", plural_of(header.kind))
          .with_hint("Estimate the sum of its members' amounts with hll_minhash_amounts().");
    }
    return header.total;
  }));
}

// An empty tally unites with any, so it has no kind.
SQL_FUNCTION(hll_minhash_tally_info) {
  const TallyHeaders headers = in_core([&] { return read_tally_headers(PG_GETARG_DATUM(0)); });
  const Header& members = headers.members;
  const auto integer = [](size_t value) {
    return column(Int32GetDatum(static_cast<int32>(value)));
  };
  const bool is_empty = members.form == Form::kExact && members.samples == 0;
  return row(fcinfo, {integer(headers.tally.version),
                      column(CStringGetTextDatum(name_of(members.form))),
                      integer(members.params.p()),
                      integer(members.params.k()),
                      integer(members.samples),
                      integer(headers.size),
                      {CStringGetTextDatum(name_of(headers.tally.kind)), is_empty}});
}

}  // namespace hll_minhash::pg
