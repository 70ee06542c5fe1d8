#include "core/algebra/derived.h"

#include <algorithm>
#include <utility>

#include "core/estimate/sample_count.h"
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

Bounded allowed_by(const Sample& sample) {
  constexpr PerLevel kStrictScores{kNormalScores[k95] + 1, kNormalScores[k99] + 1};
  return size_from_keys(count_drawn(sample.keys, sample.threshold), sample.threshold,
                        kStrictScores);
}

Bounded checked_by_sample(Bounded size, const Sample& sample) {
  const Bounded allowed = allowed_by(sample);
  for (const Level level : kLevels) {
    size.lower[level] = std::max(size.lower[level], allowed.lower[level]);
  }
  return at_most(size, allowed);
}

Sketch digest_of(Params params, Sample sample) {
  return derived_sketch(params, std::move(sample), Bounded(), Origin(0));
}

bool is_digest(const Sketch& sketch) {
  return sketch.form == Form::kDerived && sketch.derived.ceiling == 0;
}

}  // namespace hll_minhash
