// Sketches of runs of integers, and set expressions over them, for the tests of the estimates.
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/algebra/similarity.h"
#include "core/estimate/count.h"

namespace hll_minhash::fixtures {

// The sketch of `size` integers from `first`, `step` apart.
inline Sketch run_of(int64_t first, int64_t size, Params params = {}, int64_t step = 1) {
  Accumulator accumulator(params);
  for (int64_t i = 0; i < size; ++i) accumulator.add(hash_integer(first + i * step));
  return accumulator.finish();
}

template <typename State>
State state_of(const std::vector<Sketch>& operands) {
  State state;
  for (const Sketch& operand : operands) state.add(operand);
  return state;
}

inline Sketch in_any(const std::vector<Sketch>& operands) {
  return state_of<Accumulator>(operands).finish();
}

inline Sketch in_all(const std::vector<Sketch>& operands) {
  return state_of<Intersection>(operands).sketch();
}

inline Sketch minus(const Sketch& a, const Sketch& b) { return difference(Operand(a), Operand(b)); }

inline double count_of(const Sketch& sketch) { return count(summary_of(sketch)); }

inline double count_of(const Intersection& all) { return std::round(all.size().estimate); }

inline std::optional<double> index_of(const Similarity& all) {
  const std::optional<Bounded> index = all.jaccard();
  return index ? std::optional(index->estimate) : std::nullopt;
}

inline Interval bounds_of(const Sketch& sketch, double confidence = 0.95) {
  return count_bounds(summary_of(sketch), Confidence(confidence));
}

}  // namespace hll_minhash::fixtures
