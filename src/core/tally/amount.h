// An amount in a tally: a whole number of millionths, so that a sum is the same in any order.
#pragma once

#include <cstdint>

#include "core/base/zone.h"

namespace hll_minhash {

#ifndef __SIZEOF_INT128__
#error "hll_minhash needs a 64-bit processor, for its 128-bit integers"
#endif

// These need an alignment of 16 bytes, which the host's memory lacks. Store an Amount instead.
__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

class __attribute__((packed, aligned(8))) Amount {
 public:
  static constexpr int kDecimals = 6;
  static constexpr int64_t kMillionthsPerUnit = 1'000'000;

  Amount() = default;  // uninitialised, like a number: Amount{} is 0

  static constexpr Amount of_millionths(Int128 millionths) { return Amount(millionths); }
  static constexpr Amount of_units(int64_t units) {
    return Amount(Int128{units} * kMillionthsPerUnit);
  }

  [[nodiscard]] constexpr Int128 millionths() const { return millionths_; }

  // The nearest double, if the amount is whole or is under 2^53. Two steps keep a large one from
  // being rounded twice.
  [[nodiscard]] constexpr double to_double() const {
    constexpr Int128 kLargestExact = Int128{1} << 53;
    if (millionths_ >= -kLargestExact && millionths_ <= kLargestExact) {
      return static_cast<double>(static_cast<int64_t>(millionths_)) / kMillionthsPerUnit;
    }
    const Int128 units = millionths_ / kMillionthsPerUnit;
    const auto rest = static_cast<int>(millionths_ - units * kMillionthsPerUnit);
    return static_cast<double>(units) + static_cast<double>(rest) / kMillionthsPerUnit;
  }

  constexpr Amount& operator+=(Amount other) { return *this = *this + other; }

  friend constexpr Amount operator+(Amount a, Amount b) {
    return Amount(a.millionths_ + b.millionths_);
  }
  friend constexpr Amount operator-(Amount a, Amount b) {
    return Amount(a.millionths_ - b.millionths_);
  }
  friend constexpr Amount operator-(Amount a) { return Amount(-a.millionths_); }
  friend constexpr Amount magnitude_of(Amount a) { return a.millionths_ < 0 ? -a : a; }

  friend constexpr bool operator==(Amount a, Amount b) { return a.millionths_ == b.millionths_; }
  friend constexpr bool operator!=(Amount a, Amount b) { return !(a == b); }
  friend constexpr bool operator<(Amount a, Amount b) { return a.millionths_ < b.millionths_; }
  friend constexpr bool operator>(Amount a, Amount b) { return b < a; }
  friend constexpr bool operator<=(Amount a, Amount b) { return !(b < a); }
  friend constexpr bool operator>=(Amount a, Amount b) { return !(a < b); }

 private:
  constexpr explicit Amount(Int128 millionths) : millionths_(millionths) {}

  Int128 millionths_;
};

// Every amount is smaller than this, 10^30, in magnitude. A hundred such add up without overflow.
constexpr int kAmountDigits = 30;
constexpr Amount kAmountLimit =
    Amount::of_millionths(Int128{1'000'000'000'000'000'000} * 1'000'000'000'000'000'000);

}  // namespace hll_minhash
