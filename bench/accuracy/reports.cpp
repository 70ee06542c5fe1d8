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

// The caps on bias are in standard errors of the theta rule.
const Exemption lucky("Of near-equal sets, a reach curve takes first the one that errs highest",
                      1.5);
const Exemption lucky_to_the_end("Its last step keeps some of that error", 0.7);
const Exemption lucky_in_crowd("The same among 200 sets", 5);
const Exemption under_ceiling("A count that a set's own all but settles can only err downwards",
                              0.08);
const Exemption coarse_count(
    "The values in many near-equal sets are held under the lowest of their counts", 0.3);

// This cap is on the bias as a share of the RMS error, which such counts have next to none of.
const Exemption pooled_under_ceiling("A step that lies in an exact set can only err downwards",
                                     0.45);

// These are on the share of trials that disagree.
const Exemption few_keys("The operators read the registers too, which say more than a few keys",
                         0.47);
const Exemption mixed_sizes("Beside a sketch with a small k, they say more than all its keys",
                            0.64);
const Exemption lucky_beside_union("A union of the same lucky sets has less of their error", 0.35);

// These are in their criteria's own units.
const Exemption few_keys_to_order("Sixteen keys cannot tell near-equal sets apart", 0.5);
const Exemption once_in_derived("Of derived sets, the values in just one have narrow bounds", 0.18);

const Exemption* exemption_for_bias(Figure figure, size_t number, const ReportCell& cell,
                                    const Population& population, const Setting& setting) {
  if (cell.choices.size() > 1) return population.sets > 64 ? &lucky_in_crowd : &lucky;
  const bool is_last = static_cast<int>(number) == population.sets;
  if (figure == Figure::kReach && is_last) return &lucky_to_the_end;
  if (cell.errors.ratio() < 0.1) return &under_ceiling;
  const bool is_in_many =
      figure == Figure::kRegion || figure == Figure::kStep || figure == Figure::kIntersection;
  return setting.sizes.size() > 1 && is_in_many ? &coarse_count : nullptr;
}

const Exemption* exemption_for_agreement(const ReportCell& cell, const Setting& setting) {
  if (cell.keys.value() < 30) return &few_keys;
  if (setting.sizes.size() > 1) return &mixed_sizes;
  return cell.choices.size() > 1 ? &lucky_beside_union : nullptr;
}

class Study {
 public:
  explicit Study(Report& report)
      : report_(report),
        table_(report.table("reports",
                            "report;setting;population;number;trials;truth;keys;bias;rms;theta;"
                            "covered;agrees")) {}

  ReportScores run(const Population& population, const Setting& setting, int trials);
  void run_month(const Setting& setting, int trials);
  void run_funnels(const Setting& setting, int trials);
  void conclude();

 private:
  void judge_error(Figure figure, const ReportCell& cell, const Setting& setting,
                   const std::string& where, const Exemption* exemption);
  void judge_order(const ReportScores& scores, const Setting& setting, const std::string& name);

  Report& report_;
  Table table_;
  ReportLaws laws_;
  RateCriterion covered_{"Reports: 95% bounds hold in at least 93% of trials", 0.93};
  RateCriterion agrees_{"Reports: within the operators' 95% bounds in at least 93% of trials",
                        0.93};
  RateCriterion totals_{"Reports: any total is within the precise union's bounds as often", 0.93};
  Limit bias_{"Reports: bias under a quarter of the RMS error, for each number with 30 keys"};
  Limit error_{"Reports: RMS error at most 1.1 times the theta rule's"};
  Limit order_{"A reach curve's order loses at most 0.35% of the true greedy order's reach"};
  std::map<std::pair<Figure, std::string>, Mean> pooled_bias_;  // of the numbers with fewer keys
};

ReportScores Study::run(const Population& population, const Setting& setting, int trials) {
  const std::string name = text("%s at %s", population.name.c_str(), setting.name);
  if (!report_.is_quick()) std::fprintf(stderr, "%s, %d trials\n", name.c_str(), trials);
  ReportScores scores = score_reports(population, setting, trials, laws_);
  for (const auto& [question, cell] : scores.cells) {
    const auto [figure, number] = question;
    const std::string where = text("%s, %s %zu", name.c_str(), name_of(figure), number);
    const Errors& ours = cell.errors.ours();
    const auto share = [](const Rate& rate) { return rate.trials() > 0 ? rate.value() : -1; };
    table_.row(name_of(figure), setting.name, population.name, number, cell.keys.count(),
               cell.truth.value(), cell.keys.value(), ours.bias().value(), ours.rms(),
               cell.errors.theirs().rms(), share(cell.covered), share(cell.agrees));
    const bool is_once = setting.derived && figure == Figure::kFrequency && number == 1;
    if (cell.covered.trials() > 0) {
      covered_.check(cell.covered, where, is_once ? &once_in_derived : nullptr);
    }
    if (cell.agrees.trials() > 0) {
      agrees_.check(cell.agrees, where, exemption_for_agreement(cell, setting));
    }
    if (ours.rms() > 0 && cell.keys.count() == trials)
      judge_error(figure, cell, setting, where,
                  exemption_for_bias(figure, number, cell, population, setting));
  }
  for (const auto& [report, rate] : scores.total_in_union) {
    totals_.check(rate, text("%s, %s", name.c_str(), report.c_str()));
  }
  judge_order(scores, setting, name);
  return scores;
}

void Study::judge_error(Figure figure, const ReportCell& cell, const Setting& setting,
                        const std::string& where, const Exemption* exemption) {
  const Errors& ours = cell.errors.ours();
  if (cell.keys.value() < 30) {
    if (cell.truth.value() == 0) return;
    pooled_bias_[{figure, setting.name}].add(ours.bias_share());
    return;
  }
  bias_.check(ours.may_be_unbiased(), where, cell.bias_in_theta_errors(), exemption);
  error_.check(cell.errors.may_be_within_limit(), where, cell.errors.ratio());
}

void Study::judge_order(const ReportScores& scores, const Setting& setting,
                        const std::string& name) {
  const auto worst = std::max_element(
      scores.reach_lost.begin(), scores.reach_lost.end(),
      [](const auto& a, const auto& b) { return a.second.value() < b.second.value(); });
  const auto& [step, lost] = *worst;
  uint32_t k = Params::kDefaultK;
  for (const Params params : setting.sizes) k = std::min(k, params.k());
  const double scale = std::sqrt(static_cast<double>(Params::kDefaultK) / k);
  order_.check(lost.value() - lost.noise() <= 0.0035 * scale,
               text("%s, step %zu", name.c_str(), step), 100 * lost.value() / scale,
               k == Params::kMinK ? &few_keys_to_order : nullptr);
}

void Study::run_month(const Setting& setting, int trials) {
  Limit limit("28 days of 10,000: `added` has at most 1.5 times the theta rule's error");
  const Population days = month_of_days(Params::kDefaultK);
  const ReportScores scores = run(days, setting, trials);
  for (int step = 1; step <= days.sets; ++step) {
    const Comparative& errors = scores.cells.at({Figure::kAdded, step}).errors;
    limit.check(errors.ours().least_rms() <= 1.5 * errors.theirs().most_rms(),
                text("step %d", step), errors.ratio());
  }
  report_.conclude(limit);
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
  Limit pooled("Reports: the same for the numbers with fewer keys, pooled by report and setting");
  for (const auto& [pool, bias] : pooled_bias_) {
    const auto& [figure, setting] = pool;
    const bool is_of_steps = figure == Figure::kStep || figure == Figure::kIntersection;
    pooled.check(std::abs(bias.value()) < 0.25, text("%s at %s", name_of(figure), setting.c_str()),
                 std::abs(bias.value()),
                 is_of_steps && bias.value() < 0 ? &pooled_under_ceiling : nullptr);
  }
  for (const Limit* limit : {&bias_, &pooled, &error_, &order_}) report_.conclude(*limit);
  for (const RateCriterion* rate : {&covered_, &agrees_, &totals_}) report_.conclude(*rate);
  for (const Criterion* law : {&laws_.ceilings, &laws_.sums, &laws_.totals}) {
    report_.conclude(*law, "judged in each trial");
  }
}

constexpr int kTrialsOfMany = 30;  // of more than 20 sets, which take long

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
  const std::vector<Run> full{{small, {2, 3, 6, 20, 64}, 200, 50},
                              {usual, {3, 24}, 50, 0},
                              {derived, {2, 6, 20}, 100, 30},
                              {mixed, {2, 6, 20}, 100, 30},
                              {{"(4, 16)", {{4, 16}}, false}, {2, 6, 20}, 200, 50}};

  Study study(report);
  for (const auto& [setting, set_counts, trials, crowded_trials] :
       report.is_quick() ? quick : full) {
    const uint32_t k = setting.sizes.front().k();
    for (const int sets : set_counts) {
      for (const Population& population : segments(sets, k)) {
        study.run(population, setting, sets > 20 ? kTrialsOfMany : trials);
      }
    }
    for (const Population& population : blocks(k)) study.run(population, setting, trials);
    if (crowded_trials == 0) continue;
    for (const Population& population : crowds(k)) study.run(population, setting, crowded_trials);
  }
  study.run_month(usual, report.is_quick() ? 15 : 100);
  study.run_funnels(usual, report.is_quick() ? 20 : 100);
  study.conclude();
}

const Registration reports_study("reports", study_reports);

}  // namespace
}  // namespace hll_minhash::accuracy
