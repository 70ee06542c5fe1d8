#include "core/algebra/similarity.h"

#include <algorithm>
#include <utility>

#include "core/estimate/comparison.h"
#include "core/estimate/count.h"

namespace hll_minhash {

Similarity Similarity::from_parts(Vector<Sketch> parts) {
  Similarity similarity;
  if (parts.size() <= 2) {
    for (Sketch& part : parts) similarity.add(std::move(part));
    return similarity;
  }
  similarity.condense();
  auto part = parts.begin();
  for (; part != parts.end() && !part->is_empty(); ++part) similarity.union_->add(*part);
  similarity.has_values_ = part != parts.begin();
  if (parts.end() - part < 2) {
    throw Error(Fault::kInvalidBytes, "Jaccard state has %zu sketches and no intersection",
                parts.size());
  }
  parts.erase(parts.begin(), part + 1);
  similarity.intersection_ = Intersection::from_parts(std::move(parts));
  return similarity;
}

void Similarity::add(Sketch sketch) {
  const auto is_same = [&sketch](const Sketch& other) { return compare(sketch, other) == 0; };
  if (std::any_of(pair_.begin(), pair_.end(), is_same)) return;
  if (!union_ && pair_.size() < 2) {
    pair_.push_back(std::move(sketch));
    return;
  }
  condense();
  add_to_both(std::move(sketch));
}

void Similarity::merge(Similarity other) {
  for (Sketch& sketch : other.pair_) add(std::move(sketch));
  if (!other.union_) return;
  condense();
  union_->add(*other.union_);
  has_values_ = has_values_ || other.has_values_;
  intersection_.merge(std::move(other.intersection_));
}

void Similarity::condense() {
  if (!union_) union_.emplace();
  for (Sketch& sketch : pair_) add_to_both(std::move(sketch));
  pair_.clear();
}

// At the largest size, a union of exact sketches stays exact for as long as any sketch can.
// Once the index is certain to be 0, the union need not grow.
void Similarity::add_to_both(Sketch sketch) {
  if (has_values_ && intersection_.is_empty()) return;
  has_values_ = has_values_ || !sketch.is_empty();
  if (sketch.form == Form::kExact) {
    union_->add(fold(sketch, Params(Params::kMaxP, Params::kMaxK)));
  } else {
    union_->add(sketch);
  }
  intersection_.add(std::move(sketch));
}

Vector<Sketch> Similarity::parts() const {
  if (!union_) return pair_;
  Vector<Sketch> parts = union_->parts();
  parts.erase(std::remove_if(parts.begin(), parts.end(),
                             [](const Sketch& part) { return part.is_empty(); }),
              parts.end());
  parts.emplace_back();
  for (Sketch& part : intersection_.parts()) parts.push_back(std::move(part));
  return parts;
}

std::optional<double> Similarity::jaccard() const {
  if (!union_) {
    if (pair_.empty()) return std::nullopt;
    return Comparison(Operand(pair_.front()), Operand(pair_.back())).jaccard();
  }
  if (intersection_.is_empty()) return has_values_ ? std::optional(0.0) : std::nullopt;
  const double in_any = count(summary_of(union_->finish()));
  if (in_any == 0) return std::nullopt;
  return std::min(1.0, intersection_.count() / in_any);
}

}  // namespace hll_minhash
