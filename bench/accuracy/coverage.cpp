// How often bounds hold the truth, and whether they are wider than they need be.
#include "scenarios.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

// 95% and 99% are the criteria. The others test the rule that gives bounds at any confidence.
constexpr std::array<double, 4> kConfidences{0.8, 0.95, 0.99, 0.999};
enum ConfidenceIndex : size_t { kAt80, kAt95, kAt99, kAt999 };

struct CoverageCell {
  const char* family = nullptr;
  Mean truth;
  Errors errors;
  Mean width;  // at 95%
  Mean matches;
  std::array<Rate, kConfidences.size()> covered;

  void add(const Answer& answer) {
    family = answer.family;
    truth.add(answer.truth);
    matches.add(static_cast<double>(answer.matches));
    for (size_t level = 0; level < kConfidences.size(); ++level) {
      Interval interval = interval_at(answer.bounded, Confidence(kConfidences[level]));
      if (!answer.is_ratio) interval = rounded(interval);
      covered[level].add(holds(interval, answer.truth));
      if (level != kAt95) continue;
      errors.add(interval.estimate - answer.truth);
      width.add(interval.upper - interval.lower);
    }
  }

  // Over the width of a normal interval for an error of `rms`.
  [[nodiscard]] double width_ratio(double rms) const {
    return width.value() / (2 * kNormalScores[k95] * rms);
  }
};

void judge(Report& report, const std::vector<Scenario>& scenarios,
           const std::vector<std::vector<CoverageCell>>& cells) {
  Table table = report.table(
      "coverage", "family;scenario;question;truth;bias;rms;width;matches;at80;at95;at99;at999");
  RateCriterion at95("95% bounds hold in at least 93% of trials", 0.93);
  RateCriterion at99("99% bounds hold in at least 98% of trials", 0.98);
  Criterion width("With 100 matches, bounds are at most 1.3 times as wide as the error calls for");
  const Exemption without_error(
      "Equal sets, and an exact set inside another, are estimated without error, but their bounds "
      "must allow for a few values that no key would show. The figure is the width over the truth",
      0.004);
  std::vector<double> ratios;
  for (size_t scenario = 0; scenario < scenarios.size(); ++scenario) {
    for (size_t question = 0; question < cells[scenario].size(); ++question) {
      const CoverageCell& cell = cells[scenario][question];
      const auto& covered = cell.covered;
      table.row(cell.family, scenarios[scenario].name, question, cell.truth.value(),
                cell.errors.bias().value(), cell.errors.rms(), cell.width.value(),
                cell.matches.value(), covered[kAt80].value(), covered[kAt95].value(),
                covered[kAt99].value(), covered[kAt999].value());

      const std::string name =
          text("%s, %s, question %zu", cell.family, scenarios[scenario].name.c_str(), question);
      at95.check(covered[kAt95], name);
      at99.check(covered[kAt99], name);
      if (cell.matches.value() < 100 || cell.width.value() == 0) continue;
      ratios.push_back(cell.width_ratio(cell.errors.rms()));
      width.check(cell.width_ratio(cell.errors.most_rms()) <= 1.3, name,
                  cell.width.value() / cell.truth.value(),
                  cell.errors.rms() == 0 ? &without_error : nullptr);
    }
  }
  std::sort(ratios.begin(), ratios.end());
  report.conclude(at95);
  report.conclude(at99);
  report.conclude(width, text("%.2f times in the median cell", ratios.at(ratios.size() / 2)));
}

void study_coverage(Report& report) {
  const int trials = report.is_quick() ? 150 : 500;
  std::vector<Scenario> scenarios = pair_scenarios(report.is_quick());
  for (Scenario& scenario : expression_scenarios(report.is_quick())) {
    scenarios.push_back(std::move(scenario));
  }

  std::vector<std::vector<CoverageCell>> cells(scenarios.size());
  for (int trial = 0; trial < trials; ++trial) {
    Pieces pieces(trial);
    for (size_t scenario = 0; scenario < scenarios.size(); ++scenario) {
      const std::vector<Answer> answers = scenarios[scenario].answers(pieces);
      cells[scenario].resize(answers.size());
      for (size_t i = 0; i < answers.size(); ++i) cells[scenario][i].add(answers[i]);
    }
    show_progress("coverage", trial, trials);
  }
  judge(report, scenarios, cells);
}

const Registration coverage_study("coverage", study_coverage);

}  // namespace
}  // namespace hll_minhash::accuracy
