// What a sketch must hold, worked out from a std::set by the words of docs/format.md. It shares no
// code with the core.
#pragma once

#include <algorithm>
#include <cstdint>
#include <set>

#include "core/sketch/sketch.h"

namespace hll_minhash::model {

using Set = std::set<int64_t>;  // hashes, which sort as signed integers

constexpr uint64_t kHighestKey = (uint64_t{26} << 39) - 1;

inline uint64_t position(int64_t hash) { return static_cast<uint64_t>(hash) + (uint64_t{1} << 63); }

inline uint64_t key(int64_t hash) {
  uint64_t shift = 0;
  while ((position(hash) >> shift) >= (uint64_t{1} << 40)) ++shift;
  return (shift << 39) + (position(hash) >> shift);
}

inline Sketch sketch(const Set& hashes, Params params) {
  const size_t registers = size_t{1} << params.p();
  Sketch result;
  result.params = params;
  if (hashes.size() <= std::max<size_t>(params.k(), registers / 8)) {
    for (const int64_t hash : hashes) result.positions.push_back(position(hash));
    return result;
  }

  result.form = Form::kEstimated;
  result.registers.assign(registers, 0);
  std::set<uint64_t> keys;
  for (const int64_t hash : hashes) {
    keys.insert(key(hash));
    if (hash == 0) continue;
    const auto bits = static_cast<uint64_t>(hash);
    uint8_t rank = 1;
    while (rank < 65 - params.p() && (bits >> (params.p() + rank - 1)) % 2 == 0) ++rank;
    result.registers[bits % registers] = std::max(result.registers[bits % registers], rank);
  }
  for (const uint64_t lowest : keys) {
    if (result.sample.keys.size() < params.k()) result.sample.keys.push_back(lowest);
  }
  result.sample.threshold = keys.size() < params.k() ? kHighestKey
                            : params.k() == 0        ? 0
                                                     : result.sample.keys.back();
  return result;
}

// The hashes of the integers from `first` on.
inline Set integers(int64_t first, int64_t count) {
  Set hashes;
  for (int64_t i = 0; i < count; ++i) hashes.insert(static_cast<int64_t>(hash_integer(first + i)));
  return hashes;
}

}  // namespace hll_minhash::model
