// The three distances that a search can order by. The best match has the lowest.
#pragma once

#include <optional>

#include "core/estimate/operand.h"

namespace hll_minhash {

enum class Metric {
  kJaccard,       // <%>  1 minus the Jaccard index
  kIntersection,  // <#>  minus the size of the intersection
  kAffinity,      // <@>  1 minus the lower 95% bound of the share of the row that is in the query
};

// None where the metric divides by the size of an empty set.
std::optional<double> distance(Metric metric, const Operand& row, const Operand& query);

}  // namespace hll_minhash
