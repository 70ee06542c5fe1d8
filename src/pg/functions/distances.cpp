// The operators that the index orders by. They give no notices.
#include "pg/server.h"

#include "core/search/distance.h"
#include "pg/operand_cache.h"
#include "pg/rows.h"

namespace hll_minhash::pg {
namespace {

Datum distance_of_arguments(FunctionCallInfo fcinfo, Metric metric) {
  const std::optional<double> found = in_core([&] {
    const OperandPair operands = operand_arguments(fcinfo);
    return distance(metric, operands.a, operands.b);
  });
  return float8_or_null(fcinfo, found);
}

}  // namespace

SQL_FUNCTION(hll_minhash_jaccard_distance) {
  return distance_of_arguments(fcinfo, Metric::kJaccard);
}

SQL_FUNCTION(hll_minhash_negative_intersection) {
  return distance_of_arguments(fcinfo, Metric::kIntersection);
}

SQL_FUNCTION(hll_minhash_affinity_distance) {
  return distance_of_arguments(fcinfo, Metric::kAffinity);
}

}  // namespace hll_minhash::pg
