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
  const auto rank = [](const Operand& operand) {
    const Standing standing =
        standing_of(operand.summary(), operand.size(), operand.sketch().origin);
    return standing.log_size - standing.head_start;
  };
  return rank(a) != rank(b) ? rank(a) < rank(b) : compare(a.sketch(), b.sketch()) < 0;
}

// An intersection's digest keeps, in place of an origin, the least count of its operands that are
// not derived, or 0 if there is none. An operand without a sample leaves it a threshold of 0.
Sketch digest_from(const Operand& operand, Params params) {
  Sketch digest =
      digest_of({params.p(), std::max(params.k(), Params::kMinK)}, copy_of(operand.sample()));
  if (!operand.is(Form::kDerived)) {
    digest.origin = static_cast<uint64_t>(std::round(std::min(operand.size(), 0x1p63)));
  }
  return digest;
}

void narrow(std::optional<Sketch>& digest, const Sketch& other) {
  if (!digest) digest = other;
  const Hash low = std::min(digest->origin, other.origin);
  const Hash high = std::max(digest->origin, other.origin);
  digest = digest_of(smallest(other.params, digest->params),
                     sample_of_both(view_of(other.sample), view_of(digest->sample)));
  digest->origin = low != 0 ? low : high;
}

}  // namespace

Intersection Intersection::from_parts(Vector<Sketch> parts) {
  Intersection intersection;
  for (Sketch& part : parts) {
    if (is_digest(part)) {
      narrow(intersection.others_, part);
    } else {
      intersection.add(std::move(part));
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
    exact_ = !exact_ ? std::move(operand)
                     : Operand(sketch_of(
                           keys_in_both(operand.sketch().positions, exact_->sketch().positions),
                           tighter(operand.params(), exact_->params())));
    return;
  }

  const auto place = std::lower_bound(compared_.begin(), compared_.end(), operand, comes_first);
  if (place != compared_.end() && !comes_first(operand, *place)) return;
  compared_.insert(place, std::move(operand));
  if (compared_.size() > 2) {
    narrow(others_, digest_from(compared_.back(), compared_.back().params()));
    compared_.pop_back();
  }
}

void Intersection::merge(Intersection other) {
  if (other.exact_) add(std::move(*other.exact_));
  for (Operand& operand : other.compared_) add(std::move(operand));
  if (other.others_) narrow(others_, *other.others_);
}

Vector<Sketch> Intersection::parts() const {
  Vector<Sketch> parts;
  if (exact_) parts.push_back(exact_->sketch());
  for (const Operand& operand : compared_) parts.push_back(operand.sketch());
  if (others_) parts.push_back(*others_);
  return parts;
}

Intersection::Plan Intersection::plan() const {
  if (is_empty()) return {&*exact_, nullptr, std::nullopt};

  Vector<std::reference_wrapper<const Operand>> ranked(compared_.begin(), compared_.end());
  if (exact_) ranked.emplace_back(*exact_);
  std::sort(ranked.begin(), ranked.end(), comes_first);
  if (ranked.empty()) throw Error(Fault::kInvalidParameter, "intersection has no operand");
  if (ranked.size() == 1) {
    if (!others_) return {&ranked[0].get(), nullptr, std::nullopt};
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
  if (plan.others &&
      (!first->has_sample() || !second->has_sample() || plan.others->sample.threshold == 0)) {
    refuse_without_sample("an intersection of more than two sketches");
  }
  return plan;
}

// Also gives the keys that all operands hold.
Bounded Intersection::size_by(const Plan& plan, Sample& all) {
  Bounded size = Comparison(*plan.first, *plan.second).bounded_intersection();
  all = sample_of_both(plan.first->sample(), plan.second->sample());
  if (!plan.others) return size;

  const Sample pair = std::move(all);
  all = sample_of_both(view_of(pair), view_of(plan.others->sample));
  size = product(size, Share(all, pair.keys).bounded());
  const auto least_count = static_cast<double>(plan.others->origin);
  if (least_count != 0) size.estimate = std::min(size.estimate, least_count);
  return no_wider_than_keys(size, view_of(all));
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
  if (!plan.others) return derived_sketch(common_params(a, b), std::move(all), size, origin);
  return derived_sketch(smallest(common_params(a, b), plan.others->params), std::move(all), size,
                        origin.with(*plan.others));
}

}  // namespace hll_minhash
