#include "core/estimate/uniformity.h"

#include "core/estimate/portable_log.h"

namespace hll_minhash {

// The reciprocal of each count is a mean of exponential terms, as many as its precision. This is
// the exponent of Chernoff's bound on the ratio of two such means.
double surprise_at(Measurement one, Measurement other) {
  const double pooled =
      (one.precision / one.size + other.precision / other.size) / (one.precision + other.precision);
  return one.precision * portable_log(one.size * pooled) +
         other.precision * portable_log(other.size * pooled);
}

}  // namespace hll_minhash
