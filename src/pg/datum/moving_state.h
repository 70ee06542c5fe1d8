// The state of an aggregate over a window frame whose start moves. It is a queue that lives in the
// aggregate's memory with all that it holds, until the executor frees that.
#pragma once

#include "pg/server/server.h"

#include "core/base/host.h"
#include "pg/datum/arguments.h"

namespace hll_minhash::pg {

// The first argument, which must not be NULL.
template <typename Queue>
Queue& queue_argument(FunctionCallInfo fcinfo) {
  return *reinterpret_cast<Queue*>(PG_GETARG_POINTER(0));
}

// The result of a queue that does work that it has put off, and keeps that in the aggregate's
// memory. For use inside in_core().
template <typename Queue>
auto finish_queue(FunctionCallInfo fcinfo, MemoryContext aggregate) {
  const ContextSwitch to_aggregate(aggregate);
  return queue_argument<Queue>(fcinfo).finish();
}

// The body of a transition function or its inverse, for use outside in_core(). A frame's first row
// calls make() for the queue. If change(queue) fails, the result is NULL, which tells the executor
// to aggregate the frame afresh.
template <typename Make, typename Change>
Datum change_queue(FunctionCallInfo fcinfo, Make make, Change change) {
  using Queue = decltype(make());
  MemoryContext aggregate = check_aggregate_call(fcinfo);
  const Queue* result = in_core([&] {
    const ContextSwitch to_aggregate(aggregate);
    Queue* queue = PG_ARGISNULL(0) ? new (host().allocate(sizeof(Queue))) Queue(make())
                                   : &queue_argument<Queue>(fcinfo);
    return change(*queue) ? queue : nullptr;
  });
  if (result == nullptr) PG_RETURN_NULL();
  PG_RETURN_POINTER(result);
}

}  // namespace hll_minhash::pg
