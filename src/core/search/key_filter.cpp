#include "core/search/key_filter.h"

#include <array>

namespace hll_minhash {
namespace {

// A power of two with 8 bytes or more for each member. The least fits the processor's first cache.
size_t stage_bytes(size_t members) {
  size_t bytes = size_t{1} << 15;
  while (bytes < 8 * members) bytes *= 2;
  return bytes;
}

}  // namespace

KeyFilter::KeyFilter(Words members)
    : bytes_(stage_bytes(members.size()), 0), bits_(bytes_.size() / 2, 0) {
  for (const ShortKey key : members) {
    bytes_[byte_of(key)] = 1;
    bits_[bit_of(key) / 64] |= uint64_t{1} << bit_of(key) % 64;
  }
}

// The first stage has used up the key's low bits. Fibonacci hashing brings in the others.
size_t KeyFilter::bit_of(ShortKey key) const {
  return (key * 0x9e3779b97f4a7c15 >> 32) & (64 * bits_.size() - 1);
}

// Neither loop has a branch that depends on a key, which the processor could not predict.
size_t KeyFilter::count_members(Words keys) const {
  std::array<ShortKey, Entry::kMostKeys> suspects;
  size_t count = 0;
#pragma GCC unroll 4
  for (const ShortKey key : keys) {
    suspects[count] = key;
    count += bytes_[byte_of(key)];
  }

  size_t members = 0;
  for (const ShortKey key : Words(suspects.data(), count)) {
    members += bits_[bit_of(key) / 64] >> bit_of(key) % 64 & 1;
  }
  return members;
}

}  // namespace hll_minhash
