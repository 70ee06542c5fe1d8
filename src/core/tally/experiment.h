// Whether the arms of an experiment differ. A sample of an arm is itself a smaller arm, drawn from
// the same users, so Welch's test on the two samples covers both their variation and the sketch's.
#pragma once

#include "core/tally/tally_operand.h"

namespace hll_minhash {

// What was observed of the sampled members of one arm.
struct Arm {
  double size = 0;
  double mean = 0;
  double squares = 0;  // of the deviations from the mean
};

// A member of the arm who is not in the tally counts 0.
Arm amounts_of_arm(const TallyOperand& tally, const Operand& arm);

// A member of the arm counts 1 if it is in the goal, and 0 if not.
Arm conversions_of_arm(const Operand& goal, const Operand& arm);

// An arm with no sampled member has no mean. The test needs two in each arm, and some variation.
struct ArmComparison {
  std::optional<double> control;
  std::optional<double> variant;
  std::optional<double> difference;  // the variant's mean less the control's
  std::optional<double> lower;
  std::optional<double> upper;
  std::optional<double> p_value;  // two-sided
};

ArmComparison welch_test(const Arm& control, const Arm& variant, Confidence confidence);

// About how many members are in both arms, if it is clear that some are.
std::optional<double> shared_members(const Operand& control, const Operand& variant);

}  // namespace hll_minhash
