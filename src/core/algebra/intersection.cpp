#include "core/algebra/intersection.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>
#include <utility>

#include "core/algebra/derived.h"
#include "core/estimate/comparison.h"

namespace hll_minhash {
namespace {

// The one that holds fewer hashes still holds the intersection, which smallest() might not.
Params tighter(Params a, Params b) {
  const auto rank = [](Params x) { return std::tuple(x.exact_limit(), x.p(), x.k()); };
  return rank(a) < rank(b) ? a : b;
}

// Likely the smallest first.
bool comes_first(const Operand& a, const Operand& b) {
  const auto rank_of = [](const Operand& x) {
    const SelectionRank rank = selection_rank(x.summary(), x.size(), x.sketch().origin);
    return rank.log_size - rank.jitter;
  };
  return rank_of(a) != rank_of(b) ? rank_of(a) < rank_of(b) : compare(a.sketch(), b.sketch()) < 0;
}

IntersectionDigest digest_from(const Operand& operand, Params params) {
  IntersectionDigest digest{{params.p(), std::max(params.k(), Params::kMinK)},
                            copy_of(operand.sample())};
  keep_lowest(digest.sample, digest.params.k());
  if (operand.limits_intersection()) {
    digest.least_count =
        static_cast<uint64_t>(std::round(std::min(operand.size(), kLargestInDigest)));
  }
  return digest;
}

// Operands whose sampling rates are within a factor of 16 may share a digest. A digest of all would
// have only the keys under the lowest threshold, and no small operand left to serve as a superset.
Key band_of(const IntersectionDigest& digest) {
  return (kMaxKey - digest.sample.threshold) >> (kKeyBits + 1);
}

void narrow(Vector<IntersectionDigest>& digests, const IntersectionDigest& other) {
  auto digest = std::find_if(digests.begin(), digests.end(),
                             [&](const auto& x) { return band_of(x) >= band_of(other); });
  if (digest == digests.end() || band_of(*digest) != band_of(other)) {
    digest = digests.insert(digest, other);
  }
  const auto [low, high] = std::minmax(digest->least_count, other.least_count);
  *digest = {smallest(other.params, digest->params),
             sample_of_both(view_of(other.sample), view_of(digest->sample)), low != 0 ? low : high};
  keep_lowest(digest->sample, digest->params.k());
}

// The share of a set, with these keys, that lies in `other`. It is a guess if none is low enough.
Share share_in(SampleView other, SampleView set, const Vector<SampleView>& supersets) {
  const auto trials_of = [&](SampleView x) { return keys_up_to(x.keys, other.threshold).size(); };
  const auto share_of = [&](SampleView x) { return Share(sample_of_both(x, other), x.keys); };
  if (trials_of(set) > 0) return share_of(set);

  SampleView smallest = set;
  for (const SampleView superset : supersets) {
    const size_t trials = trials_of(superset);
    if (trials > 0 && (trials_of(smallest) == 0 || trials < trials_of(smallest)))
      smallest = superset;
  }
  return {0, 0, other.threshold, share_of(smallest).estimate()};
}

}  // namespace

Intersection Intersection::from_parts(Vector<Sketch> parts) {
  Intersection intersection;
  for (Sketch& part : parts) {
    if (!is_digest(part)) {
      intersection.add(std::move(part));
    } else if (SupersetDigest::is_in(part)) {
      intersection.offer_superset(SupersetDigest::from_part(std::move(part)));
    } else {
      narrow(intersection.others_, IntersectionDigest::from_part(std::move(part)));
    }
  }
  return intersection;
}

void Intersection::add(Operand operand) {
  host().poll();
  if (is_digest(operand.sketch())) {
    throw Error(Fault::kInvalidBytes,
                "operand is a piece of an aggregate's state, and has no count");
  }
  if (operand.is(Form::kExact)) {
    add_exact(std::move(operand));
    return;
  }
  if (operand.is(Form::kDerived) && operand.bounded_size().ceiling < kLargestInDigest) {
    superset_.ceiling = std::min(superset_.ceiling, std::ceil(operand.bounded_size().ceiling));
  }

  const auto place = std::lower_bound(compared_.begin(), compared_.end(), operand, comes_first);
  if (place != compared_.end() && !comes_first(operand, *place)) return;
  compared_.insert(place, std::move(operand));
  if (compared_.size() > 2) {
    narrow(others_, digest_from(compared_.back(), compared_.back().params()));
    compared_.pop_back();
  }
}

void Intersection::add_exact(Operand operand) {
  offer_superset(operand.sample());
  exact_ =
      !exact_
          ? std::move(operand)
          : Operand(sketch_of(keys_in_both(operand.sketch().positions, exact_->sketch().positions),
                              tighter(operand.params(), exact_->params())));
  superset_.ceiling = std::min(superset_.ceiling, exact_->size());
}

// A subset never wins over its set, so offering exact_ again changes nothing.
void Intersection::offer_superset(SampleView exact) {
  constexpr size_t kKeys = SupersetDigest::kKeys;
  Sample& kept = superset_.sample;
  const KeySpan keys = exact.keys.first(std::min(exact.keys.size(), kKeys));
  const Key threshold = keys.size() == kKeys ? keys.back() : exact.threshold;
  const auto offered_rank = std::pair(threshold, kKeys - keys.size());
  const auto kept_rank = std::pair(kept.threshold, kKeys - kept.keys.size());
  const bool wins = offered_rank != kept_rank
                        ? offered_rank < kept_rank
                        : std::lexicographical_compare(keys.begin(), keys.end(), kept.keys.begin(),
                                                       kept.keys.end());
  if (wins) kept = copy_of({threshold, keys});
}

void Intersection::offer_superset(const SupersetDigest& other) {
  offer_superset(view_of(other.sample));
  superset_.ceiling = std::min(superset_.ceiling, other.ceiling);
}

void Intersection::merge(Intersection other) {
  if (other.exact_) add(std::move(*other.exact_));
  for (Operand& operand : other.compared_) add(std::move(operand));
  for (const IntersectionDigest& digest : other.others_) narrow(others_, digest);
  offer_superset(other.superset_);
}

Vector<Sketch> Intersection::parts() const {
  Vector<Sketch> parts;
  if (exact_) parts.push_back(exact_->sketch());
  for (const Operand& operand : compared_) parts.push_back(operand.sketch());
  for (const IntersectionDigest& digest : others_) parts.push_back(digest.to_part());
  if (superset_.ceiling < kLargestInDigest) parts.push_back(superset_.to_part());
  return parts;
}

Intersection::Plan Intersection::plan() const {
  if (is_empty()) return {&*exact_, nullptr, {}};

  Vector<std::reference_wrapper<const Operand>> ranked(compared_.begin(), compared_.end());
  if (exact_) ranked.emplace_back(*exact_);
  std::sort(ranked.begin(), ranked.end(), comes_first);
  if (ranked.empty()) throw Error(Fault::kInvalidParameter, "intersection has no operand");
  if (ranked.size() == 1) {
    if (others_.empty()) return {&ranked[0].get(), nullptr, {}};
    throw Error(Fault::kInvalidBytes, "intersection state lacks one of its compared operands");
  }

  if (is_smaller(ranked[1], ranked[0])) std::swap(ranked[0], ranked[1]);
  const Operand* first = &ranked[0].get();
  const Operand* second = &ranked[1].get();
  Plan plan{first, second, others_};
  if (ranked.size() == 3) {
    const Operand& third = ranked[2];
    narrow(plan.others, digest_from(third, (third.is(Form::kExact) ? *first : third).params()));
  }
  if (!plan.others.empty() &&
      (!first->has_sample() || !second->has_sample() || plan.others.back().sample.threshold == 0)) {
    refuse_without_sample("an intersection of more than two sketches");
  }
  return plan;
}

// The exact operands' intersection may have no key to compare where one of them has. The bounds
// are still the comparison's, and they limit the guess, since the registers may rule it out.
Bounded Intersection::size_of_pair(const Plan& plan) const {
  Bounded size = Comparison(*plan.first, *plan.second).bounded_intersection();
  if (size.estimate > 0 || !plan.first->is(Form::kExact)) return size;
  const Share share =
      share_in(plan.second->sample(), plan.first->sample(), {view_of(superset_.sample)});
  size.estimate = std::min(plan.first->size() * share.estimate(), size.upper[k95]);
  return size;
}

// Also gives the keys that all operands hold.
Bounded Intersection::size_by(const Plan& plan, Sample& all) const {
  Bounded size = size_of_pair(plan);
  all = sample_of_both(plan.first->sample(), plan.second->sample());
  if (plan.others.empty()) return size;

  Vector<SampleView> supersets{plan.first->sample(), plan.second->sample()};
  if (plan.first->is(Form::kExact) || plan.second->is(Form::kExact)) {
    supersets.push_back(view_of(superset_.sample));
  }
  double most = superset_.ceiling;
  for (const IntersectionDigest& digest : plan.others) {
    const SampleView others = view_of(digest.sample);
    size = product(size, share_in(others, view_of(all), supersets).bounded());
    all = sample_of_both(view_of(all), others);
    supersets.push_back(others);
    if (digest.least_count != 0) most = std::min(most, static_cast<double>(digest.least_count));
  }
  size.estimate = std::min(size.estimate, most);
  return at_most(no_wider_than_keys(size, view_of(all)), Bounded::exactly(superset_.ceiling));
}

Bounded Intersection::size() const {
  const Plan plan = this->plan();
  Sample all;
  return plan.second == nullptr ? plan.first->bounded_size() : size_by(plan, all);
}

Sketch Intersection::sketch() const {
  const Plan plan = this->plan();
  if (plan.second == nullptr) return plan.first->sketch();
  const Operand& a = *plan.first;
  const Operand& b = *plan.second;
  if (!a.has_sample() || !b.has_sample()) refuse_without_sample("the sketch of an intersection");

  Sample all;
  const Bounded size = size_by(plan, all);
  Origin origin = Origin('&').with(a.sketch()).with(b.sketch());
  Params params = common_params(a, b);
  for (const IntersectionDigest& digest : plan.others) {
    params = smallest(params, digest.params);
    origin.with(digest.to_part());
  }
  return derived_sketch(params, std::move(all), size, origin);
}

}  // namespace hll_minhash
