// An aggregate's state that is a bytea to SQL, so that parallel workers and Citus can pass it on.
// Between rows it is an expanded datum, which holds an object of the core and is never copied.
// Everything here is for use outside in_core().
#pragma once

#include "pg/server/server.h"

#include "pg/datum/arguments.h"
#include "pg/datum/large_state.h"

namespace hll_minhash::pg {

// Value has encode(), a static decode(bytes) that validates, and add_encoded(bytes).
template <typename Value>
class ExpandedState {
 public:
  // A new state in the aggregate's memory, which holds the result of make_value().
  template <typename Make>
  static ExpandedState& make(FunctionCallInfo fcinfo, Make make_value) {
    MemoryContext context = memory_for_states(fcinfo).context;
    void* place = MemoryContextAlloc(context, sizeof(ExpandedState));
    return *in_core([&] {
      const ContextSwitch to_state(context);
      return new (place) ExpandedState(context, make_value());
    });
  }

  // The state in the first argument: the very one if this aggregate made it, or else a copy.
  static ExpandedState& to_change(FunctionCallInfo fcinfo) {
    const Datum state = PG_GETARG_DATUM(0);
    ExpandedState* own = DatumIsReadWriteExpandedObject(state, false, -1) ? of(state) : nullptr;
    return own != nullptr ? *own : copy(fcinfo, state);
  }

  // The body of a combine function. Either state may be NULL.
  static Datum combine(FunctionCallInfo fcinfo) {
    check_aggregate_call(fcinfo);
    if (PG_ARGISNULL(0) && PG_ARGISNULL(1)) PG_RETURN_NULL();
    if (PG_ARGISNULL(1)) return PG_GETARG_DATUM(0);
    if (PG_ARGISNULL(0)) return copy(fcinfo, PG_GETARG_DATUM(1)).datum();
    const ByteSpan other = payload_of(PG_GETARG_BYTEA_PP(1));
    ExpandedState& state = to_change(fcinfo);
    in_core([&] { state.change([&](Value& value) { value.add_encoded(other); }); });
    return state.datum();
  }

  // Returns finish(value), which runs inside in_core(), for a state that is expanded or flat.
  template <typename Finish>
  static Datum read(Datum state, Finish finish) {
    if (const ExpandedState* own = of(state)) return in_core([&] { return finish(own->value_); });
    const ByteSpan bytes = payload_of(DatumGetByteaPP(state));
    return in_core([&] { return finish(Value::decode(bytes)); });
  }

  [[nodiscard]] const Value& value() const { return value_; }
  [[nodiscard]] Datum datum() const { return EOHPGetRWDatum(&header_); }

  // Calls work(value) in the state's memory. For use inside in_core().
  template <typename Work>
  void change(Work work) {
    const ContextSwitch to_state(header_.eoh_context);
    encoded_.clear();
    work(value_);
  }

 private:
  ExpandedState(MemoryContext context, Value value) : value_(std::move(value)) {
    EOH_init_header(&header_, &kMethods, context);
  }

  static ExpandedState* of(Datum state) {
    if (!VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(state))) return nullptr;
    ExpandedObjectHeader* header = DatumGetEOHP(state);
    return header->eoh_methods == &kMethods ? reinterpret_cast<ExpandedState*>(header) : nullptr;
  }

  static ExpandedState& copy(FunctionCallInfo fcinfo, Datum state) {
    const ByteSpan bytes = payload_of(DatumGetByteaPP(state));
    return make(fcinfo, [&] { return Value::decode(bytes); });
  }

  static Size flat_size(ExpandedObjectHeader* header) {
    auto* state = reinterpret_cast<ExpandedState*>(header);
    return in_core([&] {
      const ContextSwitch to_state(header->eoh_context);
      if (state->encoded_.empty()) state->encoded_ = state->value_.encode();
      return VARHDRSZ + state->encoded_.size();
    });
  }

  static void flatten(ExpandedObjectHeader* header, void* result, Size size) {
    if (size != flat_size(header)) elog(ERROR, "aggregate state has changed its size");
    Bytes& encoded = reinterpret_cast<ExpandedState*>(header)->encoded_;
    SET_VARSIZE(result, size);
    std::memcpy(VARDATA(result), encoded.data(), encoded.size());
    encoded = Bytes();
  }

  static constexpr ExpandedObjectMethods kMethods{flat_size, flatten};

  // The server knows the state by its first member, and frees its memory without a destructor.
  ExpandedObjectHeader header_{};
  Value value_;
  Bytes encoded_;  // kept from flat_size() until flatten() or a change, and otherwise empty
};

}  // namespace hll_minhash::pg
