#include "core/algebra/intersection.h"

#include <algorithm>
#include <array>
#include <cmath>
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

// An operand without a sample leaves the digest its threshold of 0.
void narrow(std::optional<Sketch>& digest, SampleView sample, Params params) {
  params = Params(params.p(), std::max(params.k(), Params::kMinK));
  digest = digest ? digest_of(smallest(params, digest->params),
                              sample_of_both(sample, view_of(digest->sample)))
                  : digest_of(params, sample_of_both(sample, sample));
}

}  // namespace

Intersection Intersection::from_parts(Vector<Sketch> parts) {
  Intersection intersection;
  for (Sketch& part : parts) {
    if (is_digest(part)) {
      narrow(intersection.others_, view_of(part.sample), part.params);
    } else {
      intersection.add(std::move(part));
    }
  }
  return intersection;
}

void Intersection::add(Sketch sketch) {
  host().poll();
  if (sketch.form == Form::kExact) {
    add_exact(std::move(sketch));
    return;
  }
  if (is_digest(sketch)) {
    throw Error(Fault::kInvalidBytes,
                "operand is a piece of an aggregate's state, and has no count");
  }

  Operand operand(std::move(sketch));
  const auto place = std::lower_bound(smallest_.begin(), smallest_.end(), operand, is_smaller);
  if (place != smallest_.end() && !is_smaller(operand, *place)) return;
  smallest_.insert(place, std::move(operand));
  if (smallest_.size() > 2) {
    narrow(others_, smallest_.back().sample(), smallest_.back().sketch().params);
    smallest_.pop_back();
  }
}

void Intersection::add_exact(Sketch sketch) {
  if (exact_) {
    sketch.positions = keys_in_both(sketch.positions, exact_->sketch().positions);
    sketch.params = tighter(sketch.params, exact_->sketch().params);
  }
  exact_.emplace(std::move(sketch));
}

void Intersection::merge(Intersection other) {
  if (other.exact_) add(other.exact_->sketch());
  for (const Operand& operand : other.smallest_) add(operand.sketch());
  if (other.others_) narrow(others_, view_of(other.others_->sample), other.others_->params);
}

Vector<Sketch> Intersection::parts() const {
  Vector<Sketch> parts;
  if (exact_) parts.push_back(exact_->sketch());
  for (const Operand& operand : smallest_) parts.push_back(operand.sketch());
  if (others_) parts.push_back(*others_);
  return parts;
}

Intersection::Plan Intersection::plan() const {
  if (is_empty()) return {&*exact_, nullptr, nullptr, std::nullopt};

  std::array<const Operand*, 3> ranked{};
  size_t operands = 0;
  for (const Operand& operand : smallest_) ranked[operands++] = &operand;
  if (exact_) {
    size_t place = operands++;
    for (; place > 0 && is_smaller(*exact_, *ranked[place - 1]); --place) {
      ranked[place] = ranked[place - 1];
    }
    ranked[place] = &*exact_;
  }
  if (operands == 0) throw Error(Fault::kInvalidParameter, "intersection has no operand");
  if (operands == 1 && others_) {
    throw Error(Fault::kInvalidBytes, "intersection state lacks one of its smallest operands");
  }

  Plan plan{ranked[0], ranked[1], ranked[2], others_};
  if (plan.third != nullptr) {
    const Params params =
        common_params(*plan.third, plan.third->is(Form::kExact) ? *plan.smallest : *plan.third);
    narrow(plan.others, plan.third->sample(), params);
  }
  if (plan.others && (!plan.smallest->has_sample() || !plan.second->has_sample() ||
                      plan.others->sample.threshold == 0)) {
    refuse_without_sample("an intersection of more than two sketches");
  }
  return plan;
}

double Intersection::count() const {
  const Plan plan = this->plan();
  if (plan.second == nullptr) return std::round(plan.smallest->size());

  double size = Comparison(*plan.smallest, *plan.second).intersection();
  if (plan.others) {
    const Sample pair = sample_of_both(plan.smallest->sample(), plan.second->sample());
    const Sample all = sample_of_both(view_of(pair), view_of(plan.others->sample));
    size *= Share(all, pair.keys, 0).estimate();
  }
  return std::round(size);
}

Sketch Intersection::sketch() const {
  const Plan plan = this->plan();
  if (plan.second == nullptr) return plan.smallest->sketch();
  const Operand& a = *plan.smallest;
  const Operand& b = *plan.second;
  if (!a.has_sample() || !b.has_sample()) refuse_without_sample("the sketch of an intersection");

  Sample pair = sample_of_both(a.sample(), b.sample());
  Bounded size = Comparison(a, b).bounded_intersection();
  Origin origin = Origin('&').with(a.sketch()).with(b.sketch());
  if (!plan.others) return derived_sketch(common_params(a, b), std::move(pair), size, origin);

  Sample all = sample_of_both(view_of(pair), view_of(plan.others->sample));
  size = checked_by_sample(product(size, Share(all, pair.keys, 0).bounded()), all);
  if (plan.third != nullptr) size = at_most_other(size, plan.third->bounded_size());
  return derived_sketch(smallest(common_params(a, b), plan.others->params), std::move(all), size,
                        origin.with(*plan.others));
}

}  // namespace hll_minhash
