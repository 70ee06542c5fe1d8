#include "core/tally/sides.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace hll_minhash {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::infinity();

constexpr double square(double x) { return x * x; }

Vector<double> doubles_of(Span<const Amount> amounts) {
  Vector<double> doubles(amounts.size());
  std::transform(amounts.begin(), amounts.end(), doubles.begin(),
                 [](Amount amount) { return amount.to_double(); });
  return doubles;
}

// At least so many of the amounts, from the outermost inwards.
Vector<double> extremes(Span<const double> amounts, double count, Direction way) {
  Vector<double> found(static_cast<size_t>(std::ceil(count)));
  const auto sign = static_cast<double>(way);
  std::partial_sort_copy(amounts.begin(), amounts.end(), found.begin(), found.end(),
                         [sign](double a, double b) { return a * sign > b * sign; });
  return found;
}

}  // namespace

Moments::Moments(Span<const double> amounts) : count(static_cast<double>(amounts.size())) {
  if (amounts.empty()) return;
  double plain = 0;
  double magnitudes = 0;
  double low = amounts[0];
  double high = amounts[0];
  for (const double amount : amounts) {
    plain += amount;
    magnitudes += std::abs(amount);
    low = std::min(low, amount);
    high = std::max(high, amount);
  }
  sum = plain;
  mean = std::clamp(plain / count, low, high);
  mean_magnitude = magnitudes / count;
  lowest = low;
  highest = high;
  squares = std::accumulate(amounts.begin(), amounts.end(), 0.0,
                            [this](double so_far, double x) { return so_far + square(x - mean); });
}

Sides::Sides(const TallyOperand& tally, const AudienceSample& sample)
    : threshold_(sample.threshold),
      has_total_(tally.total().has_value()),
      amounts_(doubles_of(tally.amounts())),
      pool_(amounts_),
      inside_(sample.inside),
      outside_(sample.outside),
      outward_(pool_.highest - pool_.mean >= pool_.mean - pool_.lowest ? kUp : kDown) {
  find_limits(tally, sample.inside_sum.value());
  find_heavy_side(sample);
}

// The inside has its sampled amounts, and any part of the rest. Unless the tally shows a negative
// amount, it is taken to have none.
void Sides::find_limits(const TallyOperand& tally, double known) {
  const double rest = tally.total().value_or(kUnknown) - known - outside_.sum;
  double refunds = 0;
  if (!tally.members().is(Form::kExact)) {
    if (pool_.lowest < 0 || rest < 0) refunds = kUnknown;
  } else if (pool_.lowest < 0) {
    refunds = (pool_.mean_magnitude * pool_.count - pool_.sum) / 2;
  }
  least_ = known - refunds;
  most_ = std::max(least_, known + rest + refunds);
}

void Sides::allow_unseen_refunds() {
  least_ = -kUnknown;
  most_ = kUnknown;
}

// A binomial test of the inside's share of the outermost sampled members.
void Sides::find_heavy_side(const AudienceSample& sample) {
  constexpr double kOutermost = 80;  // 1% of a sample at the default size
  constexpr double kClearScore = 2.5;
  if (inside_.count == 0 || outside_.count == 0) return;
  Vector<double> both(sample.inside.size() + sample.outside.size());
  std::copy(sample.outside.begin(), sample.outside.end(),
            std::copy(sample.inside.begin(), sample.inside.end(), both.begin()));

  const double sampled = inside_.count + outside_.count;
  const double cutoff = extremes(both, std::min(kOutermost, sampled / 4), outward_).back();
  const auto count_outermost = [&](const Vector<double>& side) {
    return static_cast<double>(std::count_if(side.begin(), side.end(), [&](double amount) {
      return (amount - cutoff) * outward_ >= 0;
    }));
  };
  const double trials = count_outermost(both);
  const double share = inside_.count / sampled;
  const double excess = count_outermost(sample.inside) - share * trials;
  if (std::abs(excess) > 0.5 + kClearScore * std::sqrt(trials * share * (1 - share))) {
    inside_is_heavy_ = excess > 0;
  }
}

bool Sides::is_heavy(const Moments& side) const { return inside_is_heavy_ == (&side == &inside_); }

double Sides::unsampled(const Moments& side) const {
  return unsampled_share(threshold_, static_cast<size_t>(side.count));
}

// How far from its side's mean an unseen member lies. A sample of n may well have missed the outer
// n-th of its side, which is taken to lie as far out as the pool's, or as its own outermost member.
double Sides::unseen_distance(const Moments& side, Direction way) const {
  constexpr double kLeastSample = 40;  // a smaller one must still allow for the outer 2.5%
  if (pool_.lowest == pool_.highest) return pool_.mean_magnitude;
  if (side.count == 0) return std::abs(pool_.extreme(way) - pool_.mean);

  const Moments tail(extremes(amounts_, pool_.count / std::max(side.count, kLeastSample), way));
  const double scale = std::max(1.0, side.mean_magnitude / pool_.mean_magnitude);
  return std::max(scale * std::abs(tail.mean - pool_.mean),
                  std::abs(side.extreme(way) - side.mean));
}

SideMean Sides::sampled_mean(const Moments& side) const {
  if (side.count == 0) return {pool_.mean, 0};
  return {side.mean, unsampled(side) * side.squares / square(side.count)};
}

// Half an unseen member is enough where the pool shows the side's tail well, as in a mid-p
// interval. It shows less of a large side's, and less still of a heavy side's. With no total to
// show what was missed, the number grows with the length of the tail. The limits come from the
// study.
double Sides::unseen_members(const Moments& side, Direction way) const {
  if (way == outward_ && !has_total_ && pool_.squares > 0) {
    const double deviation = std::sqrt(pool_.squares / pool_.count);
    return std::clamp(std::abs(pool_.extreme(way) - pool_.mean) / deviation, 2.0, 8.0);
  }
  if (way == outward_ && is_heavy(side)) return 2;
  return std::min(0.5 + side.count / std::max(pool_.count, 1.0), 1.0);
}

// A side with hardly a sampled member may consist of the largest amounts. All that limits its total
// then is that the sample would have caught one of a few times 1 / rate such members.
SideMean Sides::mean_with_unseen(const Moments& side, Direction way) const {
  constexpr double kHardlyAny = 2;
  const double distance = unseen_distance(side, way);
  const double unsampled_for_each = 1 / sampling_rate(threshold_) - 1;
  const double missed = side.count <= kHardlyAny ? square(2 * distance * unsampled_for_each) : 0;
  if (side.count == 0) return {pool_.mean + way * distance, 0, missed};

  const double unseen = unseen_members(side, way);
  const double weight = unsampled(side) / (side.count + unseen);
  return {side.mean + way * weight * unseen * distance,
          weight * (side.squares + unseen * square(distance)) / side.count, missed};
}

// A heavy side probably has what was missed. With none, a side's own variance says mostly where the
// few largest sampled amounts fell by chance. It is then moved three quarters of the way, on a log
// scale, to what it would be if the side's amounts had the shape of the pool's.
SideMean Sides::mean_short_of_tail(const Moments& side) const {
  SideMean mean = sampled_mean(side);
  if (is_heavy(side)) {
    mean.variance = mean_with_unseen(side, outward_).variance;
  } else if (!inside_is_heavy_ && mean.variance > 0) {
    const double like_pool = unsampled(side) * pool_.squares / (pool_.count * side.count) *
                             square(side.mean_magnitude / pool_.mean_magnitude);
    mean.variance = like_pool * std::sqrt(std::sqrt(mean.variance / like_pool));
  }
  return mean;
}

SideMeans Sides::as_sampled() const { return {sampled_mean(inside_), sampled_mean(outside_)}; }

SideMeans Sides::short_of_tail() const {
  return {mean_short_of_tail(inside_), mean_short_of_tail(outside_)};
}

SideMeans Sides::pushed(Direction way) const {
  return {mean_with_unseen(inside_, way), mean_with_unseen(outside_, way == kUp ? kDown : kUp)};
}

}  // namespace hll_minhash
