// The overlap of two sketches, as users see it. Counts are whole numbers, and a ratio whose
// denominator is empty is missing. Swapping the operands changes no bit of a symmetric result.
#pragma once

#include <cstddef>
#include <optional>

#include "core/estimate/interval.h"
#include "core/estimate/operand.h"

namespace hll_minhash {

struct PairEstimate {
  double intersection;
  std::optional<double> jaccard;
  std::optional<double> a_in_b;
  std::optional<double> b_in_a;
};

PairEstimate estimate_pair(const Operand& a, const Operand& b);

// The share of a that is in b.
std::optional<Interval> containment_bounds(const Operand& a, const Operand& b,
                                           Confidence confidence);

struct Overlap {
  double size_a;
  double size_b;
  double size_union;
  Interval intersection;
  std::optional<Interval> jaccard;
  std::optional<double> a_in_b;
  std::optional<double> b_in_a;
  size_t matches;  // sample keys in both
};

Overlap overlap(const Operand& a, const Operand& b, Confidence confidence);

}  // namespace hll_minhash
