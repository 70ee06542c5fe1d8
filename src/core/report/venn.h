// The Venn table: how many values are in just these sets, for each combination of them.
#pragma once

#include "core/report/regions.h"

namespace hll_minhash {

constexpr size_t kMostVennSets = 64;

// Up to this many sets, the combinations that count nothing are listed too.
constexpr size_t kMostSetsListedInFull = 6;

struct VennRow {
  Members members;
  Interval size;
};

// Largest first. The rows of each set add up to within that set's own 95% bounds, and their
// total is held as total.h says, where the two agree.
Vector<VennRow> venn(const Operands& operands, Confidence confidence);

}  // namespace hll_minhash
