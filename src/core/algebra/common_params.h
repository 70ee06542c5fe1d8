// The rules on p and k that sketches and tallies share when they are built or united.
#pragma once

#include <tuple>

#include "core/sketch/params.h"

namespace hll_minhash {

// The size of a union of empty operands. The defaults yield to any other, since they are what an
// aggregate over no rows has; the choice must not depend on the order.
inline Params among_empty(Params a, Params b) {
  const auto rank = [](Params x) { return std::tuple(x == Params(), x.p(), x.k()); };
  return rank(a) < rank(b) ? a : b;
}

// For the rows of one group, and for its parts in a parallel plan.
inline void check_same_params(Params before, Params now) {
  if (before != now) {
    throw Error(Fault::kInvalidParameter,
                "p and k must not change within a group: (%d, %u) after (%d, %u)", now.p(), now.k(),
                before.p(), before.k());
  }
}

}  // namespace hll_minhash
