#include "core/report/funnel.h"

#include <cmath>

#include "core/algebra/intersection.h"

namespace hll_minhash {
namespace {

double width_of(const Bounded& value) { return value.upper[k95] - value.lower[k95]; }

// The share of `before` that `after` makes up, whatever the tie between their errors.
Bounded ratio_of(const Bounded& after, const Bounded& before) {
  const auto share = [](double part, double whole) { return part < whole ? part / whole : 1; };
  Bounded ratio{share(after.estimate, before.estimate), {}, {}, 1};
  for (const Level level : kLevels) {
    ratio.lower[level] = share(after.lower[level], before.upper[level]);
    ratio.upper[level] = share(after.upper[level], before.lower[level]);
  }
  return ratio;
}

// A step is best taken as a share of the one before, since the conversion then has only that
// share's error. But a small set's own count can say much more, and then the intersection is used.
Bounded next_step(const Bounded& before, const Bounded& share, const Bounded& intersection,
                  const Operand& operand) {
  constexpr double kClearlyNarrower = 0.9;
  Bounded step = product(before, share);
  if (width_of(intersection) <= kClearlyNarrower * width_of(step)) step = intersection;
  step.estimate = std::min(step.estimate, before.estimate);
  if (!operand.is(Form::kDerived)) step.estimate = std::min(step.estimate, operand.size());
  return in_order(step);
}

}  // namespace

Vector<FunnelRow> funnel(const Operands& steps, Confidence confidence) {
  check_samples(steps, "a funnel");
  Vector<FunnelRow> rows;
  Intersection so_far;
  Sample keys;
  Bounded size;
  for (const Operand& operand : steps) {
    so_far.add(operand);
    if (rows.empty()) {
      keys = copy_of(operand.sample());
      size = operand.bounded_size();
      rows.push_back({rounded(interval_at(size, confidence)), std::nullopt});
      continue;
    }

    Sample kept = sample_of_both(view_of(keys), operand.sample());
    Bounded share = Share(kept, keys.keys).bounded();
    const Bounded before = size;
    const bool is_repeat = compare(operand.sketch(), (&operand - 1)->sketch()) == 0;
    if (!is_repeat) size = next_step(before, share, so_far.size(), operand);
    keys = std::move(kept);

    const Interval last = rows.back().size;
    const Interval own = rounded(interval_at(size, confidence));
    FunnelRow row{{own.estimate, std::min(own.lower, last.lower), std::min(own.upper, last.upper)},
                  std::nullopt};
    if (last.estimate > 0) {
      const Bounded ratio = ratio_of(size, before);
      if (width_of(ratio) < width_of(share)) share = ratio;
      share.estimate = own.estimate / last.estimate;
      row.conversion = interval_at(in_order(share), confidence);
    }
    rows.push_back(row);
  }
  return rows;
}

}  // namespace hll_minhash
