// How many values are in exactly so many of the operands, or in that many or more.
#pragma once

#include "core/report/key_index.h"

namespace hll_minhash {

struct FrequencyRow {
  Interval exactly;
  Interval at_least;
};

// A row for each number of operands from 1. The rows add up to a total that is held as
// total.h says.
Vector<FrequencyRow> frequency(const Operands& operands, Confidence confidence);

// The sketch of the values in `times` operands or more. For 1 it is their union, and else it has
// the count of the table.
Sketch at_least(int64_t times, const Operands& operands);

}  // namespace hll_minhash
