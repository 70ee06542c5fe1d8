// The order of a reach curve: at each step, the set that adds most by its keys.
#pragma once

#include "core/report/key_index.h"

namespace hll_minhash {

struct Choice {
  size_t operand;
  double gain;            // exact if all the operands are
  double selection_bias;  // how much of the gain may be the error that made it win
};

// Of sets that add alike, the earliest operand is taken.
Vector<Choice> greedy_order(const Operands& operands, const KeyIndex& index);

}  // namespace hll_minhash
