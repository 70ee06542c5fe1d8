#include "core/sketch/imbalance.h"

namespace hll_minhash {
namespace {

// The rank at which the share of registers up to it, a quarter to a half, depends most on the load.
uint8_t lower_quartile(const Histogram& histogram, size_t registers) {
  uint8_t rank = 0;
  for (size_t seen = histogram[0]; 4 * seen < registers; seen += histogram[rank]) ++rank;
  return rank;
}

}  // namespace

double imbalance_of(ByteSpan registers, const Histogram& histogram) {
  std::array<uint32_t, kRegisterClasses> counts{};
  kernels::count_above_by_column(registers, lower_quartile(histogram, registers.size()),
                                 counts.data());
  uint64_t sum = 0;
  uint64_t squares = 0;
  for (const uint64_t count : counts) {
    sum += count;
    squares += count * count;
  }
  return 4 * static_cast<double>(kRegisterClasses * squares - sum * sum) /
         static_cast<double>(registers.size());
}

}  // namespace hll_minhash
