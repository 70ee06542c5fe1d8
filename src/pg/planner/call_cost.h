// Tells the planner what a call costs, by the size of the sketches that it reads.
#pragma once

#include "pg/server/server.h"

extern "C" {
#include "nodes/supportnodes.h"
}

namespace hll_minhash::pg {

// Fills in the request, or returns false to leave the function its declared COST.
bool scale_cost(SupportRequestCost* request);

}  // namespace hll_minhash::pg
