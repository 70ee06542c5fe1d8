// A sketch's sample as a uniform draw from its set, to join back to the rows that it came from.
//
// The key that set the threshold is left out: it is there by rule and not by chance, and would make
// a count one key too large. Without it, a sum over the sample divided by the rate is unbiased.
#pragma once

#include "core/estimate/operand.h"

namespace hll_minhash {

// The key that the value with this hash has in every sample.
constexpr Key sample_key_of(Hash hash) { return key_of(position_of(hash)); }

class DrawnSample {
 public:
  // Throws if the operand, which must outlive this, has no sample.
  explicit DrawnSample(const Operand& operand);

  // Ascending.
  [[nodiscard]] KeySpan keys() const { return keys_; }

  // The chance that a member of the set is drawn.
  [[nodiscard]] double rate() const { return sampling_rate(operand_.sample().threshold); }

  // An exact sketch compares whole hashes, and any other their keys.
  [[nodiscard]] bool holds(Hash hash) const;

 private:
  const Operand& operand_;
  KeySpan keys_;
};

}  // namespace hll_minhash
