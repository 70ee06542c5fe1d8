// The quantiles that bounds need, from Boost.Math. No stored value or point estimate uses them.
#pragma once

#include <cstddef>

#include "core/estimate/interval.h"

namespace hll_minhash {

// The standard deviations of a normal distribution that a two-sided interval spans on each side.
double normal_score(Confidence confidence);

// The same for Student's distribution with so many degrees of freedom, and the chance that it is
// further from 0 than `score`. Both keep 32 bits, since the last ones depend on the C library.
double student_score(Confidence confidence, double freedom);
double student_tails(double score, double freedom);

// The share of hits in at least one trial, with Clopper and Pearson's exact bounds.
Interval binomial_interval(size_t hits, size_t trials, Confidence confidence);

}  // namespace hll_minhash
