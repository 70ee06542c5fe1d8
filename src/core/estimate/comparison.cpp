#include "core/estimate/comparison.h"

#include <algorithm>
#include <cmath>

namespace hll_minhash {

Comparison::Comparison(const Operand& one, const Operand& other)
    : a_(is_smaller(other, one) ? other : one),
      b_(&a_ == &one ? other : one),
      matches_(count_matches()) {
  const auto matched = static_cast<double>(matches_);
  if (is_exact()) {
    intersection_ = matched;
  } else if (a_.is(Form::kDerived) || b_.is(Form::kDerived)) {
    if (!a_.has_sample() || !b_.has_sample()) refuse_without_sample("comparing a derived sketch");
    intersection_ = a_.size() * shared_part_of_a().estimate();
  } else {
    cells_ = calibration_.emplace(a_, b_, matches_).cells();
    const bool is_subset = cells_[kOnlyA] == 0 || cells_[kOnlyB] == 0;
    intersection_ = is_subset ? a_.size() : std::min(std::max(cells_[kBoth], matched), a_.size());
    return;
  }
  cells_ = {a_.size() - intersection_, b_.size() - intersection_, intersection_};
}

bool Comparison::is_exact() const {
  return (a_.is(Form::kExact) && b_.is(Form::kExact)) || a_.sketch().is_empty() ||
         b_.sketch().is_empty();
}

size_t Comparison::count_matches() const {
  if (is_exact()) return count_common(a_.sketch().positions, b_.sketch().positions);
  const Key threshold = std::min(a_.sample().threshold, b_.sample().threshold);
  return count_common(keys_up_to(a_.sample().keys, threshold),
                      keys_up_to(b_.sample().keys, threshold));
}

// Where A has no key to test, the sets are taken to be disjoint, unless the sketches are the same.
Share Comparison::shared_part_of_a() const {
  return {common_sample(), a_.sample().keys, compare(a_.sketch(), b_.sketch()) == 0 ? 1.0 : 0.0};
}

std::optional<double> Comparison::jaccard() const {
  if (std::round(b_.size()) == 0) return std::nullopt;
  return cells_[kBoth] / dot(kUnion, cells_);
}

std::optional<double> Comparison::containment_of(const Operand& part) const {
  if (std::round(part.size()) == 0) return std::nullopt;
  return cells_[kBoth] / (cells_[own_cell_of(part)] + cells_[kBoth]);
}

Bounded Comparison::bounded_intersection() const {
  if (is_exact()) return Bounded::exactly(intersection_);
  const Bounded size_a = a_.bounded_size();
  Bounded both = calibration_ ? calibration_->bound({just(kBoth), std::nullopt}, size_a)
                              : product(size_a, shared_part_of_a().bounded());
  both.estimate = intersection_;
  if (intersection_ == size_a.estimate) both.upper = size_a.upper;
  return at_most_other(at_most(both, size_a), b_.bounded_size());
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

  Bounded index =
      calibration_
          ? calibration_->bound({just(kBoth), kUnion}, most)
          : Share(common_sample(), sample_of_either(a_.sample(), b_.sample()).keys, 0).bounded();
  index.estimate = *estimate;
  return at_most(index, most);
}

std::optional<Bounded> Comparison::bounded_containment(const Operand& part) const {
  const std::optional<double> estimate = containment_of(part);
  if (!estimate) return std::nullopt;
  if (is_exact()) return Bounded::exactly(*estimate);

  const Bounded all = Bounded::exactly(1);
  Bounded share = calibration_
                      ? calibration_->bound({just(kBoth), &part == &a_ ? kSetA : kSetB}, all)
                      : Share(common_sample(), part.sample().keys, 0).bounded();
  share.estimate = *estimate;
  return at_most(share, all);
}

Bounded Comparison::bounded_difference(const Operand& kept, const Sample& rest) const {
  const Bounded size = kept.bounded_size();
  if (!calibration_) {
    const double if_unknown = compare(a_.sketch(), b_.sketch()) == 0 ? 0 : 1;
    return product(size, Share(rest, kept.sample().keys, if_unknown).bounded());
  }
  const Cell own = own_cell_of(kept);
  const double share = cells_[own] / (cells_[own] + cells_[kBoth]);
  Bounded difference = calibration_->bound({just(own), std::nullopt}, size);
  difference.estimate = std::min(
      size.estimate, std::max(size.estimate * share, static_cast<double>(rest.keys.size())));
  if (share == 1) difference.upper = size.upper;
  return at_most(difference, size);
}

}  // namespace hll_minhash
