// The reach curve: the union's size as the set that adds most is taken at each step.
#pragma once

#include "core/report/key_index.h"

namespace hll_minhash {

struct ReachRow {
  size_t operand;
  double added;    // the rise in the estimate, and at most the set's count
  Interval reach;  // never below that of the step before
};

// Of sets that add alike, the earliest operand is taken. The last reach is held as total.h says, as
// far as the sets' own counts allow.
Vector<ReachRow> reach_curve(const Operands& operands, Confidence confidence);

}  // namespace hll_minhash
