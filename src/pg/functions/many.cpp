// Intersections and Jaccard indexes of any number of sketches, as functions and as aggregates.
// Both go through the same core class, Intersection or Similarity, and so give the same answers.
#include "pg/server.h"

#include "core/algebra/intersection.h"
#include "core/algebra/similarity.h"
#include "pg/doubts.h"
#include "pg/operand_cache.h"
#include "pg/rows.h"
#include "pg/sketch_datum.h"
#include "pg/state_array.h"

namespace hll_minhash::pg {
namespace {

template <typename Many>
Datum combine(FunctionCallInfo fcinfo) {
  const StateArray state(fcinfo, 0);
  const StateArray other(fcinfo, 1);
  return in_core([&] {
    Many many = Many::from_parts(state.parts_from(0));
    many.merge(Many::from_parts(other.parts_from(0)));
    return state.with_parts_from(0, many.parts());
  });
}

// The answer for a VARIADIC argument. There is none if it is empty or holds a NULL.
template <typename Many, typename Answer>
auto of_operands(FunctionCallInfo fcinfo, Answer answer) {
  const Elements operands = array_argument(fcinfo, 0, kOperandLimit);
  return in_core([&]() -> decltype(std::optional{answer(Many())}) {
    if (operands.values.empty() || operands.has_null()) return std::nullopt;
    Many many;
    for (const Datum operand : operands.values) {
      host().poll();
      many.add(read_operand(fcinfo, operand));
    }
    return answer(many);
  });
}

std::optional<double> checked_index(FunctionCallInfo fcinfo, const Similarity& all) {
  const std::optional<Bounded> index = all.jaccard();
  if (!index) return std::nullopt;
  check_for_guess(fcinfo, Measure::kJaccard, [&] { return index; });
  return index->estimate;
}

}  // namespace

SQL_FUNCTION(hll_minhash_intersection_variadic) {
  const std::optional<Datum> sketch = of_operands<Intersection>(
      fcinfo, [](const Intersection& all) { return sketch_datum(all.sketch()); });
  if (!sketch) PG_RETURN_NULL();
  return *sketch;
}

SQL_FUNCTION(hll_minhash_intersection_cardinality_variadic) {
  return float8_or_null(fcinfo, of_operands<Intersection>(fcinfo, [&](const Intersection& all) {
                          const Bounded size = all.size();
                          check_for_guess(fcinfo, Measure::kCount,
                                          [&] { return std::optional(size); });
                          return std::round(size.estimate);
                        }));
}

SQL_FUNCTION(hll_minhash_jaccard_variadic) {
  const auto index = [&](const Similarity& all) { return checked_index(fcinfo, all); };
  return float8_or_null(fcinfo, of_operands<Similarity>(fcinfo, index));
}

SQL_FUNCTION(hll_minhash_intersection_step) {
  const StateArray state(fcinfo, 0);
  return in_core([&] {
    Intersection all = Intersection::from_parts(state.parts_from(0));
    all.add(read_operand(fcinfo, PG_GETARG_DATUM(1)));
    return state.with_parts_from(0, all.parts());
  });
}

SQL_FUNCTION(hll_minhash_intersection_combine) { return combine<Intersection>(fcinfo); }

SQL_FUNCTION(hll_minhash_intersection_final) {
  const StateArray state(fcinfo, 0);
  if (state.is_empty()) PG_RETURN_NULL();
  return in_core(
      [&] { return sketch_datum(Intersection::from_parts(state.parts_from(0)).sketch()); });
}

// An exact union is kept in parts of falling size, and a row rewrites only the small ones.
SQL_FUNCTION(hll_minhash_jaccard_step) {
  const StateArray state(fcinfo, 0);
  return in_core([&] {
    const size_t kept = state.count_bulky_parts();
    Similarity all = kept == 0 ? Similarity::from_parts(state.parts_from(0))
                               : Similarity::from_later_parts(state.parts_from(kept));
    all.add(read_operand(fcinfo, PG_GETARG_DATUM(1)));
    return state.with_parts_from(kept, all.parts());
  });
}

SQL_FUNCTION(hll_minhash_jaccard_combine) { return combine<Similarity>(fcinfo); }

SQL_FUNCTION(hll_minhash_jaccard_final) {
  const StateArray state(fcinfo, 0);
  return float8_or_null(fcinfo, in_core([&] {
                          return checked_index(fcinfo, Similarity::from_parts(state.parts_from(0)));
                        }));
}

}  // namespace hll_minhash::pg
