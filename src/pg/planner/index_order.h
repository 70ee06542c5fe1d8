// An index may change which rows ORDER BY distance LIMIT n returns, and nothing else.
//
// The planner takes an index's order to be exact. It would group, rank and merge by ours, and give
// wrong answers when a row comes late. So only a query level that asks for a top n of its own is
// offered the order, and the rows that pass its LIMIT are sorted before anything else sees them.
#pragma once

#include "pg/server/server.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace hll_minhash::pg {

// Adds the planner hook that does that sorting. Call it once.
void install_top_n_sort();

// Returns whether the path is a search for such a top n. Any other path is left with no order.
bool offer_order(PlannerInfo* root, IndexPath* path);

}  // namespace hll_minhash::pg
