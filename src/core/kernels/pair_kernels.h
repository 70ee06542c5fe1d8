// Vector loops over two sets' registers at once, chosen at run time like the others.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/span.h"

namespace hll_minhash::kernels {

// The pairs (a[i], b[i]) whose higher value is some rank, by which of the two has it.
struct Leaders {
  size_t only_a = 0;
  size_t only_b = 0;
  size_t both = 0;
};

// a and b have the same size.
Leaders count_leaders(ByteSpan a, ByteSpan b, uint8_t rank);

}  // namespace hll_minhash::kernels
