// The sum of each member's smaller amount in two tallies, over the sum of its larger.
#pragma once

#include "core/tally/tally_operand.h"

namespace hll_minhash {

// A member of only one tally counts 0 in the other. There is no index if every amount is 0. The
// bounds are rough, and serve only to tell a guess. Throws on a negative amount or total.
std::optional<Bounded> weighted_jaccard(const TallyOperand& a, const TallyOperand& b);

}  // namespace hll_minhash
