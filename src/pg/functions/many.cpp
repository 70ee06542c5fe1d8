// Intersections and Jaccard indexes of any number of sketches, as functions and as aggregates.
// Both go through the same core class, Intersection or Similarity, and so give the same answers.
// An aggregate's state is that class's few parts, as an SQL array of sketches.
#include "pg/server.h"

#include "core/algebra/intersection.h"
#include "core/algebra/similarity.h"
#include "pg/arguments.h"
#include "pg/rows.h"
#include "pg/sketch_datum.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace hll_minhash::pg {
namespace {

constexpr ArrayLimit kPartLimit{16, "This is not the state of an aggregate."};

Elements state_argument(FunctionCallInfo fcinfo, int argument) {
  check_aggregate_call(fcinfo);
  const Elements parts = array_argument(fcinfo, argument, kPartLimit);
  if (parts.has_null()) {
    ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                    errmsg("aggregate state must not hold a null")));
  }
  return parts;
}

template <typename Many>
Many from_state(const Elements& state) {
  Vector<Sketch> parts;
  for (const Datum part : state.values) parts.push_back(read_sketch(part));
  return Many::from_parts(std::move(parts));
}

// The element type comes from the last state, because a call need not have an expression.
Datum to_state(const Vector<Sketch>& parts, Oid element_type) {
  Vector<Datum> elements;
  for (const Sketch& part : parts) elements.push_back(sketch_datum(part));
  ArrayType* array = nullptr;
  in_server([&] {
    array = construct_array(elements.data(), static_cast<int>(elements.size()), element_type, -1,
                            false, TYPALIGN_INT);
  });
  return PointerGetDatum(array);
}

template <typename Many>
Datum step(FunctionCallInfo fcinfo) {
  const Elements state = state_argument(fcinfo, 0);
  return in_core([&] {
    Many many = from_state<Many>(state);
    many.add(read_sketch(PG_GETARG_DATUM(1)));
    return to_state(many.parts(), state.type);
  });
}

template <typename Many>
Datum combine(FunctionCallInfo fcinfo) {
  const Elements state = state_argument(fcinfo, 0);
  const Elements other = state_argument(fcinfo, 1);
  return in_core([&] {
    Many many = from_state<Many>(state);
    many.merge(from_state<Many>(other));
    return to_state(many.parts(), state.type);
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
      many.add(read_sketch(operand));
    }
    return answer(many);
  });
}

}  // namespace

SQL_FUNCTION(hll_minhash_intersection_variadic) {
  const std::optional<Datum> sketch = of_operands<Intersection>(
      fcinfo, [](const Intersection& all) { return sketch_datum(all.sketch()); });
  if (!sketch) PG_RETURN_NULL();
  return *sketch;
}

SQL_FUNCTION(hll_minhash_intersection_cardinality_variadic) {
  return float8_or_null(fcinfo,
                        of_operands<Intersection>(fcinfo, std::mem_fn(&Intersection::count)));
}

SQL_FUNCTION(hll_minhash_jaccard_variadic) {
  return float8_or_null(fcinfo, of_operands<Similarity>(fcinfo, std::mem_fn(&Similarity::jaccard)));
}

SQL_FUNCTION(hll_minhash_intersection_step) { return step<Intersection>(fcinfo); }
SQL_FUNCTION(hll_minhash_intersection_combine) { return combine<Intersection>(fcinfo); }

SQL_FUNCTION(hll_minhash_intersection_final) {
  const Elements state = state_argument(fcinfo, 0);
  if (state.values.empty()) PG_RETURN_NULL();
  return in_core([&] { return sketch_datum(from_state<Intersection>(state).sketch()); });
}

SQL_FUNCTION(hll_minhash_jaccard_step) { return step<Similarity>(fcinfo); }
SQL_FUNCTION(hll_minhash_jaccard_combine) { return combine<Similarity>(fcinfo); }

SQL_FUNCTION(hll_minhash_jaccard_final) {
  const Elements state = state_argument(fcinfo, 0);
  return float8_or_null(fcinfo, in_core([&] { return from_state<Similarity>(state).jaccard(); }));
}

}  // namespace hll_minhash::pg
