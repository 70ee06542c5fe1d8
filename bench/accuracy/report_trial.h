// Asks every report about a population in many trials, and keeps score of the answers.
#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>

#include "audiences.h"
#include "report.h"
#include "tallies.h"

namespace hll_minhash::accuracy {

enum class Figure {
  kRegion,
  kFrequency,
  kAtLeast,
  kStep,
  kConversion,
  kIntersection,
  kReach,
  kAdded
};

// One number of one report, over the trials.
struct ReportCell {
  Comparative errors;  // beside the theta rule's
  Mean truth;
  Mean keys;
  Rate covered;
  Rate agrees;             // it is within the 95% bounds of the expression for the same set
  Rate close;              // it is within a quarter of the truth
  std::set<Hash> choices;  // of a reach curve: the ways in which trials came to this step

  // A bias as a share of the RMS error is at most 1, however bad, so a cap is put on this instead.
  [[nodiscard]] double bias_in_theta_errors() const {
    return std::abs(errors.ours().bias().value()) / truth.value() * std::sqrt(keys.value());
  }
};

// One population in one setting, over the trials.
struct ReportScores {
  std::map<std::pair<Figure, size_t>, ReportCell> cells;
  std::map<size_t, Mean> reach_lost;  // by step: the share of the true greedy order's reach
  std::map<std::string, Rate> total_in_union;  // by report: within the precise union's 95% bounds
};

// What must hold in every trial.
struct ReportLaws {
  Criterion sums{"Reports: every table keeps its sums and its order"};
  Criterion totals{
      "Reports: with registers of one p, a total is within the precise union's bounds"};
  Criterion ceilings{"Reports: no estimate or bound passes a ceiling"};
};

ReportScores score_reports(const Population& population, const Setting& setting, int trials,
                           ReportLaws& laws);

}  // namespace hll_minhash::accuracy
