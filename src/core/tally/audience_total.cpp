// The total on each side of an audience is the side's count, which the whole sketches give, times
// the mean of its sampled amounts. The two should add up to the tally's total, and the gap is
// shared between them by least squares. A bound is that of the same fit, to means that widen it.
#include "core/tally/audience_total.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/estimate/comparison.h"
#include "core/estimate/quantiles.h"
#include "core/tally/sides.h"

namespace hll_minhash {
namespace {

// The independent errors in a total. The smaller side's count is nearly independent of the
// tally's, and the other side's is their difference.
enum Source : size_t { kPartCount, kWholeCount, kInsideMean, kOutsideMean, kSources };
using PerSource = std::array<double, kSources>;

// An estimate, and its slope in each of the errors.
struct Linear {
  double value;
  PerSource slopes;

  [[nodiscard]] Linear plus(double factor, const Linear& other) const {
    Linear sum{value + factor * other.value, slopes};
    for (size_t i = 0; i < kSources; ++i) sum.slopes[i] += factor * other.slopes[i];
    return sum;
  }
};

double covariance(const Linear& a, const Linear& b, const PerSource& variances) {
  double sum = 0;
  for (size_t i = 0; i < kSources; ++i) sum += a.slopes[i] * b.slopes[i] * variances[i];
  return sum;
}

// How many of the tally's members are on each side.
struct Counts {
  Bounded whole;
  Bounded inside;  // a whole number, so that a mean is the total over the count that users see
  Bounded outside;
  bool by_outside = false;  // the inside is what the outside leaves of the whole

  Counts(const TallyOperand& tally, const Operand* among, size_t sampled_inside)
      : whole(tally.members().bounded_size()), inside(whole) {
    if (among != nullptr) {
      const Comparison pair(tally.members(), *among);
      inside = pair.bounded_intersection();
      outside = pair.bounded_difference(tally.members());
    }
    by_outside = tally.total() && outside.estimate < std::min(inside.estimate, whole.estimate / 2);
    inside.estimate = std::max(std::round(inside.estimate), static_cast<double>(sampled_inside));
    inside = in_order(inside);
  }

  [[nodiscard]] const Bounded& part() const { return by_outside ? outside : inside; }

  [[nodiscard]] Linear of(const Bounded& side) const {
    const Linear own{part().estimate, {1}};
    return &side == &part() ? own : Linear{whole.estimate, {0, 1}}.plus(-1, own);
  }
};

class Fit {
 public:
  Fit(const Counts& counts, const SideMeans& means, std::optional<double> total) : counts_(counts) {
    variances_[kPartCount] = variance_of(counts.part());
    variances_[kWholeCount] = variance_of(counts.whole);
    inside_ = total_of(counts.inside, means.inside, kInsideMean);
    if (!total) return;

    const Linear outside = total_of(counts.outside, means.outside, kOutsideMean);
    gap_ = Linear{*total, {}}.plus(-1, inside_).plus(-1, outside);
    const double variance = covariance(gap_, gap_, variances_);
    if (variance > 0)
      inside_ = inside_.plus(-covariance(inside_, gap_, variances_) / variance, gap_);
  }

  [[nodiscard]] double total() const { return inside_.value; }

  // The tally's total, less those of the two sides before the fit.
  [[nodiscard]] double gap() const { return gap_.value; }

  // The square of the gap, less as much as chance can explain.
  [[nodiscard]] double unexplained() const {
    constexpr double kClearScore = 3;
    const double by_chance = kClearScore * kClearScore * covariance(gap_, gap_, variances_);
    return std::max(0.0, gap() * gap() - by_chance);
  }

  [[nodiscard]] double total_bound(Direction way, Confidence confidence) const {
    return total() + way * margin_of(inside_, way, confidence);
  }

  // The part of the total's error that comes from the count is no error in the mean.
  [[nodiscard]] double mean_bound(Direction way, Confidence confidence) const {
    const Linear members = counts_.of(counts_.inside);
    const Linear error = inside_.plus(-total() / members.value, members);
    return (total() + way * margin_of(error, way, confidence)) / members.value;
  }

 private:
  // A count that is only a guess, perhaps of 0, must not hide the error of the mean.
  Linear total_of(const Bounded& side, SideMean mean, Source source) {
    const Linear count = counts_.of(side);
    variances_[source] = mean.variance * (count.value * count.value + 4 * variance_of(side));
    if (side.upper[k95] > 0) variances_[source] += mean.missed;
    Linear total = Linear{}.plus(mean.value, count);
    total.slopes[source] = 1;
    return total;
  }

  // Margins add in quadrature. A side's count has margins that are lopsided where it rests on few
  // keys.
  [[nodiscard]] double margin_of(Linear estimate, Direction way, Confidence confidence) const {
    const Interval count = interval_at(counts_.part(), confidence);
    const double slope = std::exchange(estimate.slopes[kPartCount], 0);
    const double of_count =
        slope * ((slope * way > 0 ? count.upper : count.lower) - count.estimate);
    const double z = normal_score(confidence);
    return std::sqrt(of_count * of_count + z * z * covariance(estimate, estimate, variances_));
  }

  const Counts& counts_;
  PerSource variances_{};
  Linear inside_{};
  Linear gap_{};
};

void widen(Interval& interval, double bound) {
  interval.lower = std::min(interval.lower, bound);
  interval.upper = std::max(interval.upper, bound);
}

AudienceTotal known_total(double total, const Interval& members) {
  AudienceTotal result{members.estimate, {total, total, total}, std::nullopt};
  if (members.estimate == 0) return result;
  const double mean = total / members.estimate;
  result.mean = {mean, mean, mean};
  widen(*result.mean, total / std::max(members.lower, 1.0));
  widen(*result.mean, total / members.upper);
  return result;
}

AudienceTotal estimated_total(const TallyOperand& tally, const Counts& counts, Sides sides,
                              Confidence confidence) {
  const std::optional<double> whole = tally.total();
  const auto possible = [&sides](double total) {
    return std::clamp(total, sides.limit(kDown), sides.limit(kUp));
  };
  const Fit sampled(counts, sides.as_sampled(), whole);
  // A total that is clearly less than the sample suggests shows a refund that the sample missed.
  if (sampled.gap() < 0 && sampled.unexplained() > 0 && !tally.members().is(Form::kExact)) {
    sides.allow_unseen_refunds();
  }
  const bool is_short = sampled.gap() * sides.outward() > 0;
  const double total = (is_short ? Fit(counts, sides.short_of_tail(), whole) : sampled).total();
  const double members = counts.inside.estimate;

  AudienceTotal result =
      known_total(members > 0 ? possible(total) : 0, {members, members, members});
  for (const Direction way : {kDown, kUp}) {
    // A gap beyond chance is a huge amount that was not sampled, on either side.
    SideMeans means = sides.pushed(way);
    (sampled.gap() * way > 0 ? means.inside : means.outside).missed += sampled.unexplained();
    const Fit pushed(counts, means, whole);
    widen(result.total, possible(pushed.total_bound(way, confidence)));
    if (!result.mean) continue;
    const double mean = pushed.mean_bound(way, confidence);
    widen(*result.mean, sides.limit(kDown) >= 0 ? std::max(mean, 0.0) : mean);
  }
  return result;
}

}  // namespace

AudienceTotal total_in(const TallyOperand& tally, const Operand* among, Confidence confidence) {
  if (const std::optional<double> total = tally.total(); total && among == nullptr) {
    return known_total(*total, rounded(interval_at(tally.members().bounded_size(), confidence)));
  }
  const AudienceSample sample(tally, among, "estimating amounts");
  if (sample.is_exact) {
    const auto members = static_cast<double>(sample.inside.size());
    return known_total(sample.inside_sum.value(), {members, members, members});
  }
  return estimated_total(tally, Counts(tally, among, sample.inside.size()), Sides(tally, sample),
                         confidence);
}

}  // namespace hll_minhash
