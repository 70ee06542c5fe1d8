#include "core/report/drawn_sample.h"

#include <algorithm>

namespace hll_minhash {
namespace {

KeySpan drawn_keys(const Operand& operand) {
  if (!operand.has_sample() || operand.trusts(Trusted::kNeither)) {
    throw Error(Fault::kUnsupported, "sketch has no sample, because %s",
                operand.uneven_hashes() ? "its hashes are not uniform" : "its k is 0")
        .with_hint("Build the sketch from the values themselves, with k of %u or more.",
                   Params::kMinK);
  }
  const auto [threshold, keys] = operand.sample();
  return threshold == kMaxKey ? keys : keys.first(count_drawn(keys, threshold));
}

}  // namespace

DrawnSample::DrawnSample(const Operand& operand) : operand_(operand), keys_(drawn_keys(operand)) {}

bool DrawnSample::holds(Hash hash) const {
  if (operand_.is(Form::kExact)) {
    const Vector<Position>& members = operand_.sketch().positions;
    return std::binary_search(members.begin(), members.end(), position_of(hash));
  }
  return std::binary_search(keys_.begin(), keys_.end(), sample_key_of(hash));
}

}  // namespace hll_minhash
