#include "core/estimate/uniformity.h"

#include <cmath>

namespace hll_minhash {
namespace {

// The natural logarithm, by arithmetic that gives the same bits on every machine.
double portable_log(double x) {
  double scale = 2;
  for (; x > 1.1 || x < 0.9; scale *= 2) x = std::sqrt(x);
  const double u = (x - 1) / (x + 1);
  const double u2 = u * u;
  return scale * u * (1 + u2 * (1.0 / 3 + u2 * (1.0 / 5 + u2 * (1.0 / 7 + u2 / 9))));
}

}  // namespace

// The reciprocal of each count is a mean of exponential terms, as many as its precision. This is
// the exponent of Chernoff's bound on the ratio of two such means.
double surprise_at(Measurement one, Measurement other) {
  const double pooled =
      (one.precision / one.size + other.precision / other.size) / (one.precision + other.precision);
  return one.precision * portable_log(one.size * pooled) +
         other.precision * portable_log(other.size * pooled);
}

}  // namespace hll_minhash
