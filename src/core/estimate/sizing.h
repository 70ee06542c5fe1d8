// The least p and k that promise an accuracy. A request that no allowed size can meet gets an error
// that says what can be reached.
#pragma once

#include <cstdint>

#include "core/estimate/interval.h"

namespace hll_minhash {

// The least k such that, for every sample of k keys or more, the upper binomial quantile of the
// matches is above 0 and within the relative error of their mean. That is the rule behind the
// table in Pascoe's "HyperLogLog and MinHash" (AdRoll, 2013).
uint32_t required_k(double jaccard, double relative_error, Confidence confidence);

// The least p at which the registers alone count within the relative error.
int required_p(double relative_error, Confidence confidence);

}  // namespace hll_minhash
