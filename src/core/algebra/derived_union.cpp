#include "core/algebra/derived_union.h"

#include <algorithm>
#include <utility>

#include "core/algebra/derived.h"

namespace hll_minhash {
namespace {

// Likely the largest first.
bool comes_first(const Sketch& a, const Sketch& b) {
  const auto rank_of = [](const Sketch& x) {
    const SelectionRank rank = selection_rank(summary_of(x), x.derived.estimate, x.origin);
    return rank.log_size + rank.jitter;
  };
  return rank_of(a) != rank_of(b) ? rank_of(a) > rank_of(b) : compare(a, b) < 0;
}

// As in any union, but an exact operand with k = 0 cannot take the sample away.
Params params_of_union(const Sketch& plain, const DerivedPool& pool) {
  Params params = pool.others ? pool.others->params : pool.whole.front().params;
  for (const Sketch& sketch : pool.whole) params = smallest(params, sketch.params);
  if (plain.is_empty()) return params;
  const uint32_t k = plain.params.k() == 0 ? params.k() : plain.params.k();
  return smallest(params, Params(plain.params.p(), k));
}

// Each operand that may be the largest gives an estimate: its own count, plus the keys that it
// lacks over the sampling rate. None errs more than the keys alone do, so neither does their mean,
// however their errors are related and however often it is taken again. The weights are the upper
// bounds, which depend less on the sampling error than the counts do.
Bounded size_of_union(const Vector<Operand>& whole, const Sample& all) {
  double surely = 0;
  for (const Operand& operand : whole) surely = std::max(surely, operand.bounded_size().lower[k95]);

  const size_t drawn = count_drawn(all.keys, all.threshold);
  BoundedMean mean(size_from_keys(drawn, all.threshold));
  for (const Operand& operand : whole) {
    const Bounded own = operand.bounded_size();
    if (own.upper[k95] <= surely && own.lower[k95] < surely) continue;
    const size_t lacking = drawn - count_drawn(operand.sample().keys, all.threshold);
    mean.add(sum(own, size_from_keys(lacking, all.threshold)), own.upper[k95]);
  }
  Bounded size = mean.value();
  size.estimate = std::max(size.estimate, surely);
  return size;
}

}  // namespace

std::optional<Sketch> keep_whole_if_large(Vector<Sketch>& whole, Sketch derived) {
  if (is_digest(derived)) return derived;
  const auto place = std::lower_bound(whole.begin(), whole.end(), derived, comes_first);
  if (place != whole.end() && compare(*place, derived) == 0) return std::nullopt;
  whole.insert(place, std::move(derived));
  if (whole.size() <= kPooledWhole) return std::nullopt;
  Sketch displaced = std::move(whole.back());
  whole.pop_back();
  return displaced;
}

DerivedPool DerivedPool::from_parts(Vector<Sketch> parts) {
  DerivedPool pool;
  for (Sketch& part : parts) pool.add(std::move(part));
  return pool;
}

void DerivedPool::add(Sketch derived) {
  host().poll();
  std::optional<Sketch> other = keep_whole_if_large(whole, std::move(derived));
  if (!other) return;
  others = !others ? UnionDigest{other->params, std::move(other->sample)}
                   : UnionDigest{smallest(others->params, other->params),
                                 sample_of_either(view_of(others->sample), view_of(other->sample))};
  keep_lowest(others->sample, others->params.k());
}

Vector<Sketch> DerivedPool::parts() const {
  Vector<Sketch> parts = whole;
  if (others) parts.push_back(others->to_part());
  return parts;
}

Sketch unite_derived(Sketch plain, const DerivedPool& pool, std::optional<uint32_t> k) {
  const size_t parts = pool.whole.size() + (pool.others ? 1 : 0);
  if (parts == 0) return plain;
  Params params = params_of_union(plain, pool);
  if (k) params = {params.p(), *k};
  if (plain.is_empty() && parts == 1) return fold(std::move(pool.parts().front()), params);

  Origin origin('|');
  Sample all;
  Vector<Operand> whole;
  double ceiling = 0;
  for (const Sketch& sketch : pool.whole) {
    host().poll();
    origin.with(sketch);
    all = sample_of_either(view_of(all), view_of(sketch.sample));
    ceiling += sketch.derived.ceiling;
    whole.emplace_back(sketch);
  }
  if (pool.others) {
    origin.with(pool.others->to_part());
    all = sample_of_either(view_of(all), view_of(pool.others->sample));
    ceiling += kMaxCount;
  }
  double least = 0;
  if (!plain.is_empty()) {
    origin.with(plain);
    const Operand& operand = whole.emplace_back(std::move(plain));
    if (!operand.has_sample()) refuse_without_sample("a union with a derived sketch");
    all = sample_of_either(view_of(all), operand.sample());
    least = operand.size();
    ceiling += operand.is(Form::kExact) ? least : kMaxCount;
  }

  Bounded size = size_of_union(whole, all);
  // One sampled key can stand for more values than the operands can hold. Cutting that off would
  // bias a long union of small derived sets downwards, so there it stays, with wide bounds.
  size.estimate = std::max(parts == 1 ? std::min(size.estimate, ceiling) : size.estimate, least);
  for (double& lower : size.lower) lower = std::min(lower, ceiling);
  size.ceiling = size.estimate <= ceiling ? ceiling : kMaxCount;
  size = no_wider_than_keys(size, view_of(all));
  return derived_sketch(params, std::move(all), size, origin);
}

}  // namespace hll_minhash
