// The entries of a TallyAccumulator, and how they are sorted and merged.
#pragma once

#include "core/tally/tally.h"

namespace hll_minhash {

// A position or a key, and its amount. Nearly all tallies have amounts that fit a narrow slot.
struct NarrowSlot {
  using Millionths = int64_t;
  uint64_t number;
  Millionths millionths;
};

struct __attribute__((packed, aligned(8))) WideSlot {
  using Millionths = Int128;
  uint64_t number;
  Millionths millionths;
};

// The first `merged` slots are ascending and distinct, and the others are in any order. Makes them
// all ascending and distinct by combining the amounts of repeats, and returns how many are left.
// No combination of the amounts may overflow a slot.
size_t merge_slots(Span<NarrowSlot> slots, size_t merged, TallyKind kind);
size_t merge_slots(Span<WideSlot> slots, size_t merged, TallyKind kind);

}  // namespace hll_minhash
