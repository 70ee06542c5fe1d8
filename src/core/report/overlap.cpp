#include "core/report/overlap.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/two_sketches.h"
#include "core/estimate/comparison.h"
#include "core/estimate/count.h"

namespace hll_minhash {
namespace {

// The count of the union's sketch, kept to what the operands' own counts allow.
double union_count(const Operand& a, const Operand& b, const Comparison& comparison) {
  const double count_a = std::round(a.size());
  const double count_b = std::round(b.size());
  if (comparison.is_exact()) return count_a + count_b - comparison.intersection();
  const Params common = common_params(a, b);
  const auto fitted = [common](const Operand& x) {
    return x.is(Form::kExact) ? fold(x.sketch(), common) : x.sketch();
  };
  return std::clamp(count(summary_of(union_of(fitted(a), fitted(b)))), std::max(count_a, count_b),
                    count_a + count_b);
}

}  // namespace

PairEstimate estimate_pair(const Operand& a, const Operand& b) {
  const Comparison comparison(a, b);
  return {std::round(comparison.intersection()), comparison.jaccard(), comparison.containment_of(a),
          comparison.containment_of(b)};
}

std::optional<Interval> containment_bounds(const Operand& a, const Operand& b,
                                           Confidence confidence) {
  const std::optional<Bounded> share = Comparison(a, b).bounded_containment(a);
  if (!share) return std::nullopt;
  return interval_at(*share, confidence);
}

Overlap overlap(const Operand& a, const Operand& b, Confidence confidence) {
  const Comparison comparison(a, b);
  const std::optional<Bounded> jaccard = comparison.bounded_jaccard();
  return {std::round(a.size()),
          std::round(b.size()),
          union_count(a, b, comparison),
          rounded(interval_at(comparison.bounded_intersection(), confidence)),
          jaccard ? std::optional(interval_at(*jaccard, confidence)) : std::nullopt,
          comparison.containment_of(a),
          comparison.containment_of(b),
          comparison.matches()};
}

}  // namespace hll_minhash
