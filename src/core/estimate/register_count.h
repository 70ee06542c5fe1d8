// The size of one set from its registers alone.
#pragma once

#include "core/estimate/uniformity.h"
#include "core/sketch/registers.h"

namespace hll_minhash {

// Ertl's improved estimator (arXiv 1702.01284), less its bias of order 2^-p. At most kMaxCount.
double register_count(const Histogram& histogram, int p);

// The variance of that estimate for a set of this size, over the square of the size.
double register_relative_variance(double size, int p);

// A count from the highest eighth of the registers in use. One value in 2^r has a rank above r, and
// so few seldom share a register, so this holds even where some registers get more values than
// others. It errs about three times as much as register_count().
Measurement top_ranks(const Histogram& histogram);

// The registers' Poisson model: a register stays at rank r or below with chance exp(-load / 2^r),
// where the load is values a register.

// 1 - exp(-mean), by arithmetic that gives the same bits on every machine.
double chance_of_any(double mean);

// chance_of_any(2 * mean) from chance_of_any(mean): the step from one rank to the next lower.
constexpr double chance_at_double(double chance) { return chance * (2 - chance); }

// The last rank worth telling from those above it, which under 1 in 256 registers reach.
int last_useful_rank(double size, int p);

}  // namespace hll_minhash
