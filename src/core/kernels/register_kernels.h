// Vector loops over registers. Highway compiles each for several instruction sets and picks the
// best at run time. All give the same bits.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/span.h"

namespace hll_minhash::kernels {

struct ByteRange {
  uint8_t lowest;
  uint8_t highest;
};

// The least and greatest of at least one byte.
ByteRange range_of(ByteSpan bytes);

// The index of the first byte that is `floor` or more, or the size if there is none.
size_t find_at_least(ByteSpan bytes, uint8_t floor);

// Sets counts[i] to how many bytes equal first + i, for i below kValuesPerCount.
constexpr int kValuesPerCount = 8;
void count_values(ByteSpan bytes, uint8_t first, uint32_t* counts);

// Takes the bytes, which are under 128, as rows of kColumns. Adds to each column's count how
// many of its bytes are above `floor`.
constexpr size_t kColumns = 16;
void count_above_by_column(ByteSpan bytes, uint8_t floor, uint32_t* counts);

// target[i] = max(target[i], source[i])
void raise_to(uint8_t* target, ByteSpan source);

// target[i] = max(target[i], lifted + (kept ? source[i] : 0)) wherever source[i] is not 0
void raise_where_set(uint8_t* target, ByteSpan source, uint8_t lifted, bool kept);

// Packed byte i holds value i in its low half and value i + packed.size() in its high half, each
// as its excess over `base`, capped at kTopNibble.
constexpr uint8_t kTopNibble = 15;
void pack_nibbles(const uint8_t* values, uint8_t base, Span<uint8_t> packed);
void unpack_nibbles(ByteSpan packed, uint8_t base, uint8_t* values);

}  // namespace hll_minhash::kernels
