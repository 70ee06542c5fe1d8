#include "core/sketch/imbalance.h"

namespace hll_minhash {
namespace {

using ClassCounts = std::array<uint32_t, kRegisterClasses>;

// The rank at which the share of registers up to it, a quarter to a half, depends most on the load.
int8_t lower_quartile(const Histogram& histogram, size_t registers) {
  int8_t rank = 0;
  for (size_t seen = histogram[0]; 4 * seen < registers; seen += histogram[rank]) ++rank;
  return rank;
}

// Counts in bytes, a row at a time, which the compiler turns into vector instructions.
ClassCounts count_above(ByteSpan registers, int8_t rank) {
  constexpr size_t kRowsAtOnce = 128;
  ClassCounts counts{};
  while (!registers.empty()) {
    const size_t size = std::min(registers.size(), kRowsAtOnce * kRegisterClasses);
    std::array<uint8_t, kRegisterClasses> some{};
#pragma GCC unroll 8
    for (size_t row = 0; row < size; row += kRegisterClasses) {
      for (size_t i = 0; i < kRegisterClasses; ++i) {
        some[i] += static_cast<int8_t>(registers[row + i]) > rank ? 1 : 0;
      }
    }
    for (size_t i = 0; i < kRegisterClasses; ++i) counts[i] += some[i];
    registers = registers.subspan(size);
  }
  return counts;
}

}  // namespace

double imbalance_of(ByteSpan registers, const Histogram& histogram) {
  uint64_t sum = 0;
  uint64_t squares = 0;
  for (const uint64_t count : count_above(registers, lower_quartile(histogram, registers.size()))) {
    sum += count;
    squares += count * count;
  }
  return 4 * static_cast<double>(kRegisterClasses * squares - sum * sum) /
         static_cast<double>(registers.size());
}

}  // namespace hll_minhash
