#include "core/estimate/count.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/margin.h"
#include "core/estimate/register_count.h"

namespace hll_minhash {
namespace {

template <typename Variance>
Bounded bounded_count(double size, double least, Variance variance_at) {
  return in_order(bounds_around(std::clamp(size, least, kMaxCount), least,
                                Bounded::exactly(kMaxCount), kNormalScores, variance_at));
}

// Registers that go unused make a count too low. A narrow import's top ranks may be cut off, so
// their being low proves nothing.
double surprise_of_top_ranks(const Histogram& histogram, Measurement by_registers) {
  const Measurement top = top_ranks(histogram);
  return top.size > by_registers.size ? surprise_at(top, by_registers) : 0;
}

Bounded covering(Bounded value, const Bounded& other) {
  for (const Level level : kLevels) {
    value.lower[level] = std::min(value.lower[level], other.lower[level]);
    value.upper[level] = std::max(value.upper[level], other.upper[level]);
  }
  return value;
}

}  // namespace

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

  // Ranks are whole numbers, which fattens the registers' tails beyond their variance.
  constexpr double kPrecisionPerRegister = 0.8;
  const Measurement of_registers{std::max(by_registers, 1.0), kPrecisionPerRegister * registers};
  const double larger = std::max({by_sample, by_registers, least_});
  const Measurement of_keys{by_sample,
                            has_sample() ? 1 / sample_relative_variance(larger) : params.k()};
  surprise_ = params.k() != 0 ? surprise_at(of_keys, of_registers)
                              : surprise_of_top_ranks(summary.histogram, of_registers);
  if (surprise_ > kMostSurprise || summary.imbalance > kMostImbalance) {
    uneven_ = diagnose(summary, of_keys, of_registers);
    known_ = count_uneven(summary);
    return;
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

Bounded SetSize::count_uneven(const SketchSummary& summary) const {
  const auto by_sample = [this] {
    return bounded_count(uneven_->by_sample, least_, [this](double size) {
      return size * size * (has_sample() ? sample_relative_variance(size) : 1);
    });
  };
  if (uneven_->trusted == Trusted::kSample) return by_sample();

  const auto in_use = static_cast<double>(summary.params.register_count() - summary.histogram[0]);
  Bounded by_registers;
  if (uneven_->trusted == Trusted::kNeither) {
    const Measurement top = top_ranks(summary.histogram);
    by_registers = bounded_count(top.size, in_use,
                                 [top](double size) { return size * top.size / top.precision; });
  } else {
    by_registers = bounded_count(uneven_->by_registers, in_use, [this](double size) {
      return size * size * register_relative_variance(size, p_);
    });
  }
  return uneven_->may_be_sample_count ? covering(by_registers, by_sample()) : by_registers;
}

// The threshold is the k-th lowest of `size` uniform numbers, and so has a beta distribution.
double SetSize::sample_relative_variance(double size) const {
  return (size - keys_ + 1) / (size * (keys_ - 2));
}

Bounded SetSize::bounded() const {
  if (form_ != Form::kEstimated || uneven_) return known_;
  const auto variance_at = [this](double size) {
    const double precision = has_sample() ? 1 / sample_relative_variance(size) : 0;
    return size * size / (precision + 1 / register_relative_variance(size, p_));
  };
  return bounded_count(estimate(), least_, variance_at);
}

bool SetSize::is_surely_narrow() const {
  return form_ == Form::kExact || (form_ == Form::kEstimated && p_ >= kLeastNarrowP);
}

double count(const SketchSummary& summary) { return std::round(SetSize(summary).estimate()); }

Interval count_bounds(const SketchSummary& summary, Confidence confidence) {
  return rounded(interval_at(SetSize(summary).bounded(), confidence));
}

}  // namespace hll_minhash
