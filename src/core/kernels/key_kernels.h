// Vector loops over 64-bit keys, chosen at run time like those over registers.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/span.h"

namespace hll_minhash::kernels {

using Numbers = Span<const uint64_t>;

void sort(Span<uint64_t> numbers);

// Removes repeats from ascending numbers and returns how many are left.
size_t drop_repeats(Span<uint64_t> numbers);

// Removes the numbers above `highest`, keeps the others in order, and returns how many they are.
size_t keep_at_most(Span<uint64_t> numbers, uint64_t highest);

// Removes nearly all of the numbers that are among the strictly ascending `known`, and no other.
// Keeps the rest in order, and returns how many they are. It takes a pass over each.
size_t drop_known(Span<uint64_t> numbers, Numbers known);

// Merges two ascending runs, repeats and all, into room for both.
void merge(Numbers a, Numbers b, uint64_t* merged);

// These two take strictly ascending runs. `selected` has room for all of a, and receives those of
// its numbers that are in b (or, unless `in_b`, that are not). Both return a count.
size_t count_common(Numbers a, Numbers b);
size_t select(Numbers a, Numbers b, bool in_b, uint64_t* selected);

// Writes each number with its top bit flipped, in 8 little-endian bytes.
void write_flipped(Numbers numbers, uint8_t* bytes);

// The way back. Returns whether the numbers are strictly ascending.
bool read_flipped(const uint8_t* bytes, Span<uint64_t> numbers);

// Fills `keys` from little-endian gaps of `width` bytes: each key is the one before it, plus one,
// plus its gap. Returns the bitwise OR of the gaps.
uint64_t sum_gaps(const uint8_t* gaps, size_t width, uint64_t previous, Span<uint64_t> keys);

// The way back: the bitwise OR of the gaps before `keys`, and the gaps at a width that holds them.
uint64_t gap_bits(Numbers keys, uint64_t previous);
void write_gaps(Numbers keys, uint64_t previous, size_t width, uint8_t* gaps);

}  // namespace hll_minhash::kernels
