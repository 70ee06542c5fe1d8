// Sketches from sketches: unions, intersections and differences, as functions and as aggregates.
#include "pg/server/server.h"

#include "core/algebra/derived.h"
#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/algebra/sliding_union.h"
#include "core/algebra/two_sketches.h"
#include "core/algebra/union_summary.h"
#include "core/report/frequency.h"
#include "pg/call/doubts.h"
#include "pg/call/lazy_sketch.h"
#include "pg/call/operand_cache.h"
#include "pg/call/shrunk_union.h"
#include "pg/datum/arguments.h"
#include "pg/datum/moving_state.h"
#include "pg/datum/sketch_datum.h"
#include "pg/datum/state_array.h"
#include "pg/datum/state_datum.h"

namespace hll_minhash::pg {
namespace {

SlidingUnion new_queue() { return SlidingUnion(work_mem_bytes()); }

constexpr Operation kUnion{
    [](const Operand& a, const Operand& b) { return union_of(a.sketch(), b.sketch()); },
    [](FunctionCallInfo fcinfo, const Operand& a, const Operand& b) {
      return checked_count(fcinfo, summary_of_union(a.sketch(), b.sketch()));
    }};

constexpr Operation kIntersection{intersection_of,
                                  [](FunctionCallInfo fcinfo, const Operand& a, const Operand& b) {
                                    return checked_intersection(fcinfo, Comparison(a, b));
                                  }};

constexpr Operation kDifference{difference,
                                [](FunctionCallInfo fcinfo, const Operand& a, const Operand& b) {
                                  return checked_difference(fcinfo, Comparison(a, b), a);
                                }};

Sketch checked_union(FunctionCallInfo fcinfo, const Operand& a, const Operand& b) {
  return finish_union(fcinfo, accumulator_of(a.sketch(), b.sketch()));
}

template <const Operation& kCut>
Sketch checked_cut(FunctionCallInfo fcinfo, const Operand& a, const Operand& b) {
  check_hashes(fcinfo, a.uneven_hashes());
  check_hashes(fcinfo, b.uneven_hashes());
  return kCut.build(a, b);
}

// An intersection or a difference. Operands that it may refuse are not put off.
template <const Operation& kCut>
Datum cut(FunctionCallInfo fcinfo) {
  return in_core([&] {
    if (is_late_in_chain(fcinfo)) return next_in_chain(fcinfo, checked_cut<kCut>);
    const OperandPair operands = operand_arguments(fcinfo);
    const auto can_be_cut = [](const Operand& x) {
      return x.has_sample() && !is_digest(x.sketch());
    };
    return can_be_cut(operands.a) && can_be_cut(operands.b)
               ? lazy_sketch(fcinfo, kCut, operands)
               : sketch_datum(kCut.build(operands.a, operands.b));
  });
}

}  // namespace

// If the second operand adds nothing, the first is passed on, so an upsert rewrites no TOAST.
SQL_FUNCTION(hll_minhash_union) {
  if (PG_ARGISNULL(0) != PG_ARGISNULL(1)) return passed_on(fcinfo, PG_ARGISNULL(0) ? 1 : 0);
  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(Sketch());
    if (is_late_in_chain(fcinfo)) return next_in_chain(fcinfo, checked_union);
    const OperandPair operands = unchecked_operand_arguments(fcinfo);
    const Sketch& first = operands.a.sketch();
    if (is_plain_growth(first, operands.b.sketch())) return lazy_sketch(fcinfo, kUnion, operands);
    const Sketch both = checked_union(fcinfo, operands.a, operands.b);
    return compare(both, first) == 0 ? passed_on(fcinfo, 0) : sketch_datum(both);
  });
}

SQL_FUNCTION(hll_minhash_union_variadic) {
  const Elements operands = PG_ARGISNULL(0) ? Elements{} : array_argument(fcinfo, 0, kOperandLimit);
  return in_core([&] {
    Accumulator accumulator;
    for (size_t i = 0; i < operands.values.size(); ++i) {
      host().poll();
      if (!operands.nulls[i]) unite(accumulator, operands.values[i]);
    }
    return sketch_datum(finish_union(fcinfo, accumulator));
  });
}

SQL_FUNCTION(hll_minhash_union_step) {
  check_aggregate_call(fcinfo);
  return in_core([&] {
    Accumulator state = PG_ARGISNULL(0) ? Accumulator() : borrow_state(PG_GETARG_DATUM(0));
    if (!PG_ARGISNULL(1)) unite(state, PG_GETARG_DATUM(1));
    return next_state(fcinfo, state);
  });
}

SQL_FUNCTION(hll_minhash_union_combine) { return combine_states(fcinfo); }

SQL_FUNCTION(hll_minhash_union_enter) {
  return change_queue(fcinfo, new_queue, [&](SlidingUnion& queue) {
    if (!PG_ARGISNULL(1)) queue.push(read_sketch(PG_GETARG_DATUM(1)));
    return true;
  });
}

SQL_FUNCTION(hll_minhash_union_leave) {
  return change_queue(fcinfo, new_queue,
                      [&](SlidingUnion& queue) { return PG_ARGISNULL(1) || queue.pop(); });
}

SQL_FUNCTION(hll_minhash_union_frame) {
  check_aggregate_call(fcinfo);
  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(Sketch());
    return sketch_datum(finish_union(fcinfo, queue_argument<SlidingUnion>(fcinfo).united()));
  });
}

SQL_FUNCTION(hll_minhash_state_final) {
  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(Sketch());
    return sketch_datum(finish_union(fcinfo, borrow_state(PG_GETARG_DATUM(0))));
  });
}

SQL_FUNCTION(hll_minhash_intersection) { return cut<kIntersection>(fcinfo); }

SQL_FUNCTION(hll_minhash_intersection_variadic) {
  const std::optional<Datum> sketch = of_operands<Intersection>(
      fcinfo, [](const Intersection& all) { return sketch_datum(all.sketch()); });
  if (!sketch) PG_RETURN_NULL();
  return *sketch;
}

SQL_FUNCTION(hll_minhash_intersection_step) {
  const StateArray state(fcinfo, 0);
  return in_core([&] {
    Intersection all = Intersection::from_parts(state.parts_from(0));
    all.add(read_operand(fcinfo, PG_GETARG_DATUM(1)));
    return state.with_parts_from(0, all.parts());
  });
}

SQL_FUNCTION(hll_minhash_intersection_combine) { return combine_parts<Intersection>(fcinfo); }

SQL_FUNCTION(hll_minhash_intersection_final) {
  const StateArray state(fcinfo, 0);
  if (state.is_empty()) PG_RETURN_NULL();
  return in_core(
      [&] { return sketch_datum(Intersection::from_parts(state.parts_from(0)).sketch()); });
}

SQL_FUNCTION(hll_minhash_difference) { return cut<kDifference>(fcinfo); }

SQL_FUNCTION(hll_minhash_at_least) {
  const Elements sketches = array_argument(fcinfo, 1, kReportLimit);
  return in_core([&] {
    const Operands operands = read_operands(fcinfo, sketches);
    const Sketch members = at_least(PG_GETARG_INT32(0), operands);
    if (PG_GETARG_INT32(0) == 1) notice_if_union_shrinks(fcinfo, operands);
    return sketch_datum(members);
  });
}

// Other names for the three operators, which released catalogs declare.
SQL_FUNCTION(hll_minhash_union_to_count) { return hll_minhash_union(fcinfo); }
SQL_FUNCTION(hll_minhash_intersection_to_count) { return hll_minhash_intersection(fcinfo); }
SQL_FUNCTION(hll_minhash_difference_to_count) { return hll_minhash_difference(fcinfo); }

}  // namespace hll_minhash::pg
