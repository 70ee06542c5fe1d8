#include "core/estimate/count.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/margin.h"
#include "core/estimate/register_count.h"

namespace hll_minhash {
namespace {

// The registers use a hash's low bits and the sample its high bits, so for a given set their
// estimates are independent, and are best weighted by inverse variance.
class EstimatedSize {
 public:
  explicit EstimatedSize(const SketchSummary& summary)
      : summary_(summary), keys_(summary.samples) {}

  [[nodiscard]] double estimate() const {
    double size = register_count(summary_.histogram, summary_.params.p());
    if (has_sample()) {
      const double by_registers = size;
      const double by_sample = (keys_ - 1) / sampling_rate(summary_.threshold);
      // The weights depend on the size, so the first pass only serves to find them.
      size = by_sample;
      for (int pass = 0; pass < 2; ++pass) {
        const double of_sample = sample_relative_variance(std::max(size, least()));
        size =
            by_sample + (by_registers - by_sample) * of_sample / (of_sample + of_registers(size));
      }
    }
    return std::clamp(size, least(), kMaxCount);
  }

  [[nodiscard]] double variance_at(double size) const {
    const double precision = has_sample() ? 1 / sample_relative_variance(size) : 0;
    return size * size / (precision + 1 / of_registers(size));
  }

  // The set has outgrown the exact form, unless it was imported, which leaves it no sample.
  [[nodiscard]] double least() const {
    const Params params = summary_.params;
    return static_cast<double>(params.k() == 0 ? params.register_count() - summary_.histogram[0]
                                               : params.exact_limit() + 1);
  }

 private:
  [[nodiscard]] bool has_sample() const { return keys_ > 2; }

  [[nodiscard]] double of_registers(double size) const {
    return register_relative_variance(size, summary_.params.p());
  }

  // The threshold is the k-th lowest of `size` uniform numbers, and so has a beta distribution.
  [[nodiscard]] double sample_relative_variance(double size) const {
    return (size - keys_ + 1) / (size * (keys_ - 2));
  }

  const SketchSummary& summary_;
  double keys_;
};

}  // namespace

double size_of(const SketchSummary& summary) {
  if (summary.form == Form::kExact) return summary.samples;
  if (summary.form == Form::kDerived) return summary.derived.estimate;
  return EstimatedSize(summary).estimate();
}

Bounded bounded_size_of(const SketchSummary& summary) {
  if (summary.form == Form::kExact) return Bounded::exactly(summary.samples);
  if (summary.form == Form::kDerived) return summary.derived;
  const EstimatedSize size(summary);
  return in_order(bounds_around(size.estimate(), size.least(), Bounded::exactly(kMaxCount),
                                kNormalScores,
                                [&size](double truth) { return size.variance_at(truth); }));
}

double count(const SketchSummary& summary) { return std::round(size_of(summary)); }

Interval count_bounds(const SketchSummary& summary, Confidence confidence) {
  return rounded(interval_at(bounded_size_of(summary), confidence));
}

}  // namespace hll_minhash
