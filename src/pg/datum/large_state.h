// A state of add_agg or union_agg that has outgrown a few kilobytes. It is an expanded datum, whose
// flat form is the accumulator's block. The executor copies a flat state whenever it grows, into
// memory that is seldom recycled; it leaves an expanded one where it is.
#pragma once

#include "pg/server/server.h"

#include "core/algebra/kept_accumulator.h"

extern "C" {
#include "utils/expandeddatum.h"
}

namespace hll_minhash::pg {

// Where an aggregate keeps an expanded state.
struct StateMemory {
  MemoryContext context;
  Keeping keeping;
};

// The memory for one new state. For use outside in_core(). Refuses a call that is not an
// aggregate's.
StateMemory memory_for_states(FunctionCallInfo fcinfo);

// The keeping that goes with such a context. A state in any other borrows its memory.
Keeping keeping_in(MemoryContext context) noexcept;

class LargeState {
 public:
  // The most bytes that a flat state is let grow to.
  static constexpr size_t kLargestFlat = 8192;

  // Hashes wait in an inbox right after this object. The inboxes of many groups share a few pages,
  // where a row that wrote to its accumulator would miss the processor's TLB twice.
  enum class Inbox { kNone, kForHashes };

  // The state that a datum points to, or null if the datum is flat.
  static LargeState* of(Datum state) noexcept {
    if (!VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(state))) return nullptr;
    varatt_expanded pointer;
    std::memcpy(&pointer, VARDATA_EXTERNAL(DatumGetPointer(state)), sizeof(pointer));
    return reinterpret_cast<LargeState*>(pointer.eohptr);
  }

  [[nodiscard]] Params params() const noexcept { return params_; }

  // The path of nearly every row. If it fails, the inbox is full: use open().
  [[nodiscard]] bool try_add(Hash hash) noexcept {
    if (waiting_ != 0 && inbox()[waiting_ - 1] == position_of(hash)) return true;
    if (waiting_ == inbox_size_) return false;
    inbox()[waiting_++] = position_of(hash);
    return true;
  }

  // The rest is for use inside in_core().

  static LargeState& make(StateMemory memory, Inbox inbox);

  // As those of KeptAccumulator. Opening empties the inbox first.
  [[nodiscard]] Accumulator open();
  void keep(const Accumulator& changed);

  [[nodiscard]] Datum datum() const { return EOHPGetRWDatum(&header_); }

 private:
  LargeState(StateMemory memory, uint32_t inbox_size);

  static Size flat_size(ExpandedObjectHeader* header);
  static void flatten(ExpandedObjectHeader* header, void* result, Size size);

  Position* inbox() { return reinterpret_cast<Position*>(this + 1); }

  // The server knows the state by its first member, and frees its memory without a destructor.
  ExpandedObjectHeader header_{};
  Params params_;
  uint32_t waiting_ = 0;
  uint32_t inbox_size_;
  KeptAccumulator kept_;
};

}  // namespace hll_minhash::pg
