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
  similarity.read_condensed(std::move(parts));
  return similarity;
}

Similarity Similarity::from_later_parts(Vector<Sketch> parts) {
  Similarity similarity;
  similarity.read_condensed(std::move(parts));
  similarity.has_values_ = true;
  return similarity;
}

void Similarity::read_condensed(Vector<Sketch> parts) {
  condense();
  auto part = parts.begin();
  for (; part != parts.end() && !part->is_empty(); ++part) union_->add(*part);
  has_values_ = part != parts.begin();
  if (parts.end() - part < 2) {
    throw Error(Fault::kInvalidBytes, "Jaccard state has %zu sketches and no intersection",
                parts.size());
  }
  parts.erase(parts.begin(), part + 1);
  intersection_ = Intersection::from_parts(std::move(parts));
}

void Similarity::add(Operand operand) {
  const auto is_same = [&operand](const Operand& other) {
    return compare(operand.sketch(), other.sketch()) == 0;
  };
  if (std::any_of(pair_.begin(), pair_.end(), is_same)) return;
  if (!union_ && pair_.size() < 2) {
    pair_.push_back(std::move(operand));
    return;
  }
  condense();
  add_to_both(std::move(operand));
}

void Similarity::merge(Similarity other) {
  for (Operand& operand : other.pair_) add(std::move(operand));
  if (!other.union_) return;
  condense();
  union_->add(*other.union_);
  has_values_ = has_values_ || other.has_values_;
  intersection_.merge(std::move(other.intersection_));
}

void Similarity::condense() {
  if (!union_) union_.emplace();
  for (Operand& operand : pair_) add_to_both(std::move(operand));
  pair_.clear();
}

// At the largest size, a union of exact sketches stays exact for as long as any sketch can.
// Once the index is certain to be 0, the union need not grow.
void Similarity::add_to_both(Operand operand) {
  const Sketch& sketch = operand.sketch();
  if (has_values_ && intersection_.is_empty()) return;
  has_values_ = has_values_ || !sketch.is_empty();
  if (sketch.form == Form::kExact) {
    union_->add(fold(sketch, Params(Params::kMaxP, Params::kMaxK)));
  } else {
    union_->add(sketch);
  }
  intersection_.add(std::move(operand));
}

Vector<Sketch> Similarity::parts() const {
  Vector<Sketch> parts;
  for (const Operand& operand : pair_) parts.push_back(operand.sketch());
  if (!union_) return parts;
  parts = union_->parts();
  parts.erase(std::remove_if(parts.begin(), parts.end(),
                             [](const Sketch& part) { return part.is_empty(); }),
              parts.end());
  parts.emplace_back();
  for (Sketch& part : intersection_.parts()) parts.push_back(std::move(part));
  return parts;
}

std::optional<Bounded> Similarity::jaccard() const {
  if (!union_) {
    if (pair_.empty()) return std::nullopt;
    return Comparison(pair_.front(), pair_.back()).bounded_jaccard();
  }
  if (intersection_.is_empty()) return has_values_ ? std::optional(Bounded()) : std::nullopt;
  const double in_any = count(summary_of(union_->finish()));
  if (in_any == 0) return std::nullopt;

  // The union's error is left out of the bounds: it is the smaller, and partly cancels.
  const Bounded in_all = intersection_.size();
  const auto share = [in_any](double size) { return std::min(1.0, std::round(size) / in_any); };
  return Bounded{share(in_all.estimate),
                 {share(in_all.lower[k95]), share(in_all.lower[k99])},
                 {share(in_all.upper[k95]), share(in_all.upper[k99])},
                 1};
}

}  // namespace hll_minhash
