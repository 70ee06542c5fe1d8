// The size of the set behind one sketch, of any form.
#pragma once

#include "core/estimate/bounds.h"
#include "core/estimate/interval.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// Whole numbers, for users.
double count(const Census& census);
Interval count_bounds(const Census& census, Confidence confidence);

// The same before rounding, for further estimates.
double size_of(const Census& census);
Bounded bounded_size_of(const Census& census);

}  // namespace hll_minhash
