// Valid sketches for the fuzzers to start from, and valid changes to them.
#pragma once

#include <random>

#include "core/sketch/sketch.h"

namespace hll_minhash::fuzz {

using Random = std::mt19937_64;

// Small sketches of every form, most of which overlap.
const Vector<Sketch>& examples();

// Changes one part of a sketch, and keeps it valid. Mutating its bytes seldom does: the lengths,
// the threshold and the packed keys must all agree.
void mutate(Sketch& sketch, Random& random);

}  // namespace hll_minhash::fuzz
