// The questions whose bounds the coverage study checks.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/estimate/bounds.h"
#include "sets.h"

namespace hll_minhash::accuracy {

struct Answer {
  const char* family;
  Bounded bounded;
  double truth;
  bool is_ratio = false;
  size_t matches = 0;  // set only where the width of the bounds is to be checked
};

// Gives the same questions' answers, in the same order, in every trial.
struct Scenario {
  std::string name;
  std::function<std::vector<Answer>(Pieces&)> answers;
};

// Counts, and the intersection, Jaccard index and differences of two sets.
std::vector<Scenario> pair_scenarios(bool is_quick);

// Three to ten sets, nested expressions, and unions of derived sketches.
std::vector<Scenario> expression_scenarios(bool is_quick);

}  // namespace hll_minhash::accuracy
