#include "core/report/split_bounds.h"

namespace hll_minhash {

Bounded complement_of(const Bounded& share) {
  Bounded rest{1 - share.estimate, {}, {}, 1};
  for (const Level level : kLevels) {
    rest.lower[level] = 1 - share.upper[level];
    rest.upper[level] = 1 - share.lower[level];
  }
  return rest;
}

const Bounded& BoundsSplitter::bounds_of(const Share& share) {
  const bool is_few = share.trials() > 0 && share.trials() < kFewKeys;
  std::optional<Bounded>& known = known_[is_few ? share.trials() * kFewKeys + share.hits() : 0];
  if (!is_few || !known) known = share.bounded();
  return *known;
}

Bounded BoundsSplitter::split(Strata::Number stratum, Bounded& size) {
  const Share share = strata_.share_of(stratum);
  if (!strata_.is_exact()) return split(bounds_of(share), size);
  const auto inside = static_cast<double>(share.hits());
  size = Bounded::exactly(size.estimate - inside);
  return Bounded::exactly(inside);
}

Bounded BoundsSplitter::split(const Bounded& share, Bounded& size) {
  return product(std::exchange(size, product(size, complement_of(share))), share);
}

}  // namespace hll_minhash
