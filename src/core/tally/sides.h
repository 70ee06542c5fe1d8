// The mean amounts on the two sides of an audience, inside and outside, and how far off they may
// be.
//
// A sample seldom holds the largest amounts, and its variance then hides that they are missing. So
// a bound comes from the sample with an unseen member added, as in Fay and Feuer's intervals
// (1997).
#pragma once

#include "core/tally/tally_operand.h"

namespace hll_minhash {

enum Direction : int { kDown = -1, kUp = 1 };

struct SideMean {
  double value;
  double variance;
  double missed = 0;  // the square of an amount that the side's total may lack altogether
};

struct SideMeans {
  SideMean inside;
  SideMean outside;
};

struct Moments {
  explicit Moments(Span<const double> amounts);

  [[nodiscard]] double extreme(Direction way) const { return way == kUp ? highest : lowest; }

  double count;
  double sum = 0;
  double mean = 0;
  double mean_magnitude = 0;
  double squares = 0;  // of the deviations from the mean
  double lowest = 0;
  double highest = 0;
};

class Sides {
 public:
  Sides(const TallyOperand& tally, const AudienceSample& sample);

  // The way in which the amounts have their longer tail.
  [[nodiscard]] Direction outward() const { return outward_; }

  // The least or the greatest total that the inside can have.
  [[nodiscard]] double limit(Direction way) const { return way == kUp ? most_ : least_; }

  // Lifts the limits, which rest on there being no negative amount outside the sample.
  void allow_unseen_refunds();

  // A side with no sampled member is given the mean of the whole tally.
  [[nodiscard]] SideMeans as_sampled() const;

  // The same means, where the sample is known to have missed some of the longer tail.
  [[nodiscard]] SideMeans short_of_tail() const;

  // With an unseen member on each side, whose amounts move the inside's total this way.
  [[nodiscard]] SideMeans pushed(Direction way) const;

 private:
  void find_limits(const TallyOperand& tally, double known);
  void find_heavy_side(const AudienceSample& sample);
  [[nodiscard]] bool is_heavy(const Moments& side) const;
  [[nodiscard]] double unsampled(const Moments& side) const;
  [[nodiscard]] double unseen_members(const Moments& side, Direction way) const;
  [[nodiscard]] double unseen_distance(const Moments& side, Direction way) const;
  [[nodiscard]] SideMean sampled_mean(const Moments& side) const;
  [[nodiscard]] SideMean mean_with_unseen(const Moments& side, Direction way) const;
  [[nodiscard]] SideMean mean_short_of_tail(const Moments& side) const;

  Key threshold_;
  bool has_total_;
  Vector<double> amounts_;  // the tally's whole sample, which shows more of the tails than a side's
  Moments pool_;            // of those
  Moments inside_;
  Moments outside_;
  Direction outward_;
  std::optional<bool> inside_is_heavy_;  // known if one side has more than its share of the tail
  double least_ = 0;
  double most_ = 0;
};

}  // namespace hll_minhash
