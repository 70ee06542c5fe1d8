// The bounds of a stratum's size, carried through the splits that divide it.
#pragma once

#include "core/report/strata.h"

namespace hll_minhash {

// One minus a share.
Bounded complement_of(const Bounded& share);

// Serves between one Strata::split_by() and the move that follows it.
class BoundsSplitter {
 public:
  explicit BoundsSplitter(const Strata& strata) : strata_(strata) {}

  // Leaves in `size` the bounds of what is outside the set, and returns those of what is inside.
  Bounded split(Strata::Number stratum, Bounded& size);

  // The same for a share that is known from more than the keys.
  static Bounded split(const Bounded& share, Bounded& size);

 private:
  // Of many strata, most have a key or two, and share the same few bounds.
  static constexpr size_t kFewKeys = 8;
  const Bounded& bounds_of(const Share& share);

  const Strata& strata_;
  std::array<std::optional<Bounded>, kFewKeys * kFewKeys> known_;
};

}  // namespace hll_minhash
