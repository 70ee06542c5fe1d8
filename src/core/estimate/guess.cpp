#include "core/estimate/guess.h"

#include <cmath>

namespace hll_minhash {
namespace {

// A ratio that is known to within this much is an answer, however near to 0 it is.
constexpr double kNarrowRatio = 0.01;

// Whether a ratio's bounds are sure to be narrow, given the keys of its denominator. The bounds of
// a Poisson count m are under 4 √m + 4 apart, and this leaves a margin.
bool has_narrow_ratio(const Comparison& pair, size_t keys) {
  const double width = 5 * std::sqrt(static_cast<double>(pair.matches())) + 6;
  return width <= kNarrowRatio * static_cast<double>(keys) || pair.has_narrow_overlap();
}

}  // namespace

std::optional<Interval> as_guess(Measure measure, const Bounded& value) {
  const Interval bounds{value.estimate, value.lower[k95], value.upper[k95]};
  const Interval shown = is_ratio(measure) ? bounds : rounded(bounds);
  if (shown.upper <= 2 * shown.lower) return std::nullopt;
  if (is_ratio(measure) && shown.upper - shown.lower <= kNarrowRatio) return std::nullopt;
  return shown;
}

std::optional<Bounded> count_if_doubtful(const SetSize& size) {
  return size.is_surely_narrow() ? std::nullopt : std::optional(size.bounded());
}

std::optional<Bounded> intersection_if_doubtful(const Comparison& pair) {
  return pair.has_narrow_overlap() ? std::nullopt : std::optional(pair.bounded_intersection());
}

std::optional<Bounded> difference_if_doubtful(const Comparison& pair, const Operand& kept) {
  if (pair.has_narrow_difference(kept)) return std::nullopt;
  return pair.bounded_difference(kept);
}

std::optional<Bounded> jaccard_if_doubtful(const Comparison& pair) {
  return has_narrow_ratio(pair, pair.keys_in_union()) ? std::nullopt : pair.bounded_jaccard();
}

std::optional<Bounded> containment_if_doubtful(const Comparison& pair, const Operand& part) {
  return has_narrow_ratio(pair, pair.keys_of(part)) ? std::nullopt : pair.bounded_containment(part);
}

}  // namespace hll_minhash
