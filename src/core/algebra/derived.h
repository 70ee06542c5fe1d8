// Making derived sketches.
#pragma once

#include "core/estimate/operand.h"

namespace hll_minhash {

// What a derived sketch was made from, boiled down to Sketch::origin.
class Origin {
 public:
  explicit Origin(char operation, int64_t argument = 0)
      : hash_(static_cast<Hash>(operation + (argument << 8))) {}

  // The caller gives the operands in an order that does not depend on the user's.
  Origin& with(const Sketch& operand);

  [[nodiscard]] Hash hash() const { return hash_; }

 private:
  Hash hash_;
};

// The sketch of a set with this sample, cut to k keys, and this size. k is not 0.
Sketch derived_sketch(Params params, Sample sample, const Bounded& size, const Origin& origin);

// A digest stands in an aggregate's state for the operands of which only the keys are kept. It is
// a derived sketch with a ceiling of 0, which no result has.
Sketch digest_of(Params params, Sample sample);
bool is_digest(const Sketch& sketch);

// An aggregate keeps whole only a few large operands, or a few small ones. Choosing by estimates
// alone would choose the luckiest. So it ranks them by the logarithm of their sizes, and gives
// each a fixed, random head start of about four times its relative error.
struct Standing {
  double log_size;
  double head_start;
};

Standing standing_of(const SketchSummary& summary, double size, Hash origin);

}  // namespace hll_minhash
