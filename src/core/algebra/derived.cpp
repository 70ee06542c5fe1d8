#include "core/algebra/derived.h"

#include <cmath>
#include <utility>

#include "core/estimate/portable_log.h"
#include "core/format/format.h"

namespace hll_minhash {

Origin& Origin::with(const Sketch& operand) {
  hash_ = hash_integer(static_cast<int64_t>(hash_)) ^ hash_bytes(encode(operand));
  return *this;
}

Sketch derived_sketch(Params params, Sample sample, const Bounded& size, const Origin& origin) {
  Sketch sketch;
  sketch.params = params;
  sketch.form = Form::kDerived;
  sketch.sample = std::move(sample);
  keep_lowest(sketch.sample, params.k());
  sketch.derived = {size};
  sketch.origin = origin.hash();
  return sketch;
}

// With an exponential jitter, an error in the estimate changes the odds of being chosen by the same
// factor among any number of operands.
SelectionRank selection_rank(const SketchSummary& summary, double size, Hash origin) {
  SelectionRank rank{portable_log(size + 1), 0};
  if (summary.form == Form::kExact) return rank;

  Hash identity = origin ^ summary.threshold;
  double evidence = summary.samples;
  for (const uint32_t registers : summary.histogram) {
    identity = identity * 31 + registers;
    evidence += registers;
  }
  const auto draw = static_cast<double>(hash_integer(static_cast<int64_t>(identity)) | 1);
  rank.jitter = -portable_log(draw * 0x1p-64) * 4 / std::sqrt(evidence + 16);
  return rank;
}

}  // namespace hll_minhash
