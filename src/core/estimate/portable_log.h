// The natural logarithm, by arithmetic that gives the same bits on every machine.
#pragma once

#include <cmath>

#include "core/base/zone.h"

namespace hll_minhash {

// For a finite x above 0. Its relative error is under 10^-13.
inline double portable_log(double x) {
  double scale = 2;
  for (; x > 1.1 || x < 0.9; scale *= 2) x = std::sqrt(x);
  const double u = (x - 1) / (x + 1);
  const double u2 = u * u;
  return scale * u * (1 + u2 * (1.0 / 3 + u2 * (1.0 / 5 + u2 * (1.0 / 7 + u2 / 9))));
}

}  // namespace hll_minhash
