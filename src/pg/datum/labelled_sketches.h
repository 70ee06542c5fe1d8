// An array of labels and one of sketches, as the reports take them. For use outside in_core().
#pragma once

#include "pg/server/server.h"

#include "pg/datum/arguments.h"

namespace hll_minhash::pg {

struct LabelledSketches {
  Elements labels;
  Elements sketches;
  size_t* by_label;  // their places, in an order that does not depend on the user's
};

// Arguments `first` and `first + 1`.
LabelledSketches labelled_arguments(FunctionCallInfo fcinfo, int first, ArrayLimit limit);

// The labels' places in byte order. Refuses a NULL, and a repeat with this hint.
size_t* checked_order(const Elements& labels, const char* hint);

}  // namespace hll_minhash::pg
