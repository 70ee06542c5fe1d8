// Making derived sketches.
#pragma once

#include "core/estimate/bounds.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// What a derived sketch was made from, boiled down to Sketch::origin.
class Origin {
 public:
  explicit Origin(char operation) : hash_(static_cast<Hash>(operation)) {}

  // The caller gives the operands in an order that does not depend on the user's.
  Origin& with(const Sketch& operand);

  [[nodiscard]] Hash hash() const { return hash_; }

 private:
  Hash hash_;
};

// The sketch of a set with this sample, cut to k keys, and this size. k is not 0.
Sketch derived_sketch(Params params, Sample sample, const Bounded& size, const Origin& origin);

// The sizes that a set's own keys allow, at a much higher confidence than the usual two.
Bounded allowed_by(const Sample& sample);

// Each step of an expression errs on the wide side. So that a long one does not add those up, this
// cuts bounds back to allowed_by().
Bounded checked_by_sample(Bounded size, const Sample& sample);

// A digest stands in an aggregate's state for the operands of which only the keys are kept. It is
// a derived sketch with a ceiling of 0, which no result has.
Sketch digest_of(Params params, Sample sample);
bool is_digest(const Sketch& sketch);

}  // namespace hll_minhash
