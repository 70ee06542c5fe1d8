// How the amounts of a tally's members in an audience are spread. A null `among` is everyone.
#pragma once

#include "core/tally/tally_operand.h"

namespace hll_minhash {

class Distribution {
 public:
  Distribution(const TallyOperand& tally, const Operand* among, Confidence confidence);

  // The least amount that this fraction of the members do not exceed, as percentile_disc() has it.
  // A bound that lies beyond the whole sample is infinite. There is none without a sampled member.
  [[nodiscard]] std::optional<Interval> quantile(double fraction) const;

  // The number of members whose amount is at least `from` and below `to`.
  [[nodiscard]] Interval members_between(double from, double to) const;

 private:
  [[nodiscard]] Share share_of(size_t members) const;

  AudienceSample sample_;  // with the amounts inside in ascending order
  Bounded members_;
  Confidence confidence_;
};

// A histogram's edges must not descend, and none may be NaN.
void check_edges(Span<const double> edges);

}  // namespace hll_minhash
