// The sketch of the values for which a formula is true.
#pragma once

#include "core/report/formula.h"
#include "core/report/key_index.h"

namespace hll_minhash {

// The formula's sets are numbers of operands, and it names them all. A formula with only ORs gives
// their precise union. Any other is exact if they all are, and else derived. It has the largest k.
//
// The order and grouping of a run do not change the result. ANDing the formula with a new set,
// whose count is above that of each of its own, never raises its count.
Sketch evaluate(const Formula& formula, const Operands& operands);

}  // namespace hll_minhash
