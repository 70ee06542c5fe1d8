#include "core/estimate/count.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/margin.h"
#include "core/estimate/register_count.h"
#include "core/estimate/uniformity.h"

namespace hll_minhash {

SetSize::SetSize(const SketchSummary& summary)
    : form_(summary.form),
      p_(summary.params.p()),
      keys_(summary.samples),
      known_(form_ == Form::kDerived ? Bounded(summary.derived) : Bounded::exactly(keys_)) {
  if (form_ == Form::kEstimated) estimate_from(summary);
}

// The registers use a hash's low bits and the sample its high bits, so for a given set their
// estimates are independent, and are best weighted by inverse variance.
void SetSize::estimate_from(const SketchSummary& summary) {
  const Params params = summary.params;
  const auto registers = static_cast<double>(params.register_count());
  const double by_registers = register_count(summary.histogram, p_);
  const double by_sample = std::max(keys_ - 1, 1.0) / sampling_rate(summary.threshold);

  // The set has outgrown the exact form, unless it was imported, which leaves it no sample.
  least_ = params.k() == 0 ? registers - summary.histogram[0]
                           : static_cast<double>(params.exact_limit() + 1);
  if (params.k() != 0) {
    // Ranks are whole numbers, which fattens the registers' tails beyond their variance.
    constexpr double kPrecisionPerRegister = 0.8;
    const double larger = std::max({by_sample, by_registers, least_});
    const double precision = has_sample() ? 1 / sample_relative_variance(larger) : params.k();
    surprise_ = surprise_at({by_sample, precision},
                            {std::max(by_registers, 1.0), kPrecisionPerRegister * registers});
  }
  if (surprise_ > kMostSurprise) {
    uneven_ = {by_sample, by_registers};
    keys_ = 0;
    least_ = registers - summary.histogram[0];
  }

  // The weights depend on the size, so the first pass only serves to find them.
  double size = has_sample() ? by_sample : by_registers;
  for (int pass = 0; pass < 2 && has_sample(); ++pass) {
    const double of_sample = sample_relative_variance(std::max(size, least_));
    size = by_sample + (by_registers - by_sample) * of_sample /
                           (of_sample + register_relative_variance(size, p_));
  }
  known_.estimate = std::clamp(size, least_, kMaxCount);
}

// The threshold is the k-th lowest of `size` uniform numbers, and so has a beta distribution.
double SetSize::sample_relative_variance(double size) const {
  return (size - keys_ + 1) / (size * (keys_ - 2));
}

Bounded SetSize::bounded() const {
  if (form_ != Form::kEstimated) return known_;
  const auto variance_at = [this](double size) {
    const double precision = has_sample() ? 1 / sample_relative_variance(size) : 0;
    return size * size / (precision + 1 / register_relative_variance(size, p_));
  };
  return in_order(
      bounds_around(estimate(), least_, Bounded::exactly(kMaxCount), kNormalScores, variance_at));
}

bool SetSize::is_surely_narrow() const {
  return form_ == Form::kExact || (form_ == Form::kEstimated && p_ >= kLeastNarrowP);
}

double count(const SketchSummary& summary) { return std::round(SetSize(summary).estimate()); }

Interval count_bounds(const SketchSummary& summary, Confidence confidence) {
  return rounded(interval_at(SetSize(summary).bounded(), confidence));
}

}  // namespace hll_minhash
