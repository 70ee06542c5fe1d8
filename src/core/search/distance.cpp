#include "core/search/distance.h"

#include "core/report/overlap.h"

namespace hll_minhash {

std::optional<double> distance(Metric metric, const Operand& row, const Operand& query) {
  switch (metric) {
    case Metric::kJaccard:
      if (const auto jaccard = estimate_pair(row, query).jaccard) return 1 - *jaccard;
      break;
    case Metric::kIntersection:
      return 0 - estimate_pair(row, query).intersection;  // a plain minus would give -0
    case Metric::kAffinity:
      if (const auto share = containment_bounds(row, query, Confidence(0.95))) {
        return 1 - share->lower;
      }
      break;
  }
  return std::nullopt;
}

}  // namespace hll_minhash
