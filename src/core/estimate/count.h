// The size of the set behind one sketch, of any form.
#pragma once

#include <optional>

#include "core/estimate/bounds.h"
#include "core/estimate/interval.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// The two counts of a sketch that differ by more than uniform hashes allow.
struct UnevenHashes {
  double by_sample;
  double by_registers;
};

// A sketch with uneven hashes is counted as if it had no sample.
class SetSize {
 public:
  static constexpr int kLeastNarrowP = 7;  // 128 registers count to within 20% at 95% confidence

  explicit SetSize(const SketchSummary& summary);

  // Not rounded.
  [[nodiscard]] double estimate() const { return known_.estimate; }
  [[nodiscard]] Bounded bounded() const;

  // Whether the upper 95% bound is at most twice the lower, where that is plain without them.
  [[nodiscard]] bool is_surely_narrow() const;

  [[nodiscard]] const std::optional<UnevenHashes>& uneven_hashes() const { return uneven_; }

  // How far the sample and the registers disagree. See surprise_at().
  [[nodiscard]] double surprise() const { return surprise_; }

 private:
  void estimate_from(const SketchSummary& summary);
  [[nodiscard]] bool has_sample() const { return keys_ > 2; }
  [[nodiscard]] double sample_relative_variance(double size) const;

  Form form_;
  int p_;
  double keys_;
  double least_ = 0;  // the set is certainly no smaller
  double surprise_ = 0;
  Bounded known_;  // of an estimated sketch, only the estimate
  std::optional<UnevenHashes> uneven_;
};

// Whole numbers, for users.
double count(const SketchSummary& summary);
Interval count_bounds(const SketchSummary& summary, Confidence confidence);

}  // namespace hll_minhash
