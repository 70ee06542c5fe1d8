// Whether two independent counts of one set agree as well as uniform hashes would make them.
#pragma once

#include "core/base/zone.h"

namespace hll_minhash {

// A count, and the inverse of its relative variance.
struct Measurement {
  double size;
  double precision;
};

// How unlikely the counts' difference is: chance gives a surprise above s less often than 2 e^-s.
double surprise_at(Measurement one, Measurement other);

// A surprise above this proves that the hashes are not uniform. 2 e^-36 is 5 in 10^16.
constexpr double kMostSurprise = 36;

}  // namespace hll_minhash
