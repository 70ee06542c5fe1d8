// The planner's support function. It keeps the names that released catalogs give it.
#include "pg/server/server.h"

#include "pg/planner/call_cost.h"
#include "pg/planner/spelling.h"

namespace hll_minhash::pg {

SQL_FUNCTION(hll_minhash_cost_support) {
  auto* request = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (IsA(request, SupportRequestSimplify)) {
    const SupportRequestSimplify* simplify = castNode(SupportRequestSimplify, request);
    PG_RETURN_POINTER(as_operator(simplify->root, simplify->fcall));
  }
  const bool is_costed =
      IsA(request, SupportRequestCost) && scale_cost(castNode(SupportRequestCost, request));
  PG_RETURN_POINTER(is_costed ? request : nullptr);
}

SQL_FUNCTION(hll_minhash_count_support) { return hll_minhash_cost_support(fcinfo); }

}  // namespace hll_minhash::pg
