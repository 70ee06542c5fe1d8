// hll_minhash_precise_union_agg.
#include "pg/server/server.h"

#include "core/algebra/precise_union.h"
#include "core/algebra/sliding_union.h"
#include "pg/datum/expanded_state.h"
#include "pg/datum/moving_state.h"
#include "pg/datum/sketch_datum.h"

namespace hll_minhash::pg {
namespace {

using State = ExpandedState<PreciseUnion>;
using Queue = UnionQueue<PreciseUnion>;

constexpr int kSketch = 1;
constexpr int kMaxK = 2;

template <typename Change>
Datum change_frame(FunctionCallInfo fcinfo, Change change) {
  const int64_t max_k = max_k_argument(fcinfo, kMaxK);
  return change_queue(
      fcinfo, [&] { return Queue(work_mem_bytes(), PreciseUnion(max_k)); },
      [&](Queue& queue) {
        queue.settings().size().check_max_k(max_k);
        return PG_ARGISNULL(kSketch) || change(queue);
      });
}

Datum result_of(const PreciseUnion& all) {
  const Span<uint8_t> value = all.finish_encoded(VARHDRSZ);
  SET_VARSIZE(value.data(), value.size());
  return PointerGetDatum(value.data());
}

}  // namespace

SQL_FUNCTION(hll_minhash_precise_union_step) {
  check_aggregate_call(fcinfo);
  const int64_t max_k = max_k_argument(fcinfo, kMaxK);
  State& state = PG_ARGISNULL(0) ? State::make(fcinfo, [&] { return PreciseUnion(max_k); })
                                 : State::to_change(fcinfo);
  in_core([&] {
    state.value().size().check_max_k(max_k);
    if (PG_ARGISNULL(kSketch)) return;
    const Sketch row = read_for_union(PG_GETARG_DATUM(kSketch), state.value().threshold());
    state.change([&](PreciseUnion& all) { all.add(row); });
  });
  return state.datum();
}

SQL_FUNCTION(hll_minhash_precise_union_combine) { return State::combine(fcinfo); }

SQL_FUNCTION(hll_minhash_precise_union_final) {
  if (PG_ARGISNULL(0)) return in_core([] { return sketch_datum(Sketch()); });
  return State::read(PG_GETARG_DATUM(0), result_of);
}

SQL_FUNCTION(hll_minhash_precise_union_enter) {
  return change_frame(fcinfo, [&](Queue& queue) {
    queue.push(read_sketch(PG_GETARG_DATUM(kSketch)));
    return true;
  });
}

SQL_FUNCTION(hll_minhash_precise_union_leave) {
  return change_frame(fcinfo, [](Queue& queue) { return queue.pop(); });
}

SQL_FUNCTION(hll_minhash_precise_union_frame) {
  check_aggregate_call(fcinfo);
  return in_core([&] {
    return result_of(PG_ARGISNULL(0) ? PreciseUnion() : queue_argument<Queue>(fcinfo).united());
  });
}

}  // namespace hll_minhash::pg
