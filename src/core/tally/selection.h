// The members of tallies that meet a condition on their amounts, as a sketch. An amount is compared
// as the nearest double, as SQL compares a numeric with a double precision.
#pragma once

#include <limits>

#include "core/tally/tally_operand.h"

namespace hll_minhash {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

// Both ends are included.
class AmountRange {
 public:
  AmountRange(double at_least, double at_most);

  [[nodiscard]] bool is_empty() const { return at_least_ > at_most_; }
  [[nodiscard]] bool is_unlimited() const { return at_least_ == -kNoLimit && at_most_ == kNoLimit; }
  [[nodiscard]] bool holds(double amount) const {
    return at_least_ <= amount && amount <= at_most_;
  }

 private:
  double at_least_;
  double at_most_;
};

Sketch members_in_range(const TallyOperand& tally, AmountRange range);

// The members of both whose amount in b is above that in a, by at most `within`.
Sketch followed_by(const TallyOperand& a, const TallyOperand& b, double within);

}  // namespace hll_minhash
