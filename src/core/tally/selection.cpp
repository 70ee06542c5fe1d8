#include "core/tally/selection.h"

#include <cmath>

#include "core/algebra/derived.h"
#include "core/estimate/comparison.h"

namespace hll_minhash {
namespace {

template <typename IsWanted>
Vector<uint64_t> select(Span<const uint64_t> members, IsWanted is_wanted) {
  Vector<uint64_t> selected(members.size());
  size_t count = 0;
  for (size_t i = 0; i < members.size(); ++i) {
    selected[count] = members[i];
    count += static_cast<size_t>(is_wanted(i));
  }
  selected.resize(count);
  return selected;
}

// The part of a set of this size that has `part` among its `trials` keys. The origin takes in the
// part's keys, since tallies with the same members may have different amounts.
Sketch derived_part(Params params, Sample part, size_t trials, const Bounded& size, Origin origin) {
  const Share share(part.keys.size(), trials, part.threshold, 0);
  Sketch sketch = derived_sketch(params, std::move(part), product(size, share.bounded()), origin);
  sketch.origin = origin.with(sketch).hash();
  return sketch;
}

}  // namespace

AmountRange::AmountRange(double at_least, double at_most) : at_least_(at_least), at_most_(at_most) {
  if (std::isnan(at_least) || std::isnan(at_most)) {
    throw Error(Fault::kInvalidParameter, "%s must not be NaN",
                std::isnan(at_least) ? "at_least" : "at_most");
  }
}

Sketch members_in_range(const TallyOperand& tally, AmountRange range) {
  const Operand& all = tally.members();
  const Params params = all.sketch().params;
  if (range.is_unlimited()) return all.sketch();
  if (range.is_empty()) return sketch_of({}, params);
  if (!all.has_sample()) refuse_without_sample("a range of amounts");

  const Span<const Amount> amounts = tally.amounts();
  const auto is_in_range = [&](size_t i) { return range.holds(amounts[i].to_double()); };
  if (all.is(Form::kExact)) return sketch_of(select(all.sketch().positions, is_in_range), params);

  const auto [threshold, keys] = all.sample();
  return derived_part(params, {threshold, select(keys, is_in_range)}, keys.size(),
                      all.bounded_size(), Origin('['));
}

Sketch followed_by(const TallyOperand& a, const TallyOperand& b, double within) {
  if (std::isnan(within) || within < 0) {
    throw Error(Fault::kInvalidParameter, "within must be 0 or more, not %g", within)
        .with_hint("To ask for the opposite order, swap the two tallies.");
  }
  const Operand& first = a.members();
  const Operand& second = b.members();
  if (first.sketch().is_empty() || second.sketch().is_empty() || within == 0) {
    return sketch_of({}, first.sketch().params);
  }

  const Join join(first, second, "comparing the amounts of two tallies");
  const Span<const Amount> earlier = a.amounts_in(join);
  const Span<const Amount> later = b.amounts_in(join);
  Vector<uint64_t> followed = select(join.members, [&](size_t i) {
    if (join.places[i] == Join::kAbsent) return false;
    const double delay = (later[join.places[i]] - earlier[i]).to_double();
    return delay > 0 && delay <= within;
  });
  if (join.is_exact) return sketch_of(std::move(followed), first.sketch().params);

  const Comparison both(first, second);
  return derived_part(common_params(first, second), {join.threshold, std::move(followed)},
                      both.matches(), both.bounded_intersection(), Origin('>'));
}

}  // namespace hll_minhash
