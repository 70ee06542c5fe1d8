#include "core/report/funnel.h"

#include <cmath>

#include "core/algebra/intersection.h"
#include "core/report/ceilings.h"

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

struct Step {
  Bounded size;
  Bounded share;  // of the step before, by its keys
};

// A step is best taken as a share of the one before, since the conversion then has only that
// share's error. But a small set's own count can say much more, and so can a superset where the
// step before has no key to test. Then the intersection is used.
Bounded next_size(const Bounded& before, const Share& share, const Bounded& intersection,
                  const Operand& operand) {
  constexpr double kClearlyNarrower = 0.9;
  Bounded size = product(before, share.bounded());
  if (share.trials() == 0 || width_of(intersection) <= kClearlyNarrower * width_of(size)) {
    size = intersection;
  }
  if (share.trials() > 0) size.estimate = std::min(size.estimate, before.estimate);
  if (operand.limits_intersection()) size.estimate = std::min(size.estimate, operand.size());
  return capped(size, std::min(before.ceiling, intersection.ceiling));
}

// A step that no key could test may read less than a later one, which then speaks for it.
Vector<Step> steps_of(const Operands& operands) {
  Vector<Step> steps;
  Intersection so_far;
  Sample keys;
  for (const Operand& operand : operands) {
    so_far.add(operand);
    if (steps.empty()) {
      keys = copy_of(operand.sample());
      steps.push_back({operand.bounded_size(), {}});
      continue;
    }
    Sample kept = sample_of_both(view_of(keys), operand.sample());
    const Share share(kept, keys.keys);
    Bounded size = steps.back().size;
    if (compare(operand.sketch(), (&operand - 1)->sketch()) != 0) {
      size = next_size(size, share, so_far.size(), operand);
    }
    steps.push_back({size, share.bounded()});
    keys = std::move(kept);
  }

  double later = 0;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    later = std::min(std::max(later, step->size.estimate), steps.front().size.estimate);
    step->size.estimate = later;
    step->size = in_order(step->size);
  }
  return steps;
}

}  // namespace

Vector<FunnelRow> funnel(const Operands& operands, Confidence confidence) {
  check_samples(operands, "a funnel");
  const Vector<Step> steps = steps_of(operands);
  Vector<FunnelRow> rows;
  for (const Step& step : steps) {
    host().poll();
    const Interval own = rounded(interval_at(step.size, confidence));
    const Interval last = rows.empty() ? own : rows.back().size;
    FunnelRow row{{own.estimate, std::min(own.lower, last.lower), std::min(own.upper, last.upper)},
                  std::nullopt};
    if (!rows.empty() && last.estimate > 0) {
      const Bounded ratio = ratio_of(step.size, (&step - 1)->size);
      Bounded share = width_of(ratio) < width_of(step.share) ? ratio : step.share;
      share.estimate = own.estimate / last.estimate;
      row.conversion = interval_at(in_order(share), confidence);
    }
    rows.push_back(row);
  }
  return rows;
}

}  // namespace hll_minhash
