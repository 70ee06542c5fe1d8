// Shrinks many sampled shares toward their pooled share, by as much as chance explains their
// spread. The highest of them is then no longer high by luck.
//
// This is parametric empirical Bayes (Morris, 1983), with the variance between the true shares by
// the method of moments (DerSimonian and Laird, 1986).
#pragma once

#include "core/base/span.h"

namespace hll_minhash {

struct SampledShare {
  double share;
  double trials;  // as many as give a binomial share this one's error; above 0
  double whole;   // what it is a share of; above 0
};

// The sum of the parts, share times whole, stays as it is.
void shrink_to_pool(Span<SampledShare> shares);

}  // namespace hll_minhash
