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

Sketch digest_of(Params params, Sample sample) {
  return derived_sketch(params, std::move(sample), Bounded(), Origin(0));
}

bool is_digest(const Sketch& sketch) {
  return sketch.form == Form::kDerived && sketch.derived.ceiling == 0;
}

// With an exponential head start, a lucky error tilts the odds alike among any number of operands.
Standing standing_of(const SketchSummary& summary, double size, Hash origin) {
  Standing standing{portable_log(size + 1), 0};
  if (summary.form == Form::kExact) return standing;

  Hash identity = origin ^ summary.threshold;
  double evidence = summary.samples;
  for (const uint32_t registers : summary.histogram) {
    identity = identity * 31 + registers;
    evidence += registers;
  }
  const auto draw = static_cast<double>(hash_integer(static_cast<int64_t>(identity)) | 1);
  standing.head_start = -portable_log(draw * 0x1p-64) * 4 / std::sqrt(evidence + 16);
  return standing;
}

}  // namespace hll_minhash
