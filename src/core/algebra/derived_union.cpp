#include "core/algebra/derived_union.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "core/algebra/derived.h"
#include "core/estimate/operand.h"

namespace hll_minhash {
namespace {

// Largest first, and digests last.
bool comes_first(const Sketch& a, const Sketch& b) {
  if (is_digest(a) != is_digest(b)) return is_digest(b);
  if (a.derived.estimate != b.derived.estimate) return a.derived.estimate > b.derived.estimate;
  return compare(a, b) < 0;
}

// As in any union, but an exact operand with k = 0 cannot take the sample away.
Params params_of_union(const Sketch& plain, const Vector<Sketch>& pooled) {
  Params params = pooled.front().params;
  for (const Sketch& sketch : pooled) params = smallest(params, sketch.params);
  if (plain.is_empty()) return params;
  const uint32_t k = plain.params.k() == 0 ? params.k() : plain.params.k();
  return smallest(params, Params(plain.params.p(), k));
}

// The size of what an operand adds to the operands before it, whose keys are `seen`.
Bounded size_beyond(const Operand& operand, const Sample& seen) {
  const Sample fresh = sample_of_first_only(operand.sample(), view_of(seen));
  if (is_digest(operand.sketch())) {
    return size_from_keys(count_drawn(fresh.keys, fresh.threshold), fresh.threshold);
  }
  return product(operand.bounded_size(), Share(fresh, operand.sample().keys, 1).bounded());
}

// Replaces all but the first `whole` sketches by one digest.
void digest_after(size_t whole, Vector<Sketch>& derived) {
  Params params = derived[whole].params;
  Sample keys;
  for (; derived.size() > whole; derived.pop_back()) {
    host().poll();
    params = smallest(params, derived.back().params);
    keys = sample_of_either(view_of(keys), view_of(derived.back().sample));
    keep_lowest(keys, params.k());
  }
  derived.push_back(digest_of(params, std::move(keys)));
}

// Of many operands, those that were kept whole are those whose keys came out lucky, and the digest
// is what that left. Only together are their keys a fair sample. One with many keys owes little to
// luck, so the largest may keep its own count.
Vector<Sketch> without_selection(Vector<Sketch> pooled) {
  constexpr size_t kManyKeys = 30;
  if (pooled.size() > 1 && is_digest(pooled.back())) {
    digest_after(pooled.front().sample.keys.size() >= kManyKeys ? 1 : 0, pooled);
  }
  return pooled;
}

}  // namespace

Vector<Sketch> pool_derived(Vector<Sketch> derived) {
  std::sort(derived.begin(), derived.end(), comes_first);
  const auto same = [](const Sketch& a, const Sketch& b) { return compare(a, b) == 0; };
  derived.erase(std::unique(derived.begin(), derived.end(), same), derived.end());

  size_t whole = 0;
  while (whole < std::min(derived.size(), kPooledWhole) && !is_digest(derived[whole])) ++whole;
  if (whole < derived.size()) digest_after(whole, derived);
  return derived;
}

// Starts from the largest operand, and adds of each other one the share that is new.
Sketch unite_derived(Sketch plain, const Vector<Sketch>& pooled) {
  if (pooled.empty()) return plain;
  if (plain.is_empty() && pooled.size() == 1) return pooled.front();
  const Params params = params_of_union(plain, pooled);

  Origin origin('|');
  for (const Sketch& sketch : pooled) origin.with(sketch);
  if (!plain.is_empty()) origin.with(plain);

  const Vector<Sketch> counted = without_selection(pooled);
  Vector<Operand> operands(counted.begin(), counted.end());
  if (!plain.is_empty()) {
    Operand operand(std::move(plain));
    if (!operand.has_sample()) refuse_without_sample("a union with a derived sketch");
    const auto place = std::find_if(operands.begin(), operands.end(), [&](const Operand& other) {
      return other.size() <= operand.size();
    });
    operands.insert(place, std::move(operand));
  }

  // Operands that come from one sketch all inherit the error of its count.
  const double shared_error =
      1 / std::sqrt(static_cast<double>(params.register_count() + params.k()));
  Sample seen;
  Bounded size;
  for (const Operand& operand : operands) {
    host().poll();
    const bool is_base = &operand == &operands.front() && !is_digest(operand.sketch());
    size = is_base ? operand.bounded_size() : sum(size, size_beyond(operand, seen), shared_error);
    seen = sample_of_either(view_of(seen), operand.sample());
  }

  // An operand with no key to test counts as new, and an intersection with none as empty. The
  // union's own keys stop many such guesses from adding up.
  const Bounded allowed = allowed_by(seen);
  const double plausible = std::clamp(size.estimate, allowed.lower[k95], allowed.upper[k95]);
  size.estimate = std::max({std::min(plausible, size.ceiling), operands.front().size(),
                            pooled.front().derived.estimate});
  size = checked_by_sample(size, seen);
  return derived_sketch(params, std::move(seen), size, origin);
}

}  // namespace hll_minhash
