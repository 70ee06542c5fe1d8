#include "pair_trial.h"

#include <cmath>

#include "core/algebra/two_sketches.h"
#include "core/estimate/quantiles.h"
#include "core/report/methods.h"

namespace hll_minhash::accuracy {

PairTrial::PairTrial(int trial, const std::vector<Shape>& shapes, Params largest) {
  Sizes shared;
  Sizes own;
  for (const Shape& shape : shapes) {
    shared.insert({shape.both, shape.b});
    own.insert(shape.a - shape.both);
  }
  shared_ = snapshots({trial, 2}, shared, largest);
  own_ = snapshots({trial, 3}, own, largest);
}

void PairTrial::fold_to(Params params) {
  for (Snapshots* stream : {&shared_, &own_}) {
    for (auto& [size, sketch] : *stream) sketch = fold(std::move(sketch), params);
  }
}

Outcome PairTrial::outcome(const Shape& shape) const {
  const Operand a(union_of(shared_.at(shape.both), own_.at(shape.a - shape.both)));
  const Operand b(shared_.at(shape.b));
  const Confidence confidence(0.95);
  const auto methods = intersection_methods(a, b, confidence);

  Outcome outcome{{}, methods[kCalibrated].interval.value(), 0, false};
  for (size_t method = 0; method < methods.size(); ++method) {
    outcome.estimates[method] = methods[method].interval.value().estimate;
  }
  const Sample both = sample_of_both(a.sample(), b.sample());
  outcome.estimates[kTheta] = std::round(
      static_cast<double>(count_drawn(both.keys, both.threshold)) / sampling_rate(both.threshold));

  Sample lowest = sample_of_either(a.sample(), b.sample());
  keep_lowest(lowest, b.sketch().params.k());
  outcome.minhash_index =
      Share(sample_of_both(view_of(both), view_of(lowest)), lowest.keys).estimate();

  const Interval by_registers = methods[kInclusionExclusion].interval.value();
  const double envelope = (by_registers.upper - by_registers.estimate) / normal_score(confidence);
  outcome.is_in_envelope = std::abs(by_registers.estimate - shape.truth()) <= envelope;
  return outcome;
}

}  // namespace hll_minhash::accuracy
