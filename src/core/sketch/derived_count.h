// What a derived sketch remembers of its size, having no registers to count from.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.h"
#include "core/sketch/bounded.h"

namespace hll_minhash {

struct DerivedCount : Bounded {
  // The stored form: IEEE doubles, in this order, which is ascending.
  using Fields = std::array<double, 6>;

  [[nodiscard]] Fields fields() const {
    return {lower[k99], lower[k95], estimate, upper[k95], upper[k99], ceiling};
  }

  static DerivedCount from_fields(const Fields& fields) {
    for (const double field : fields) {
      if (std::isnan(field) || std::signbit(field) || field > kMaxCount) {
        throw Error(Fault::kInvalidBytes, "derived sketch holds %g where a count belongs", field);
      }
    }
    if (!std::is_sorted(fields.begin(), fields.end())) {
      throw Error(Fault::kInvalidBytes, "derived sketch's count and bounds are out of order");
    }
    return {{fields[2], {fields[1], fields[0]}, {fields[3], fields[4]}, fields[5]}};
  }
};

}  // namespace hll_minhash
