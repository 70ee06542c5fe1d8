// The union and the intersection of just two sketches, as || and & give them.
#pragma once

#include "core/algebra/accumulator.h"
#include "core/estimate/operand.h"

namespace hll_minhash {

Sketch union_of(const Sketch& a, const Sketch& b);

// The union before it is finished, for a caller that adds more or asks for the operands' sizes.
Accumulator accumulator_of(const Sketch& a, const Sketch& b);

Sketch intersection_of(const Operand& a, const Operand& b);

}  // namespace hll_minhash
