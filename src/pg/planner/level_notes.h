// What the extension remembers of one level of a query while it is planned. The planner's own
// structures have no field for that before PostgreSQL 19.
#pragma once

#include "pg/server/server.h"

extern "C" {
#include "nodes/pathnodes.h"
#include "utils/hsearch.h"
}

namespace hll_minhash::pg {

struct LevelNotes {
  bool has_offered_order;              // see index_order.h
  std::optional<bool> keeps_spelling;  // see spelling.h
  HTAB* measured_tables;               // see call_cost.h; only the top level has them
};

// Whether there is a query. The server also simplifies and costs expressions that belong to none.
inline bool is_query_level(const PlannerInfo* root) {
  return root != nullptr && root->parse != nullptr && root->planner_cxt != nullptr;
}

// The notes start empty, and last as long as the planner's memory.
LevelNotes& notes_on(const PlannerInfo* root);

// Null if there are none yet.
const LevelNotes* find_notes(const PlannerInfo* root) noexcept;

}  // namespace hll_minhash::pg
