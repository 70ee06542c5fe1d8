// Functions of two sketches.
#include "pg/server.h"

#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/report/methods.h"
#include "core/report/overlap.h"
#include "pg/doubts.h"
#include "pg/operand_cache.h"
#include "pg/rows.h"
#include "pg/sketch_datum.h"

extern "C" {
#include "utils/builtins.h"
}

namespace hll_minhash::pg {
namespace {

template <typename Work>
auto with_operands(FunctionCallInfo fcinfo, Work work) {
  return in_core([&] {
    const OperandPair operands = operand_arguments(fcinfo);
    return work(operands.a, operands.b);
  });
}

}  // namespace

SQL_FUNCTION(hll_minhash_intersection) {
  return with_operands(fcinfo, [](const Operand& a, const Operand& b) {
    Intersection intersection;
    intersection.add(a);
    intersection.add(b);
    return sketch_datum(intersection.sketch());
  });
}

SQL_FUNCTION(hll_minhash_difference) {
  return with_operands(
      fcinfo, [](const Operand& a, const Operand& b) { return sketch_datum(difference(a, b)); });
}

SQL_FUNCTION(hll_minhash_intersection_cardinality) {
  PG_RETURN_FLOAT8(with_operands(fcinfo, [&](const Operand& a, const Operand& b) {
    return checked_intersection(fcinfo, Comparison(a, b));
  }));
}

SQL_FUNCTION(hll_minhash_jaccard) {
  const auto jaccard = [&](const Operand& a, const Operand& b) {
    return checked_jaccard(fcinfo, Comparison(a, b));
  };
  return float8_or_null(fcinfo, with_operands(fcinfo, jaccard));
}

SQL_FUNCTION(hll_minhash_containment) {
  const auto share = [&](const Operand& a, const Operand& b) {
    return checked_containment(fcinfo, Comparison(a, b), a);
  };
  return float8_or_null(fcinfo, with_operands(fcinfo, share));
}

SQL_FUNCTION(hll_minhash_containment_bounds) {
  const std::optional<Interval> share =
      with_operands(fcinfo, [&](const Operand& a, const Operand& b) {
        return containment_bounds(a, b, Confidence(PG_GETARG_FLOAT8(2)));
      });
  return row(fcinfo, {field(share, &Interval::estimate), field(share, &Interval::lower),
                      field(share, &Interval::upper)});
}

SQL_FUNCTION(hll_minhash_overlap) {
  const Overlap found = with_operands(fcinfo, [&](const Operand& a, const Operand& b) {
    return overlap(a, b, Confidence(PG_GETARG_FLOAT8(2)));
  });
  return row(fcinfo,
             {number(found.size_a), number(found.size_b), number(found.size_union),
              number(found.intersection.estimate), number(found.intersection.lower),
              number(found.intersection.upper), field(found.jaccard, &Interval::estimate),
              field(found.jaccard, &Interval::lower), field(found.jaccard, &Interval::upper),
              number(found.a_in_b), number(found.b_in_a),
              column(Int32GetDatum(static_cast<int32>(found.matches)))});
}

SQL_FUNCTION(hll_minhash_intersection_methods) {
  const auto methods = with_operands(fcinfo, [&](const Operand& a, const Operand& b) {
    return intersection_methods(a, b, Confidence(PG_GETARG_FLOAT8(2)));
  });
  RowSet rows(fcinfo);
  for (const auto& [method, interval] : methods) {
    rows.add({column(CStringGetTextDatum(method)), field(interval, &Interval::estimate),
              field(interval, &Interval::lower), field(interval, &Interval::upper)});
  }
  return 0;
}

}  // namespace hll_minhash::pg
