// Bare numbers: counts, ratios, and the distances that the index orders by.
#include "pg/server/server.h"

#include "core/algebra/intersection.h"
#include "core/algebra/similarity.h"
#include "core/search/distance.h"
#include "pg/call/doubts.h"
#include "pg/call/lazy_sketch.h"
#include "pg/call/operand_cache.h"
#include "pg/datum/rows.h"
#include "pg/datum/sketch_datum.h"
#include "pg/datum/state_array.h"

namespace hll_minhash::pg {
namespace {

std::optional<double> checked_index(FunctionCallInfo fcinfo, const Similarity& all) {
  const std::optional<Bounded> index = all.jaccard();
  if (!index) return std::nullopt;
  check_for_guess(fcinfo, Measure::kJaccard, [&] { return index; });
  return index->estimate;
}

Datum distance_of_arguments(FunctionCallInfo fcinfo, Metric metric) {
  const std::optional<double> found = in_core([&] {
    const OperandPair operands = operand_arguments(fcinfo);
    return distance(metric, operands.a, operands.b);
  });
  return float8_or_null(fcinfo, found);
}

}  // namespace

SQL_FUNCTION(hll_minhash_cardinality) {
  PG_RETURN_FLOAT8(in_core([&] {
    const std::optional<double> count = count_if_lazy(fcinfo);
    return count ? *count : checked_count(fcinfo, read_summary(PG_GETARG_DATUM(0)));
  }));
}

SQL_FUNCTION(hll_minhash_intersection_cardinality) {
  PG_RETURN_FLOAT8(with_operands(fcinfo, [&](const Operand& a, const Operand& b) {
    return checked_intersection(fcinfo, Comparison(a, b));
  }));
}

SQL_FUNCTION(hll_minhash_intersection_cardinality_variadic) {
  return float8_or_null(fcinfo, of_operands<Intersection>(fcinfo, [&](const Intersection& all) {
                          const Bounded size = all.size();
                          check_for_guess(fcinfo, Measure::kCount,
                                          [&] { return std::optional(size); });
                          return std::round(size.estimate);
                        }));
}

SQL_FUNCTION(hll_minhash_jaccard) {
  const auto jaccard = [&](const Operand& a, const Operand& b) {
    return checked_jaccard(fcinfo, Comparison(a, b));
  };
  return float8_or_null(fcinfo, with_operands(fcinfo, jaccard));
}

SQL_FUNCTION(hll_minhash_jaccard_variadic) {
  const auto index = [&](const Similarity& all) { return checked_index(fcinfo, all); };
  return float8_or_null(fcinfo, of_operands<Similarity>(fcinfo, index));
}

// An exact union is kept in parts of falling size, and a row rewrites only the small ones.
SQL_FUNCTION(hll_minhash_jaccard_step) {
  const StateArray state(fcinfo, 0);
  return in_core([&] {
    const size_t kept = state.count_bulky_parts();
    Similarity all = kept == 0 ? Similarity::from_parts(state.parts_from(0))
                               : Similarity::from_later_parts(state.parts_from(kept));
    all.add(read_operand(fcinfo, PG_GETARG_DATUM(1)));
    return state.with_parts_from(kept, all.parts());
  });
}

SQL_FUNCTION(hll_minhash_jaccard_combine) { return combine_parts<Similarity>(fcinfo); }

SQL_FUNCTION(hll_minhash_jaccard_final) {
  const StateArray state(fcinfo, 0);
  return float8_or_null(fcinfo, in_core([&] {
                          return checked_index(fcinfo, Similarity::from_parts(state.parts_from(0)));
                        }));
}

SQL_FUNCTION(hll_minhash_containment) {
  const auto share = [&](const Operand& a, const Operand& b) {
    return checked_containment(fcinfo, Comparison(a, b), a);
  };
  return float8_or_null(fcinfo, with_operands(fcinfo, share));
}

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
