// Two operands of any form, and all that can be estimated of their overlap, before rounding.
#pragma once

#include <optional>

#include "core/estimate/bounds.h"
#include "core/estimate/calibration.h"
#include "core/estimate/operand.h"

namespace hll_minhash {

// There are three ways. Exact operands are counted, and estimated ones calibrated. A derived one
// has no registers, so a set's size is scaled by the share of its keys that the other holds.
//
// Estimates are made at once. Bounds cost more, and are worked out on request.
class Comparison {
 public:
  // The operands must outlive the comparison. Their order does not matter.
  Comparison(const Operand& one, const Operand& other);

  [[nodiscard]] size_t matches() const { return matches_; }
  [[nodiscard]] double intersection() const { return intersection_; }
  [[nodiscard]] bool is_exact() const;

  // None where the denominator counts as empty. `part` and `kept` are one of the two operands.
  [[nodiscard]] std::optional<double> jaccard() const;
  [[nodiscard]] std::optional<double> containment_of(const Operand& part) const;

  [[nodiscard]] Bounded bounded_intersection() const;
  [[nodiscard]] std::optional<Bounded> bounded_jaccard() const;
  [[nodiscard]] std::optional<Bounded> bounded_containment(const Operand& part) const;

  // The size of `kept` without the other, which has the sample `rest`. Not for exact comparisons.
  [[nodiscard]] Bounded bounded_difference(const Operand& kept, const Sample& rest) const;

 private:
  [[nodiscard]] size_t count_matches() const;
  [[nodiscard]] Sample common_sample() const { return sample_of_both(a_.sample(), b_.sample()); }
  [[nodiscard]] Share shared_part_of_a() const;
  [[nodiscard]] Cell own_cell_of(const Operand& operand) const {
    return &operand == &a_ ? kOnlyA : kOnlyB;
  }

  const Operand& a_;  // the smaller
  const Operand& b_;
  size_t matches_;
  std::optional<Calibration> calibration_;
  Cells cells_{};            // what the ratios are taken from
  double intersection_ = 0;  // their kBoth, made to agree with the operands' own counts
};

}  // namespace hll_minhash
