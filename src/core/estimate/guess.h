// When a number is too uncertain to be shown without its bounds.
#pragma once

#include <optional>

#include "core/estimate/comparison.h"

namespace hll_minhash {

enum class Measure { kCount, kDifference, kJaccard, kContainment };

constexpr bool is_ratio(Measure measure) {
  return measure == Measure::kJaccard || measure == Measure::kContainment;
}

// A number is a guess if its upper 95% bound is over twice its lower, and for a ratio also more
// than 0.01 above it. Returns a guess with those bounds, rounded if it is a count.
std::optional<Interval> as_guess(Measure measure, const Bounded& value);

// Bounds are slow to find, so these give nothing where the number is plainly no guess.
std::optional<Bounded> count_if_doubtful(const SetSize& size);
std::optional<Bounded> intersection_if_doubtful(const Comparison& pair);
std::optional<Bounded> difference_if_doubtful(const Comparison& pair, const Operand& kept);
std::optional<Bounded> jaccard_if_doubtful(const Comparison& pair);
std::optional<Bounded> containment_if_doubtful(const Comparison& pair, const Operand& part);

}  // namespace hll_minhash
