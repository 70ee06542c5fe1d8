#include "pg/datum/state_datum.h"

#include "pg/datum/arguments.h"
#include "pg/datum/sketch_datum.h"

namespace hll_minhash::pg {

Accumulator borrow_state(Datum state) {
  if (LargeState* large = LargeState::of(state)) return large->open();
  auto* block = reinterpret_cast<varlena*>(DatumGetPointer(state));
  if (VARATT_IS_EXTENDED(block)) in_server([&] { block = pg_detoast_datum(block); });
  return Accumulator::borrow(block, VARSIZE(block));
}

Datum state_datum(const Accumulator& accumulator) {
  const size_t size = accumulator.block().size();
  AccumulatorBlock* block = accumulator.block().copy_to(host().allocate(size));
  block->clear_free_slots();
  SET_VARSIZE(block, size);
  return PointerGetDatum(block);
}

// A large flat state, such as a worker sends, may stay flat until it has to move.
Datum next_state(FunctionCallInfo fcinfo, const Accumulator& changed, LargeState::Inbox inbox) {
  const void* before = PG_ARGISNULL(0) ? nullptr : PG_GETARG_POINTER(0);
  if (&changed.block() == before) return PG_GETARG_DATUM(0);
  if (LargeState* large = before != nullptr ? LargeState::of(PG_GETARG_DATUM(0)) : nullptr) {
    large->keep(changed);
    return PG_GETARG_DATUM(0);
  }
  if (changed.block().size() <= LargeState::kLargestFlat) return state_datum(changed);

  StateMemory memory{};
  in_server([&] { memory = memory_for_states(fcinfo); });
  LargeState& large = LargeState::make(memory, inbox);
  large.keep(changed);
  return large.datum();
}

void unite(Accumulator& accumulator, Datum operand) {
  accumulator.add(read_for_union(operand, accumulator.threshold()));
}

Datum combine_states(FunctionCallInfo fcinfo, void (*check)(Params, Params)) {
  return combine_unless_null(fcinfo, [&] {
    Accumulator state = borrow_state(PG_GETARG_DATUM(0));
    const Accumulator other = borrow_state(PG_GETARG_DATUM(1));
    if (check != nullptr) check(state.params(), other.params());
    state.add(other);
    return next_state(fcinfo, state);
  });
}

}  // namespace hll_minhash::pg
