// Little-endian loads and stores at any alignment. Hashes and stored bytes use no other order.
#pragma once

#include <cstdint>
#include <cstring>

#include "core/base/zone.h"

namespace hll_minhash {

constexpr bool kLittleEndian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;

// Reads `size` bytes, at most 8, as one number.
inline uint64_t load_little(const uint8_t* bytes, size_t size) {
  uint64_t value = 0;
  std::memcpy(&value, bytes, size);
  return kLittleEndian ? value : __builtin_bswap64(value);
}

// Writes the low `size` bytes of a number.
inline void store_little(uint8_t* bytes, uint64_t value, size_t size) {
  const uint64_t ordered = kLittleEndian ? value : __builtin_bswap64(value);
  std::memcpy(bytes, &ordered, size);
}

}  // namespace hll_minhash
