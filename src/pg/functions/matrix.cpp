// hll_minhash_overlap_matrix: every pair of a list, each sketch decoded and each pair estimated
// once.
#include "pg/server.h"

#include "core/report/overlap.h"
#include "pg/arguments.h"
#include "pg/doubts.h"
#include "pg/operand_cache.h"
#include "pg/rows.h"

namespace hll_minhash::pg {
namespace {

// A million rows, which take some seconds, from sketches that are all in memory at once.
constexpr ArrayLimit kMatrixLimit{1000, "Compare more sketches in a self-join."};

// Where the estimate of sketches a and b is kept, for a >= b.
size_t place_of(size_t a, size_t b) { return a * (a + 1) / 2 + b; }

// A pair with a NULL sketch has no estimate.
void estimate_pairs(FunctionCallInfo fcinfo, const Elements& sketches,
                    std::optional<PairEstimate>* estimates) {
  Vector<std::optional<Operand>> operands(sketches.values.size(), std::nullopt);
  for (size_t a = 0; a < operands.size(); ++a) {
    if (!sketches.nulls[a]) operands[a].emplace(read_operand(fcinfo, sketches.values[a]));
    for (size_t b = 0; b <= a; ++b) {
      host().poll();
      auto* estimate = new (&estimates[place_of(a, b)]) std::optional<PairEstimate>();
      if (!operands[a] || !operands[b]) continue;
      const Comparison pair(*operands[a], *operands[b]);
      *estimate = {checked_intersection(fcinfo, pair), checked_jaccard(fcinfo, pair),
                   pair.containment_of(*operands[a]), pair.containment_of(*operands[b])};
    }
  }
}

}  // namespace

SQL_FUNCTION(hll_minhash_overlap_matrix) {
  const Elements labels = array_argument(fcinfo, 0, kMatrixLimit);
  const Elements sketches = array_argument(fcinfo, 1, kMatrixLimit);
  const size_t count = sketches.values.size();
  check_label_for_each(labels, sketches);

  auto* estimates = static_cast<std::optional<PairEstimate>*>(
      palloc(place_of(count, 0) * sizeof(std::optional<PairEstimate>)));
  in_core([&] { estimate_pairs(fcinfo, sketches, estimates); });

  RowSet rows(fcinfo);
  for (size_t a = 0; a < count; ++a) {
    for (size_t b = 0; b < count; ++b) {
      const auto& estimate = estimates[place_of(std::max(a, b), std::min(a, b))];
      const PairEstimate pair = estimate.value_or(PairEstimate{});
      rows.add({{labels.values[a], labels.nulls[a]},
                {labels.values[b], labels.nulls[b]},
                number(estimate ? std::optional(pair.intersection) : std::nullopt),
                number(pair.jaccard),
                number(a >= b ? pair.a_in_b : pair.b_in_a)});
    }
  }
  return 0;
}

}  // namespace hll_minhash::pg
