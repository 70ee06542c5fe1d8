// The size of the set behind one sketch, of any form.
#pragma once

#include <optional>

#include "core/estimate/bounds.h"
#include "core/estimate/interval.h"
#include "core/estimate/uniformity.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// A sketch with uneven hashes is counted by the half that can be trusted. See uniformity.h.
class SetSize {
 public:
  static constexpr int kLeastNarrowP = 7;  // 128 registers count to within 20% at 95% confidence

  explicit SetSize(const SketchSummary& summary);

  // Not rounded.
  [[nodiscard]] double estimate() const { return known_.estimate; }
  [[nodiscard]] Bounded bounded() const;

  // Whether the upper 95% bound is at most twice the lower, where that is plain without them.
  // Uneven hashes, which get a warning of their own, are left out of account.
  [[nodiscard]] bool is_surely_narrow() const;

  [[nodiscard]] const std::optional<UnevenHashes>& uneven_hashes() const { return uneven_; }

  // How far the registers disagree with the sample or, if k is 0, with their own top ranks.
  // See surprise_at().
  [[nodiscard]] double surprise() const { return surprise_; }

 private:
  void estimate_from(const SketchSummary& summary);
  [[nodiscard]] Bounded count_uneven(const SketchSummary& summary) const;
  [[nodiscard]] bool has_sample() const { return keys_ > 2; }
  [[nodiscard]] double sample_relative_variance(double size) const;

  Form form_;
  int p_;
  double keys_;
  double least_ = 0;  // the set is certainly no smaller
  double surprise_ = 0;
  Bounded known_;  // of an estimated sketch with uniform hashes, only the estimate
  std::optional<UnevenHashes> uneven_;
};

// Whole numbers, for users.
double count(const SketchSummary& summary);
Interval count_bounds(const SketchSummary& summary, Confidence confidence);

}  // namespace hll_minhash
