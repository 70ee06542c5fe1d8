// An estimate with its bounds at one confidence, as users see it.
#pragma once

#include "core/base/error.h"

namespace hll_minhash {

struct Interval {
  double estimate;
  double lower;
  double upper;
};

// The chance that an interval holds the truth.
class Confidence {
 public:
  explicit Confidence(double level) : level_(level) {
    if (level > 0 && level < 1) return;
    throw Error(Fault::kInvalidParameter, "confidence must be above 0 and below 1, not %g", level)
        .with_hint("For 95%% bounds, pass 0.95.");
  }

  [[nodiscard]] double level() const { return level_; }

  // The chance of a miss on each side.
  [[nodiscard]] double tail() const { return (1 - level_) / 2; }

 private:
  double level_;
};

}  // namespace hll_minhash
