// The planner sees #, ||, & and - as operators, even where their functions were written.
//
// The server simplifies two expressions before it compares them: a query's with an index's, a
// partition key's or a statistic's, and one index's with another's. So they match in any spelling.
// What is stored, and so what is dumped, stays as it was written.
//
// The distances are left alone: only their operators may be answered by the approximate index.
#pragma once

#include "pg/server/server.h"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace hll_minhash::pg {

// The call as an operator, or null to leave it as written. `root` may be null.
Expr* as_operator(PlannerInfo* root, const FuncExpr* call);

}  // namespace hll_minhash::pg
