// An estimate with its 95% and 99% bounds. Two levels say how wide the error is and how heavy its
// tail, which gives bounds at any other.
#pragma once

#include <array>
#include <cstddef>

#include "core/base/zone.h"

namespace hll_minhash {

constexpr double kMaxCount = 0x1p64;  // there are no more hashes

enum Level : size_t { k95, k99 };
constexpr std::array<Level, 2> kLevels{k95, k99};

using PerLevel = std::array<double, kLevels.size()>;
constexpr PerLevel kNormalScores{1.959963984540054, 2.5758293035489004};

struct Bounded {
  double estimate = 0;
  PerLevel lower{};
  PerLevel upper{};
  double ceiling = 0;  // the truth is certainly no higher

  static Bounded exactly(double value) { return {value, {value, value}, {value, value}, value}; }
};

}  // namespace hll_minhash
