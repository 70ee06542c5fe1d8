// The Venn, frequency, funnel and reach tables: their bias, errors, bounds, sums and ceilings.
#include "report_trial.h"
#include "studies.h"

namespace hll_minhash::accuracy {
namespace {

const char* name_of(Figure figure) {
  constexpr std::array<const char*, 8> kNames{
      "Venn",   "Frequency",          "Frequency, at least",
      "Funnel", "Funnel, conversion", "Intersection of many",
      "Reach",  "Reach, added"};
  return kNames.at(static_cast<size_t>(figure));
}

bool is_of_reach(Figure figure) { return figure == Figure::kReach || figure == Figure::kAdded; }

bool adds_up_to_union(Figure figure) {
  return is_of_reach(figure) || figure == Figure::kFrequency || figure == Figure::kAtLeast;
}

double ratio_of(const Comparative& errors) {
  return errors.theirs().rms() > 0 ? errors.ours().rms() / errors.theirs().rms() : 0;
}

const Exemption forced_sum("A table adds up to the union's count, and has its error", 9.8);

// A criterion, and the highest figure that any cell showed.
struct Limit {
  explicit Limit(const char* text) : criterion(text) {}

  void check(double figure, bool is_met, const std::string& cell, bool known_limit = false) {
    criterion.check(is_met, cell, figure, known_limit ? &forced_sum : nullptr);
    worst = std::max(worst, figure);
  }

  Criterion criterion;
  double worst = 0;
};

class Study {
 public:
  explicit Study(Report& report)
      : report_(report),
        table_(report.table("reports",
                            "report;setting;population;number;trials;truth;keys;bias;rms;theta;"
                            "covered;agrees;union_ratio;ends_at_union")) {}

  ReportScores run(const Population& population, const Setting& setting, int trials);
  void run_month(const Setting& setting, int trials);
  void run_funnels(const Setting& setting, int trials);
  void conclude();

 private:
  void judge_error(Figure figure, const ReportCell& cell, const ReportScores& scores,
                   const std::string& where, bool is_mixed);

  Report& report_;
  Table table_;
  ReportLaws laws_;
  Criterion covered_{"Reports: 95% bounds hold in at least 93% of trials"};
  Criterion agrees_{"Reports: within the 95% bounds of the operators in at least 93% of trials"};
  Rate all_covered_;
  Rate all_agree_;
  Limit bias_{"Venn, frequency, funnel, intersection: bias under a quarter of the RMS error"};
  Limit bias_of_reach_{"Reach: the same"};
  Limit error_{"Venn, funnel, intersection: RMS error at most 1.1 times the theta rule's"};
  Limit error_with_sums_{"Frequency and reach: the same"};
};

ReportScores Study::run(const Population& population, const Setting& setting, int trials) {
  const std::string name = text("%s at %s", population.name.c_str(), setting.name);
  ReportScores scores;
  for (int trial = 0; trial < trials; ++trial) {
    score_reports({trial, population, setting}, name, scores, laws_);
    if (!report_.is_quick()) show_progress(name.c_str(), trial, trials);
  }

  for (const auto& [question, cell] : scores.cells) {
    const auto [figure, number] = question;
    const std::string where = text("%s, %s %zu", name.c_str(), name_of(figure), number);
    const auto judge = [&where](const Rate& rate, Criterion& criterion, Rate& all, bool excused) {
      if (rate.trials() == 0) return -1.0;
      criterion.check(rate.most() >= 0.93, where, 1 - rate.value(), excused ? &forced_sum : nullptr);
      all.merge(rate);
      return rate.value();
    };

    // Two causes of disagreement are known, and published as misses: a table must add up to the
    // union's count, and the operators also read the registers, which can say more than a few keys.
    // Unless the sketches are of mixed sizes, neither explains more than a third of the trials.
    const bool may_disagree = (adds_up_to_union(figure) || cell.keys.value() < 30) &&
                              (setting.sizes.size() > 1 || cell.agrees.value() >= 2.0 / 3);
    const Errors& ours = cell.errors.ours();
    table_.row(name_of(figure), setting.name, population.name, number, cell.keys.count(),
               cell.truth.value(), cell.keys.value(), ours.bias().value(), ours.rms(),
               cell.errors.theirs().rms(), judge(cell.covered, covered_, all_covered_, false),
               judge(cell.agrees, agrees_, all_agree_, may_disagree), ratio_of(scores.in_any),
               scores.reach_ends_at_union.value());
    if (cell.keys.value() >= 30 && cell.keys.count() >= 30)
      judge_error(figure, cell, scores, where, setting.sizes.size() > 1);
  }
  return scores;
}

// No estimator can meet the criteria in three cases. The best of near-equal sets is a lucky one. A
// curve that its sets' counts limit can only fall short. And a table that adds up to the union's
// count has that count's error, so it is then held to be no worse off than the union.
//
// With sketches of mixed sizes, the coarsest count also limits a reach curve and an intersection.
// Those misses are published too.
void Study::judge_error(Figure figure, const ReportCell& cell, const ReportScores& scores,
                        const std::string& where, bool is_mixed) {
  const Errors& ours = cell.errors.ours();
  if (ours.rms() == 0) return;
  const double bias = std::abs(ours.bias().value());
  const bool is_unbiased = bias - ours.bias().noise() < ours.rms() / 4;
  if (is_of_reach(figure)) {
    const bool is_forced = cell.choices.size() > 1 || scores.reach_ends_at_union.value() < 1;
    bias_of_reach_.check(bias / ours.rms(), is_unbiased, where, is_forced || is_mixed);
  } else {
    // A frequency at its ceiling is all but exact, and scaling to the union can only lower it.
    const bool is_at_ceiling = adds_up_to_union(figure) && ratio_of(cell.errors) < 0.1;
    bias_.check(bias / ours.rms(), is_unbiased, where,
                is_at_ceiling || (is_mixed && figure == Figure::kIntersection));
  }

  const bool is_precise = cell.errors.may_be_within_a_tenth();
  if (adds_up_to_union(figure)) {
    const double of_union = ratio_of(scores.in_any);
    const bool is_forced =
        of_union > 1 && ours.least_rms() <= 1.1 * of_union * cell.errors.theirs().most_rms();
    error_with_sums_.check(ratio_of(cell.errors), is_precise, where,
                           is_forced || (is_mixed && is_of_reach(figure)));
  } else {
    error_.check(ratio_of(cell.errors), is_precise, where);
  }
}

void Study::run_month(const Setting& setting, int trials) {
  Limit limit("28 days of 10,000: `added` has at most 1.5 times the theta rule's error");
  const Population days = month_of_days(Params::kDefaultK);
  const ReportScores scores = run(days, setting, trials);
  Mean ratios;
  for (int step = 1; step <= days.sets; ++step) {
    const Comparative& errors = scores.cells.at({Figure::kAdded, step}).errors;
    limit.check(ratio_of(errors), errors.ours().least_rms() <= 1.5 * errors.theirs().most_rms(),
                text("step %d", step));
    ratios.add(ratio_of(errors));
  }
  report_.conclude(limit.criterion,
                   text("%.2f times on average, and %.2f at most", ratios.value(), limit.worst));
}

// The smallest region is the one in every step.
void Study::run_funnels(const Setting& setting, int trials) {
  Criterion criterion(
      "1,000,000, 100,000, 5,000, 100: the last step is within a quarter in 95% of trials");
  const Population steps = nested_funnel(Params::kDefaultK);
  const ReportScores scores = run(steps, setting, trials);
  double lowest = 1;
  for (const Figure figure : {Figure::kStep, Figure::kRegion, Figure::kIntersection}) {
    const size_t last = figure == Figure::kRegion ? steps.regions.size() - 1 : steps.sets;
    const Rate& close = scores.cells.at({figure, last}).close;
    criterion.check(close.most() >= 0.95, name_of(figure));
    lowest = std::min(lowest, close.value());
  }
  report_.conclude(criterion, text("%.1f%%, by funnel, Venn and intersection", 100 * lowest));
  for (const Population& misleading : misleading_funnels(Params::kDefaultK)) {
    run(misleading, setting, trials);
  }
}

void Study::conclude() {
  for (const Limit* limit : {&bias_, &bias_of_reach_}) {
    report_.conclude(limit->criterion, text("at most %.2f of it", limit->worst));
  }
  for (const Limit* limit : {&error_, &error_with_sums_}) {
    report_.conclude(limit->criterion, text("at most %.2f times", limit->worst));
  }
  report_.conclude(covered_, text("%.1f%% of all trials", 100 * all_covered_.value()));
  report_.conclude(agrees_, text("%.1f%% of all trials", 100 * all_agree_.value()));
  for (const Criterion* law : {&laws_.ceilings, &laws_.sums, &laws_.venn_total}) {
    report_.conclude(*law, "judged in each trial");
  }
}

struct Run {
  Setting setting;
  std::vector<int> set_counts;
  int trials;
  int crowded_trials;
};

void study_reports(Report& report) {
  const Setting usual{"default", {Params()}, false};
  const Setting small{"(10, 512)", {{10, 512}}, false};
  const Setting derived{"derived", {{10, 256}}, true};
  const Setting mixed{"mixed sizes", {{12, 1024}, {8, 256}, {12, 128}, {6, 512}}, false};
  const std::vector<Run> quick{
      {small, {2, 20}, 40, 10}, {derived, {3}, 30, 0}, {mixed, {3}, 30, 0}};
  const std::vector<Run> full{{small, {2, 3, 6, 20, 64}, 300, 100},
                              {usual, {3, 24}, 100, 0},
                              {derived, {2, 6, 20}, 150, 50},
                              {mixed, {2, 6, 20}, 150, 50},
                              {{"(4, 16)", {{4, 16}}, false}, {2, 6, 20}, 300, 100}};

  Study study(report);
  for (const auto& [setting, set_counts, trials, crowded_trials] :
       report.is_quick() ? quick : full) {
    const uint32_t k = setting.sizes.front().k();
    for (const int sets : set_counts) {
      for (const Population& population : segments(sets, k)) study.run(population, setting, trials);
    }
    for (const Population& population : blocks(k)) study.run(population, setting, trials);
    if (crowded_trials == 0) continue;
    for (const Population& population : crowds(k)) study.run(population, setting, crowded_trials);
  }
  study.run_month(usual, report.is_quick() ? 15 : 200);
  study.run_funnels(usual, report.is_quick() ? 20 : 200);
  study.conclude();
}

const Registration reports_study("reports", study_reports);

}  // namespace
}  // namespace hll_minhash::accuracy
