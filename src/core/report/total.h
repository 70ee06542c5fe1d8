// A table's total is within the 95% bounds of the count of its sets' precise union. That count has
// an error of its own, so the total is left alone unless it is outside them.
//
// The rule is for sets that have registers, all at one p. A coarser sketch or a derived one lowers
// the union's precision, and would move the rows of sets that are known better.
#pragma once

#include <optional>

#include "core/report/key_index.h"

namespace hll_minhash {

// The count of the precise union, without the work of building it. There is none where the rule
// does not apply, or where all sets are exact.
std::optional<Bounded> size_of_union(const Operands& operands, const KeyIndex& index);

// The number nearest to this total that keeps the rule.
double within_union(double total, const Operands& operands, const KeyIndex& index);

}  // namespace hll_minhash
