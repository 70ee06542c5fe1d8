#include "core/report/methods.h"

#include <cmath>

#include "core/estimate/comparison.h"
#include "core/estimate/quantiles.h"
#include "core/estimate/register_count.h"

namespace hll_minhash {
namespace {

// What HyperLogLog alone makes of two sets and their union.
struct RegisterCounts {
  RegisterCounts(const Operand& one, const Operand& other) : p(common_params(one, other).p()) {
    Registers registers = one.registers_at(p);
    const Registers others = other.registers_at(p);
    a = register_count(histogram_of(registers), p);
    b = register_count(histogram_of(others), p);
    merge_registers(registers, others);
    either = register_count(histogram_of(registers), p);
  }

  int p;
  double a;
  double b;
  double either;
};

// Pascoe, "HyperLogLog and MinHash" (AdRoll, 2013). The bounds leave out the union's own error.
Interval by_minhash(const Operand& a, const Operand& b, double union_size, Confidence confidence) {
  Sample lowest = sample_of_either(a.sample(), b.sample());
  keep_lowest(lowest, common_params(a, b).k());
  const size_t matches = count_common(lowest.keys, sample_of_both(a.sample(), b.sample()).keys);
  const Interval index = binomial_interval(matches, lowest.keys.size(), confidence);
  return rounded({index.estimate * union_size, index.lower * union_size, index.upper * union_size});
}

// Aggregate Knowledge's method. Its envelope is taken as one standard error.
Interval by_inclusion_exclusion(const RegisterCounts& counts, Confidence confidence) {
  const auto [p, a, b, either] = counts;
  const double estimate = a + b - either;
  const double envelope = 1.04 * std::sqrt(std::ldexp(a * a + b * b + either * either, -p));
  const double margin = normal_score(confidence) * envelope;
  return rounded({estimate, estimate - margin, estimate + margin});
}

}  // namespace

std::array<MethodEstimate, 3> intersection_methods(const Operand& a, const Operand& b,
                                                   Confidence confidence) {
  const Comparison comparison(a, b);
  const Interval calibrated = rounded(interval_at(comparison.bounded_intersection(), confidence));
  std::optional<Interval> minhash;
  std::optional<Interval> inclusion_exclusion;
  if (comparison.is_exact()) {
    minhash = inclusion_exclusion = calibrated;
  } else if (!a.is(Form::kDerived) && !b.is(Form::kDerived)) {
    const RegisterCounts counts(a, b);
    inclusion_exclusion = by_inclusion_exclusion(counts, confidence);
    if (a.has_sample() && b.has_sample()) minhash = by_minhash(a, b, counts.either, confidence);
  }
  return {{{"calibrated", calibrated},
           {"minhash", minhash},
           {"inclusion_exclusion", inclusion_exclusion}}};
}

}  // namespace hll_minhash
