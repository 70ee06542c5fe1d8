#include "core/algebra/derived_union.h"

#include <algorithm>
#include <utility>

#include "core/algebra/derived.h"

namespace hll_minhash {
namespace {

// Likely the largest first, and digests last.
bool comes_first(const Sketch& a, const Sketch& b) {
  const auto rank = [](const Sketch& x) {
    const Standing standing = standing_of(summary_of(x), x.derived.estimate, x.origin);
    return std::pair(!is_digest(x), standing.log_size + standing.head_start);
  };
  return rank(a) != rank(b) ? rank(a) > rank(b) : compare(a, b) < 0;
}

// As in any union, but an exact operand with k = 0 cannot take the sample away.
Params params_of_union(const Sketch& plain, const Vector<Sketch>& pooled) {
  Params params = pooled.front().params;
  for (const Sketch& sketch : pooled) params = smallest(params, sketch.params);
  if (plain.is_empty()) return params;
  const uint32_t k = plain.params.k() == 0 ? params.k() : plain.params.k();
  return smallest(params, Params(plain.params.p(), k));
}

// Each operand that may be the largest gives an estimate: its own count, plus the keys that it
// lacks over the sampling rate. None errs more than the keys alone do, so neither does their mean,
// however their errors are related and however often it is taken again. The weights are the upper
// bounds, which owe less to luck than the counts do.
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

Vector<Sketch> pool_derived(Vector<Sketch> derived) {
  std::sort(derived.begin(), derived.end(), comes_first);
  const auto same = [](const Sketch& a, const Sketch& b) { return compare(a, b) == 0; };
  derived.erase(std::unique(derived.begin(), derived.end(), same), derived.end());

  size_t whole = 0;
  while (whole < std::min(derived.size(), kPooledWhole) && !is_digest(derived[whole])) ++whole;
  if (whole == derived.size()) return derived;

  Params params = derived[whole].params;
  Sample keys;
  for (; derived.size() > whole; derived.pop_back()) {
    host().poll();
    params = smallest(params, derived.back().params);
    keys = sample_of_either(view_of(keys), view_of(derived.back().sample));
    keep_lowest(keys, params.k());
  }
  derived.push_back(digest_of(params, std::move(keys)));
  return derived;
}

Sketch unite_derived(Sketch plain, const Vector<Sketch>& pooled) {
  if (pooled.empty()) return plain;
  if (plain.is_empty() && pooled.size() == 1) return pooled.front();
  const Params params = params_of_union(plain, pooled);

  Origin origin('|');
  Sample all;
  Vector<Operand> whole;
  double ceiling = 0;
  for (const Sketch& sketch : pooled) {
    host().poll();
    origin.with(sketch);
    all = sample_of_either(view_of(all), view_of(sketch.sample));
    ceiling += is_digest(sketch) ? kMaxCount : sketch.derived.ceiling;
    if (!is_digest(sketch)) whole.emplace_back(sketch);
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
  // A lucky key can count for more than the operands can hold. Cutting that off would bias a long
  // union of small derived sets downwards, so there it stays, with bounds that show the doubt.
  size.estimate =
      std::max(pooled.size() == 1 ? std::min(size.estimate, ceiling) : size.estimate, least);
  for (double& lower : size.lower) lower = std::min(lower, ceiling);
  size.ceiling = size.estimate <= ceiling ? ceiling : kMaxCount;
  size = no_wider_than_keys(size, view_of(all));
  return derived_sketch(params, std::move(all), size, origin);
}

}  // namespace hll_minhash
