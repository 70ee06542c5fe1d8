// The HyperLogLog half of a sketch, one byte a register while in memory.
// Index and rank are those of postgresql-hll, so that the two can exchange data.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/base/host.h"
#include "core/base/span.h"
#include "core/kernels/register_kernels.h"
#include "core/sketch/hash.h"

namespace hll_minhash {

using Registers = Vector<uint8_t>;

// How many registers hold each value. No register is above max_rank(p), which is below 64.
using Histogram = std::array<uint32_t, 64>;

constexpr int max_rank(int p) { return 65 - p; }

inline Registers zero_registers(int p) {
  Registers registers(size_t{1} << p);
  std::fill(registers.begin(), registers.end(), 0);
  return registers;
}

// The low p bits pick the register.
constexpr size_t register_index(Hash hash, int p) { return hash & ((uint64_t{1} << p) - 1); }

// One more than the trailing zeros of the other bits. Hash 0 has rank 0, and so touches nothing.
constexpr uint8_t register_rank(Hash hash, int p) {
  const uint64_t rest = (hash >> p) | (uint64_t{1} << (64 - p));
  return hash == 0 ? 0 : static_cast<uint8_t>(__builtin_ctzll(rest) + 1);
}

inline void update_register(uint8_t* registers, int p, Hash hash) noexcept {
  const size_t index = register_index(hash, p);
  registers[index] = std::max(registers[index], register_rank(hash, p));
}

// Adds the set behind `source` to `target`, which has as many registers or fewer. The result is
// what a direct build at the target's size gives.
void merge_registers(Span<uint8_t> target, ByteSpan source);

// The same set in 2^p registers, which must be no more than it has.
Registers fold_registers(ByteSpan registers, int p);

Histogram histogram_of(ByteSpan registers);

// Calls visit(index), in order, for each of the few registers that hold `floor` or more.
template <typename Visit>
void for_each_at_least(ByteSpan registers, int floor, Visit visit) {
  for (size_t index = 0;; ++index) {
    index += kernels::find_at_least(registers.subspan(index), static_cast<uint8_t>(floor));
    if (index == registers.size()) return;
    visit(index);
  }
}

}  // namespace hll_minhash
