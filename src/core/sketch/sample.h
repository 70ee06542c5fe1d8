// The MinHash half of a sketch: the lowest keys of a set, which every set draws in the same way.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/base/host.h"
#include "core/base/span.h"
#include "core/sketch/hash.h"

namespace hll_minhash {

// A hash with its top bit flipped, so that unsigned order is the hash's signed order and hash 0,
// which the empty string has, is not the lowest of every set that holds it.
using Position = uint64_t;

constexpr Position position_of(Hash hash) { return hash ^ (uint64_t{1} << 63); }
constexpr Hash hash_at(Position position) { return position_of(position); }

// A position cut to its 40 leading significant bits, numbered in order without gaps: the bits of
// a float with a 39-bit fraction.
using Key = uint64_t;
using KeySpan = Span<const Key>;

constexpr int kKeyBits = 40;

constexpr Key key_of(Position position) {
  const int dropped = 64 - kKeyBits - __builtin_clzll(position | (uint64_t{1} << (kKeyBits - 1)));
  return (static_cast<uint64_t>(dropped) << (kKeyBits - 1)) + (position >> dropped);
}

constexpr Key kMaxKey = key_of(UINT64_MAX);

// The highest position whose key is `key`.
constexpr Position last_position_of(Key key) {
  const uint64_t dropped = std::max<uint64_t>(key >> (kKeyBits - 1), 1) - 1;
  const uint64_t leading = key - (dropped << (kKeyBits - 1));
  return (leading << dropped) | ((uint64_t{1} << dropped) - 1);
}

// The chance that a value's key is at most `threshold`: above 0, and 1 for kMaxKey.
constexpr double sampling_rate(Key threshold) {
  return (static_cast<double>(last_position_of(threshold)) + 1) * 0x1p-64;
}

// Every key of a set that is at most the threshold, ascending.
struct Sample {
  Key threshold = kMaxKey;
  Vector<Key> keys;
};

// The keys of ascending positions, ascending and distinct.
Vector<Key> keys_of(Span<const Position> positions);

// The leading part of ascending keys that is at most `threshold`.
KeySpan keys_up_to(KeySpan keys, Key threshold);

// Keeps the k lowest keys. Once there are k, the last is the threshold. With k = 0 there is no
// sample, which is written as no keys and a threshold of 0.
void keep_lowest(Sample& sample, uint32_t k);

// Set operations on ascending, distinct numbers: keys, or the positions of exact sketches.
size_t count_common(KeySpan a, KeySpan b);
Vector<Key> keys_in_both(KeySpan a, KeySpan b);
Vector<Key> keys_in_first_only(KeySpan a, KeySpan b);
Vector<Key> keys_in_either(KeySpan a, KeySpan b);

// The first `most` of keys_in_either(), at a cost that the rest does not add to.
Vector<Key> lowest_in_either(KeySpan a, KeySpan b, size_t most);

}  // namespace hll_minhash
