#include "core/algebra/digest.h"

#include <utility>

namespace hll_minhash {
namespace {

Sketch part_of(Params params, const Sample& sample, Hash origin) {
  Sketch part;
  part.params = params;
  part.form = Form::kDerived;
  part.sample = sample;
  part.origin = origin;
  return part;
}

}  // namespace

bool is_digest(const Sketch& part) {
  return part.form == Form::kDerived && part.derived.ceiling == 0;
}

Sketch UnionDigest::to_part() const { return part_of(params, sample, 0); }

IntersectionDigest IntersectionDigest::from_part(Sketch part) {
  return {part.params, std::move(part.sample), part.origin};
}

Sketch IntersectionDigest::to_part() const { return part_of(params, sample, least_count); }

// The ceiling is stored with every bit flipped, which puts it above every count.
bool SupersetDigest::is_in(const Sketch& part) {
  return part.origin > static_cast<Hash>(kLargestInDigest);
}

SupersetDigest SupersetDigest::from_part(Sketch part) {
  return {std::move(part.sample), static_cast<double>(~part.origin)};
}

Sketch SupersetDigest::to_part() const {
  return part_of({Params::kMinP, kKeys}, sample, ~static_cast<Hash>(ceiling));
}

}  // namespace hll_minhash
