#include "core/tally/experiment.h"

#include <cmath>

#include "core/estimate/comparison.h"
#include "core/estimate/quantiles.h"

namespace hll_minhash {
namespace {

constexpr const char* kOperation = "comparing the arms of an experiment";

// amount_at(place) is the amount of the member at that place in the join's second sample.
template <typename AmountAt>
Arm observe(const Join& join, AmountAt amount_at) {
  const size_t size =
      join.threshold == kMaxKey ? join.members.size() : count_drawn(join.members, join.threshold);
  if (size == 0) return {};

  Vector<double> found;
  found.reserve(std::min(size, join.second_size));
  AmountSum sum;
  for (size_t i = 0; i < size; ++i) {
    if (join.places[i] == Join::kAbsent) continue;
    const Amount amount = amount_at(join.places[i]);
    sum.add(amount);
    found.push_back(amount.to_double());
  }

  // Rounding must not make equal amounts seem to vary.
  const bool is_constant =
      found.size() == size &&
      std::adjacent_find(found.begin(), found.end(), std::not_equal_to<>()) == found.end();
  const double mean = is_constant ? found[0] : sum.value() / static_cast<double>(size);
  double squares = static_cast<double>(size - found.size()) * mean * mean;
  for (const double amount : found) squares += (amount - mean) * (amount - mean);
  return {static_cast<double>(size), mean, squares};
}

}  // namespace

Arm amounts_of_arm(const TallyOperand& tally, const Operand& arm) {
  const Join join(arm, tally.members(), kOperation);
  const Span<const Amount> amounts = tally.amounts_in(join);
  return observe(join, [&](size_t place) { return amounts[place]; });
}

Arm conversions_of_arm(const Operand& goal, const Operand& arm) {
  return observe(Join(arm, goal, kOperation), [](size_t /*place*/) { return Amount::of_units(1); });
}

// Welch (1947), with Satterthwaite's degrees of freedom.
ArmComparison welch_test(const Arm& control, const Arm& variant, Confidence confidence) {
  ArmComparison result;
  if (control.size > 0) result.control = control.mean;
  if (variant.size > 0) result.variant = variant.mean;
  const double difference = variant.mean - control.mean;
  if (result.control && result.variant) result.difference = difference;
  if (control.size < 2 || variant.size < 2 || control.squares + variant.squares == 0) return result;

  const auto variance_of_mean = [](const Arm& arm) {
    return arm.squares / (arm.size - 1) / arm.size;
  };
  const double variance = variance_of_mean(control) + variance_of_mean(variant);
  const auto inverse_freedom = [&](const Arm& arm) {
    const double share = variance_of_mean(arm) / variance;
    return share * share / (arm.size - 1);
  };
  const double freedom = 1 / (inverse_freedom(control) + inverse_freedom(variant));
  const double error = std::sqrt(variance);
  const double margin = student_score(confidence, freedom) * error;
  result.lower = difference - margin;
  result.upper = difference + margin;
  result.p_value = student_tails(difference / error, freedom);
  return result;
}

// Two different values share a key with a chance of about 2^-40. A thousand times the matches that
// this gives are not chance.
std::optional<double> shared_members(const Operand& control, const Operand& variant) {
  const Comparison arms(control, variant);
  const double pairs =
      static_cast<double>(arms.keys_of(control)) * static_cast<double>(arms.keys_of(variant));
  const double by_chance = arms.is_exact() ? 0 : pairs * 0x1p-30;
  if (static_cast<double>(arms.matches()) <= by_chance) return std::nullopt;
  return std::round(arms.intersection());
}

}  // namespace hll_minhash
