// Whether hashes have spread evenly over the registers. Those that were chosen by their remainder,
// as in `hash % 10 = 0`, favour some values of their last four bits.
#pragma once

#include "core/sketch/registers.h"

namespace hll_minhash {

// The registers fall into classes by the last four bits of their index.
constexpr size_t kRegisterClasses = kernels::kColumns;

// Pearson's chi-squared for how many high registers each class has, with the largest variance that
// such a count can have. For uniform hashes its tail is no heavier than that of the chi-squared
// distribution with kRegisterClasses - 1 degrees of freedom.
double imbalance_of(ByteSpan registers, const Histogram& histogram);

}  // namespace hll_minhash
