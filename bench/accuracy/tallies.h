// What many trials add up to, and how much of that may be the study's own noise.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "core/estimate/bounds.h"
#include "core/estimate/quantiles.h"

namespace hll_minhash::accuracy {

// A criterion is missed when a figure is past its limit by more than this many standard errors.
constexpr double kNoise = 3;

class Mean {
 public:
  void add(double value) {
    ++count_;
    sum_ += value;
    squares_ += value * value;
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] double value() const { return sum_ / count_; }
  [[nodiscard]] double deviation() const {
    return std::sqrt(std::max(0.0, squares_ - sum_ * value()) / (count_ - 1));
  }
  [[nodiscard]] double noise() const { return kNoise * deviation() / std::sqrt(count_); }

 private:
  int count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

class Errors {
 public:
  void add(double error) {
    errors_.add(error);
    squares_.add(error * error);
    worst_ = std::max(worst_, std::abs(error));
  }

  [[nodiscard]] const Mean& bias() const { return errors_; }
  [[nodiscard]] double worst() const { return worst_; }
  [[nodiscard]] double rms() const { return std::sqrt(squares_.value()); }
  // The noise of the RMS error as a share of it. It is large where a few trials make up most of it.
  [[nodiscard]] double relative_noise() const {
    return worst_ == 0 ? 0 : squares_.noise() / (2 * squares_.value());
  }
  [[nodiscard]] double least_rms() const {
    return std::sqrt(std::max(0.0, squares_.value() - squares_.noise()));
  }
  [[nodiscard]] double most_rms() const { return std::sqrt(squares_.value() + squares_.noise()); }

  // The bias as a share of the RMS error, and whether it is under a quarter, but for noise.
  [[nodiscard]] double bias_share() const { return worst_ == 0 ? 0 : errors_.value() / rms(); }
  [[nodiscard]] bool may_be_unbiased() const {
    return std::abs(errors_.value()) - errors_.noise() <= rms() / 4;
  }

 private:
  Mean errors_;
  Mean squares_;
  double worst_ = 0;
};

// Two methods' errors in the same trials.
class Comparative {
 public:
  Comparative() = default;
  explicit Comparative(double allowed) : allowed_(allowed) {}

  void add(double ours, double theirs) {
    ours_.add(ours);
    theirs_.add(theirs);
    excess_.add(ours * ours - allowed_ * allowed_ * theirs * theirs);
  }

  [[nodiscard]] const Errors& ours() const { return ours_; }
  [[nodiscard]] const Errors& theirs() const { return theirs_; }

  // Our RMS error over theirs, or 0 where they have none.
  [[nodiscard]] double ratio() const { return theirs_.rms() > 0 ? ours_.rms() / theirs_.rms() : 0; }

  // Whether our RMS error is at most the allowed multiple of theirs, but for noise.
  [[nodiscard]] bool may_be_within_limit() const { return excess_.value() <= excess_.noise(); }

 private:
  double allowed_ = 1.1;
  Errors ours_;
  Errors theirs_;
  Mean excess_;
};

// How often something holds.
class Rate {
 public:
  void add(bool holds) {
    ++trials_;
    hits_ += holds ? 1 : 0;
  }

  void merge(const Rate& other) {
    trials_ += other.trials_;
    hits_ += other.hits_;
  }

  [[nodiscard]] size_t trials() const { return trials_; }
  [[nodiscard]] double value() const {
    return static_cast<double>(hits_) / static_cast<double>(trials_);
  }

  // 99.73% is the confidence of kNoise standard errors.
  [[nodiscard]] double most() const {
    return binomial_interval(hits_, trials_, Confidence(0.9973)).upper;
  }

 private:
  size_t hits_ = 0;
  size_t trials_ = 0;
};

inline bool holds(const Interval& interval, double truth) {
  return interval.lower <= truth && truth <= interval.upper;
}

}  // namespace hll_minhash::accuracy
