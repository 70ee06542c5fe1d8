// Reports on many sketches at once: Venn, frequency, funnel and reach.
#include "pg/server/server.h"

#include "core/report/frequency.h"
#include "core/report/funnel.h"
#include "core/report/reach.h"
#include "core/report/venn.h"
#include "pg/call/operand_cache.h"
#include "pg/datum/arguments.h"
#include "pg/datum/labelled_sketches.h"
#include "pg/datum/rows.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace hll_minhash::pg {
namespace {

constexpr ArrayLimit kVennLimit{kMostVennSets,
                                "Unite them into fewer sets, or choose some, with "
                                "hll_minhash_sets_agg(label, sketch, wanted)."};

// Runs a report at the confidence of the last argument, and leaves its rows in the call's memory.
template <typename Row>
Span<const Row> rows_of(FunctionCallInfo fcinfo, Vector<Row> (*report)(const Operands&, Confidence),
                        const Elements& sketches, const size_t* order = nullptr) {
  return in_core([&] {
    const Confidence confidence(PG_GETARG_FLOAT8(PG_NARGS() - 1));
    const Vector<Row> rows = report(read_operands(fcinfo, sketches, order), confidence);
    auto* copy = static_cast<Row*>(host().allocate(rows.size() * sizeof(Row)));
    std::uninitialized_copy(rows.begin(), rows.end(), copy);
    return Span<const Row>(copy, rows.size());
  });
}

NullableDatum ordinal(size_t index) { return column(Int32GetDatum(static_cast<int32>(index + 1))); }

// The labels of a region, in the order given.
ArrayType* labels_of(Members members, const LabelledSketches& given) {
  Members places = 0;
  for (; members != 0; members &= members - 1) {
    places |= Members{1} << given.by_label[__builtin_ctzll(members)];
  }
  std::array<Datum, kMostVennSets> labels{};
  int count = 0;
  for (; places != 0; places &= places - 1) {
    labels[count++] = given.labels.values[__builtin_ctzll(places)];
  }
  return construct_array(labels.data(), count, TEXTOID, -1, false, TYPALIGN_INT);
}

}  // namespace

SQL_FUNCTION(hll_minhash_venn) {
  const LabelledSketches given = labelled_arguments(fcinfo, 0, kVennLimit);
  RowSet rows(fcinfo);
  for (const auto& [members, size] : rows_of(fcinfo, venn, given.sketches, given.by_label)) {
    ArrayType* labels = labels_of(members, given);
    rows.add({column(PointerGetDatum(labels)), number(size.estimate), number(size.lower),
              number(size.upper)});
    pfree(labels);
  }
  return 0;
}

SQL_FUNCTION(hll_minhash_frequency) {
  const Elements sketches = array_argument(fcinfo, 0, kReportLimit);
  RowSet rows(fcinfo);
  size_t index = 0;
  for (const auto& [exactly, at_least] : rows_of(fcinfo, frequency, sketches)) {
    rows.add({ordinal(index++), number(exactly.estimate), number(exactly.lower),
              number(exactly.upper), number(at_least.estimate), number(at_least.lower),
              number(at_least.upper)});
  }
  return 0;
}

SQL_FUNCTION(hll_minhash_funnel) {
  const LabelledSketches given = labelled_arguments(fcinfo, 0, kReportLimit);
  RowSet rows(fcinfo);
  size_t index = 0;
  for (const auto& [size, conversion] : rows_of(fcinfo, funnel, given.sketches)) {
    rows.add({ordinal(index), column(given.labels.values[index]), number(size.estimate),
              number(size.lower), number(size.upper), field(conversion, &Interval::estimate),
              field(conversion, &Interval::lower), field(conversion, &Interval::upper)});
    ++index;
  }
  return 0;
}

SQL_FUNCTION(hll_minhash_reach_curve) {
  const LabelledSketches given = labelled_arguments(fcinfo, 0, kReportLimit);
  RowSet rows(fcinfo);
  size_t index = 0;
  for (const ReachRow& row : rows_of(fcinfo, reach_curve, given.sketches, given.by_label)) {
    rows.add({ordinal(index++), column(given.labels.values[given.by_label[row.operand]]),
              number(row.added), number(row.reach.estimate), number(row.reach.lower),
              number(row.reach.upper)});
  }
  return 0;
}

}  // namespace hll_minhash::pg
