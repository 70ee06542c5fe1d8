// The total and the mean of the amounts of a tally's members in an audience.
#pragma once

#include "core/tally/tally_operand.h"

namespace hll_minhash {

struct AudienceTotal {
  double members = 0;  // a whole number
  Interval total{};
  std::optional<Interval> mean;  // the total over the members, if there are any
};

// A null `among` is everyone.
AudienceTotal total_in(const TallyOperand& tally, const Operand* among, Confidence confidence);

}  // namespace hll_minhash
