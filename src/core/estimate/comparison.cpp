#include "core/estimate/comparison.h"

#include <algorithm>
#include <cmath>

namespace hll_minhash {
namespace {

// The bounds of a Poisson count of 45 are 1.83 times apart, and calibration only narrows them.
constexpr size_t kKeysForNarrowBounds = 45;

// For a divisor whose bounds are above 0.
Bounded quotient(double dividend, const Bounded& divisor) {
  Bounded ratio{dividend / divisor.estimate, {}, {}, 1};
  for (const Level level : kLevels) {
    ratio.lower[level] = dividend / divisor.upper[level];
    ratio.upper[level] = dividend / divisor.lower[level];
  }
  return ratio;
}

// Whether an operand has no registers that can be set beside the other's.
bool needs_shares(const Operand& operand, const Operand& other) {
  return operand.is(Form::kDerived) || (other.is(Form::kEstimated) && other.has_sample() &&
                                        has_uneven_low_bits(operand.sketch().positions));
}

// Registers that disagree with a sound sample may count too high or too low, and then so does every
// part of their set.
Bounded allowing_for_sample(Bounded part, const Operand& whole) {
  if (!whole.trusts(Trusted::kEither)) return part;
  const double ratio = whole.uneven_hashes()->by_sample / whole.size();
  for (double& bound : ratio < 1 ? part.lower : part.upper) bound *= ratio;
  return in_order(part);
}

}  // namespace

Comparison::Comparison(const Operand& one, const Operand& other)
    : a_(is_smaller(other, one) ? other : one),
      b_(&a_ == &one ? other : one),
      threshold_(std::min(a_.sample().threshold, b_.sample().threshold)),
      matches_(count_matches()),
      by_shares_(needs_shares(a_, b_) || needs_shares(b_, a_)) {
  const auto matched = static_cast<double>(matches_);
  if (is_exact()) {
    intersection_ = matched;
    cells_ = {a_.size() - matched, b_.size() - matched, matched};
  } else if (by_shares_) {
    compare_by_shares();
  } else if (Membership::applies_to(a_, b_)) {
    compare_by_membership();
  } else {
    cells_ = calibration().cells();
    const bool is_subset = cells_[kOnlyA] == 0 || cells_[kOnlyB] == 0;
    intersection_ = is_subset ? a_.size() : std::min(std::max(cells_[kBoth], matched), a_.size());
  }
}

// The smaller set has the better estimate. But if its bounds overlap the other's, taking it alone
// would take the lower of two errors, and a chain of intersections would sink. So both then count.
void Comparison::compare_by_shares() {
  const bool is_derived = a_.sketch().form == Form::kDerived || b_.sketch().form == Form::kDerived;
  if (is_derived && (!a_.has_sample() || !b_.has_sample())) {
    refuse_without_sample("comparing a derived sketch");
  }
  const double most = a_.bounded_size().upper[k95];
  is_close_ = b_.bounded_size().lower[k95] < most;

  const double by_a = a_.size() * shared_part_of(a_).estimate();
  const double by_b = is_close_ ? b_.size() * shared_part_of(b_).estimate() : by_a;
  intersection_ =
      std::min({(by_a + by_b) / 2, a_.limits_intersection() ? a_.size() : most, b_.size()});
  cells_ = {a_.size() - by_a, b_.size() - by_b, intersection_};
}

void Comparison::compare_by_membership() {
  const Membership& test = membership_.emplace(a_, b_, matches_);
  if (matches_ > 0 || test.deviance_between(test.share(), 0) > deviance_for_overlap(b_.params())) {
    intersection_ = std::max(a_.size() * test.share(), static_cast<double>(matches_));
  }
  cells_ = {a_.size() - intersection_, b_.size() - intersection_, intersection_};
}

bool Comparison::is_exact() const {
  return (a_.is(Form::kExact) && b_.is(Form::kExact)) || a_.sketch().is_empty() ||
         b_.sketch().is_empty();
}

size_t Comparison::count_matches() const {
  if (is_exact()) return count_common(a_.sketch().positions, b_.sketch().positions);
  return count_common(a_.sample().keys.first(keys_of(a_)), b_.sample().keys.first(keys_of(b_)));
}

size_t Comparison::keys_of(const Operand& operand) const {
  const SampleView sample = operand.sample();
  if (sample.threshold == threshold_) return sample.keys.size();
  return keys_up_to(sample.keys, threshold_).size();
}

// Where there is no key to test, the sets are taken to be disjoint, unless the sketches are the
// same.
Share Comparison::shared_part_of(const Operand& operand) const {
  const size_t keys = keys_of(operand);
  const bool is_same = keys == 0 && compare(a_.sketch(), b_.sketch()) == 0;
  return {matches_, keys, threshold_, is_same ? 1.0 : 0.0};
}

const Calibration& Comparison::calibration() const {
  return calibration_ ? *calibration_ : calibration_.emplace(a_, b_, matches_);
}

double Comparison::difference_of(const Operand& kept) const {
  const double own = cells_[own_cell_of(kept)];
  if (is_exact()) return own;
  if (by_shares_) return kept.size() * shared_part_of(kept).complement().estimate();
  const auto own_keys = static_cast<double>(keys_of(kept) - matches_);
  return std::min(kept.size(), std::max(kept.size() * (own / (own + cells_[kBoth])), own_keys));
}

std::optional<double> Comparison::jaccard() const {
  if (std::round(b_.size()) == 0) return std::nullopt;
  return cells_[kBoth] / dot(kUnion, cells_);
}

std::optional<double> Comparison::containment_of(const Operand& part) const {
  if (std::round(part.size()) == 0) return std::nullopt;
  if (cells_[kBoth] == 0) return 0;
  return cells_[kBoth] / (cells_[own_cell_of(part)] + cells_[kBoth]);
}

Bounded Comparison::bounded_intersection() const {
  if (is_exact()) return Bounded::exactly(intersection_);
  const Bounded size_a = a_.bounded_size();
  const Bounded size_b = b_.bounded_size();
  Bounded both;
  if (by_shares_) {
    BoundedMean mean(both);
    mean.add(product(size_a, shared_part_of(a_).bounded()), 1);
    if (is_close_) mean.add(product(size_b, shared_part_of(b_).bounded()), 1);
    both = mean.value();
  } else {
    both = calibration().bound({just(kBoth), std::nullopt}, size_a);
    if (intersection_ == size_a.estimate) both.upper = size_a.upper;
  }
  both.estimate = intersection_;
  both = allowing_for_sample(both, a_.trusts(Trusted::kEither) ? a_ : b_);
  return at_most_other(is_close_ ? at_most_other(both, size_a) : at_most(both, size_a), size_b);
}

Bounded Comparison::bounded_difference(const Operand& kept) const {
  const Bounded size = kept.bounded_size();
  if (is_exact()) return kept.is(Form::kExact) ? Bounded::exactly(difference_of(kept)) : size;
  if (by_shares_) return product(size, shared_part_of(kept).complement().bounded());
  Bounded difference = calibration().bound({just(own_cell_of(kept)), std::nullopt}, size);
  difference.estimate = difference_of(kept);
  if (cells_[kBoth] == 0) difference.upper = size.upper;
  return at_most(allowing_for_sample(difference, kept), size);
}

std::optional<Bounded> Comparison::bounded_jaccard() const {
  const std::optional<double> estimate = jaccard();
  if (!estimate) return std::nullopt;
  if (is_exact()) return Bounded::exactly(*estimate);

  // The index cannot exceed the ratio of the sizes.
  const Bounded size_a = a_.bounded_size();
  const Bounded size_b = b_.bounded_size();
  Bounded most = Bounded::exactly(1);
  for (const Level level : kLevels) {
    const double least_b = size_b.lower[level];
    if (size_a.upper[level] < least_b) most.upper[level] = size_a.upper[level] / least_b;
  }

  Bounded index = by_shares_ ? Share(matches_, keys_in_union(), threshold_, 0).bounded()
                             : calibration().bound({just(kBoth), kUnion}, most);
  index.estimate = *estimate;
  return at_most(index, most);
}

std::optional<Bounded> Comparison::bounded_containment(const Operand& part, Sought sought) const {
  const std::optional<double> estimate = containment_of(part);
  if (!estimate) return std::nullopt;
  if (is_exact() || (*estimate == 0 && sought == Sought::kLower95)) {
    return Bounded::exactly(*estimate);
  }

  const Bounded all = Bounded::exactly(1);
  Bounded share;
  if (by_shares_) {
    share = shared_part_of(part).bounded();
  } else if (membership_) {
    share = membership_->bounded_share(sought);
    if (&part == &b_) share = product(quotient(a_.size(), b_.bounded_size()), in_order(share));
  } else {
    share = calibration().bound({just(kBoth), &part == &a_ ? kSetA : kSetB}, all, sought);
  }
  share.estimate = *estimate;
  return at_most(share, all);
}

// Whether the cell is clearly over 70% of its estimate. The limit is as strict as that on keys.
bool Comparison::is_sharp(Cell cell) const {
  constexpr double kShortfall = 0.3;
  constexpr double kClearDeviance = 6;

  // Bounds also allow for one key, or one value, more or less.
  const double step = threshold_ == 0 ? 1 : 1 / sampling_rate(threshold_);
  if (cells_[cell] < 10 + 3 * step || common_params(a_, b_).p() < SetSize::kLeastNarrowP)
    return false;
  if (!membership_)
    return calibration().deviance_without(cells_, cell, kShortfall) > kClearDeviance;
  if (cell == kOnlyB) return false;
  const double share = intersection_ / a_.size();
  const double other = share + kShortfall * (cell == kBoth ? -share : 1 - share);
  return membership_->deviance_between(share, other) > kClearDeviance;
}

bool Comparison::has_narrow_overlap() const {
  return is_exact() || (!by_shares_ && (matches_ >= kKeysForNarrowBounds || is_sharp(kBoth)));
}

bool Comparison::has_narrow_difference(const Operand& kept) const {
  if (is_exact()) return kept.is(Form::kExact);
  return !by_shares_ &&
         (keys_of(kept) - matches_ >= kKeysForNarrowBounds || is_sharp(own_cell_of(kept)));
}

}  // namespace hll_minhash
