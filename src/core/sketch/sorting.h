// Sorting a buffer of keys or positions.
#pragma once

#include <cstdint>

#include "core/base/host.h"
#include "core/base/span.h"

namespace hll_minhash {

// Reorders the entries, and returns the distinct ones in ascending order, at their front. Long
// ascending runs, such as the operands of a union leave, are merged instead of being sorted again.
Span<const uint64_t> sort_distinct(Span<uint64_t> entries);

// Working memory for so many entries. Its capacity is a power of two, so that a buffer that grows
// from one sort to the next leaves few blocks to be recycled.
Vector<uint64_t> sorting_space(size_t entries);

}  // namespace hll_minhash
