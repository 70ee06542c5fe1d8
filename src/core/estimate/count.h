// The size of the set behind one sketch, of any form.
#pragma once

#include "core/estimate/bounds.h"
#include "core/estimate/interval.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// Whole numbers, for users.
double count(const SketchSummary& summary);
Interval count_bounds(const SketchSummary& summary, Confidence confidence);

// The same before rounding, for further estimates.
double size_of(const SketchSummary& summary);
Bounded bounded_size_of(const SketchSummary& summary);

}  // namespace hll_minhash
