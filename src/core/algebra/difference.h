// The sketch of the values that are in one set and not in another.
#pragma once

#include "core/estimate/operand.h"

namespace hll_minhash {

// Exact if both are. Equal sketches can come from slightly different sets, so their difference
// counts 0 but keeps an upper bound.
Sketch difference(const Operand& a, const Operand& b);

}  // namespace hll_minhash
