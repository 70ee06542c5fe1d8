// Making derived sketches.
#pragma once

#include "core/algebra/digest.h"
#include "core/estimate/operand.h"

namespace hll_minhash {

// What a derived sketch was made from, hashed into Sketch::origin.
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

// An aggregate keeps whole only a few large operands, or a few small ones. Choosing by estimates
// alone would favour those with the largest errors. So it ranks them by the logarithm of their
// sizes, moved by a fixed pseudo-random jitter of about four times their relative error.
struct SelectionRank {
  double log_size;
  double jitter;
};

SelectionRank selection_rank(const SketchSummary& summary, double size, Hash origin);

}  // namespace hll_minhash
