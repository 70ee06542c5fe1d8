// The calibrated estimate of an intersection, beside the two published methods that it improves on.
#pragma once

#include <array>
#include <optional>

#include "core/estimate/interval.h"
#include "core/estimate/operand.h"

namespace hll_minhash {

struct MethodEstimate {
  const char* method;
  std::optional<Interval> interval;  // none where the method lacks a sample or registers
};

// calibrated, minhash and inclusion_exclusion. The last is given as published, so it can be
// negative. For exact operands all three are exact.
std::array<MethodEstimate, 3> intersection_methods(const Operand& a, const Operand& b,
                                                   Confidence confidence);

}  // namespace hll_minhash
