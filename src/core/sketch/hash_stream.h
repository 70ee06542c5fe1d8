// hash_bytes for input that arrives in pieces, so that a large value needs no buffer.
#pragma once

#include <array>
#include <cstdint>

#include "core/sketch/hash.h"

namespace hll_minhash {

class HashStream {
 public:
  explicit HashStream(Seed seed) noexcept : state_{seed.value(), seed.value()} {}

  HashStream& byte(uint8_t value) noexcept {
    block_[length_ % block_.size()] = value;
    if (++length_ % block_.size() == 0) state_.mix_block(block_.data());
    return *this;
  }

  HashStream& bytes(ByteSpan values) noexcept {
    for (const uint8_t value : values) byte(value);
    return *this;
  }

  // Eight bytes, little-endian.
  HashStream& word(uint64_t value) noexcept {
    for (int shift = 0; shift < 64; shift += 8) byte(static_cast<uint8_t>(value >> shift));
    return *this;
  }

  // Eight bytes, little-endian, in two's complement.
  HashStream& integer(int64_t value) noexcept { return word(static_cast<uint64_t>(value)); }

  [[nodiscard]] Hash hash() const noexcept { return state_.finish_with(block_.data(), length_); }

 private:
  murmur::State state_;
  std::array<uint8_t, murmur::kBlockSize> block_{};
  uint64_t length_ = 0;
};

}  // namespace hll_minhash
