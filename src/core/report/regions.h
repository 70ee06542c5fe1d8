// The regions of a Venn diagram, estimated by splitting them with one set after another.
#pragma once

#include "core/report/key_index.h"

namespace hll_minhash {

// A bit for each operand.
using Members = uint64_t;

// The values that are in just these operands.
struct Region {
  Members members;
  double size;
  Bounded bounds;  // around an estimate of their own, which the size may differ from a little
};

// With `keep_empty`, regions that count nothing are listed too. There are at most
// 64 operands, which have samples. Their order does not change the result.
Vector<Region> split_into_regions(const Operands& operands, const KeyIndex& index, bool keep_empty);

}  // namespace hll_minhash
