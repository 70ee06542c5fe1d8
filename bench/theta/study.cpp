// Imported theta sketches, alone and beside sketches that are built here, against the truth and the
// theta rule.
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "../accuracy/report_trial.h"
#include "../accuracy/sets.h"
#include "../accuracy/studies.h"
#include "../accuracy/tallies.h"
#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/algebra/two_sketches.h"
#include "core/report/overlap.h"
#include "imports.h"
#include "searches.h"

namespace hll_minhash::accuracy {
namespace {

constexpr int kDays = 365;

double by_theta_rule(const Sample& sample) {
  return static_cast<double>(count_drawn(sample.keys, sample.threshold)) /
         sampling_rate(sample.threshold);
}

const char* report_of(Figure figure) {
  if (figure == Figure::kRegion) return "Venn table";
  if (figure == Figure::kFrequency || figure == Figure::kAtLeast) return "Frequency table";
  return figure == Figure::kReach || figure == Figure::kAdded ? "Reach curve" : "Funnel";
}

class Study {
 public:
  explicit Study(Report& report)
      : report_(report),
        nominal_(report.is_quick() ? 256 : kUsualNominal),
        table_(report.table("estimates", "question;operands;shape;trials;bias;rms;theta;covered")) {
  }

  void run_rollups();
  void run_pairs();
  void run_reports();
  void conclude();

 private:
  struct Cell {
    Comparative errors;
    Rate covered;
    double truth = 1;  // 1 where the errors are shares of the truth already

    // Of near-equal sets a reach curve picks a lucky one, so there no estimator is without bias.
    // This is that bias, in standard errors of the theta rule.
    std::optional<double> selection_bias{};
  };

  // So many times the nominal size.
  [[nodiscard]] int64_t people(double times) const {
    return std::llround(times * static_cast<double>(nominal_));
  }

  void run_rollup(int trial, const char* shape, const std::function<People(int)>& people_of,
                  Mix mix);
  void run_reports(Mix mix, const Population& population, int trials);
  void run_pair(int trial, const char* shape, People of_a, People of_b, Mix mix);
  void add(const char* question, Mix mix, const char* shape, const Interval& answer, double theta,
           double truth);
  void add(const char* question, Mix mix, const char* shape, const Sketch& answer,
           const Sample& keys, double truth) {
    add(question, mix, shape, count_bounds(summary_of(answer), confidence_), by_theta_rule(keys),
        truth);
  }
  void judge(const char* question, Mix mix, const std::string& shape, const Cell& cell);

  Report& report_;
  size_t nominal_;
  int crowds_ = 0;  // each rollup and pair has people of its own, for independent errors
  Confidence confidence_{0.95};
  Table table_;
  std::map<std::tuple<std::string, Mix, std::string>, Cell> cells_;
  ReportLaws laws_;
  Exemption lucky_{"Of near-equal sets, a reach curve picks a lucky one", 1.4};
  RateCriterion covered_{"95% bounds hold in at least 93% of trials", 0.93};
  Limit unbiased_{"The bias is under a quarter of the RMS error"};
  Limit precise_{"The RMS error is at most 1.1 times the theta rule's"};
};

void Study::add(const char* question, Mix mix, const char* shape, const Interval& answer,
                double theta, double truth) {
  Cell& cell = cells_[{question, mix, shape}];
  cell.errors.add(answer.estimate / truth - 1, theta / truth - 1);
  cell.covered.add(holds(answer, truth));
}

// Days start in order. The theta rule keeps as many keys as the union does.
void Study::run_rollup(int trial, const char* shape, const std::function<People(int)>& people_of,
                       Mix mix) {
  constexpr int kDaysInMonth = 30;
  Accumulator year;
  Accumulator month;
  Sketch running;
  Accumulator months;
  Sample keys;
  double truth = 0;
  int64_t seen = 0;
  for (int day = 0; day < kDays; ++day) {
    const People active = people_of(day);
    truth += active.in({seen, INT64_MAX}).size();
    seen = std::max(seen, active.end);

    const Operand import(sketch_for(trial, active, day, mix, nominal_));
    keys = sample_of_either(view_of(keys), import.sample());
    keep_lowest(keys, Params::kDefaultK);
    year.add(import.sketch());
    month.add(import.sketch());
    running = union_of(running, import.sketch());
    if ((kDays - 1 - day) % kDaysInMonth == 0)
      months.add(std::exchange(month, Accumulator()).finish());
  }
  const Sketch all = year.finish();
  keep_lowest(keys, all.params.k());
  add("Rollup of 365 days", mix, shape, all, keys, truth);
  add("The same by months", mix, shape, months.finish(), keys, truth);
  add("The same day by day", mix, shape, running, keys, truth);
}

void Study::run_rollups() {
  const auto drifting = [this](double size, double daily) {
    return [=](int day) { return People{people(daily * day), people(daily * day + size)}; };
  };
  const std::map<std::string, std::function<People(int)>> shapes{
      {"nearly the same each day", drifting(4, 0.0005)},
      {"1% new each day", drifting(4, 0.04)},
      {"all new each day", drifting(2.5, 2.5)},
      {"exact days", drifting(0.5, 0.1)},
      {"growing 100-fold",
       [this](int day) {
         return People{people(day / 50.0), people(day / 50.0 + std::pow(100, day / 364.0) / 10)};
       }},
      {"one huge day", [this](int day) {
         return People{people(day / 4.0), people(day / 4.0 + (day == 100 ? 50 : 2))};
       }}};
  const int trials = report_.is_quick() ? 8 : 40;
  for (int trial = 0; trial < trials; ++trial) {
    for (const auto& [shape, people_of] : shapes) {
      for (const Mix mix : kMixes) run_rollup(crowds_++, shape.c_str(), people_of, mix);
    }
    show_progress("rollups of imports", trial, trials);
  }
}

void Study::run_pair(int trial, const char* shape, People of_a, People of_b, Mix mix) {
  const Operand a(sketch_for(trial, of_a, 0, mix, nominal_));
  const Operand b(sketch_for(trial, of_b, 3, mix, nominal_));
  const double both = of_a.in(of_b).size();
  const double either = of_a.size() + of_b.size() - both;
  const Sample in_both = sample_of_both(a.sample(), b.sample());
  const Sample in_either = sample_of_either(a.sample(), b.sample());

  const Overlap answer = overlap(a, b, confidence_);
  add("Intersection of two", mix, shape, answer.intersection, by_theta_rule(in_both), both);
  add("Jaccard index", mix, shape, answer.jaccard.value_or(Interval{}),
      by_theta_rule(in_both) / by_theta_rule(in_either), both / either);
  const Sketch any = union_of(a.sketch(), b.sketch());
  Sample kept = in_either;
  keep_lowest(kept, any.params.k());
  add("Union of two", mix, shape, any, kept, either);
  if (both == of_a.size()) return;
  add("Difference", mix, shape, difference(a, b), sample_of_first_only(a.sample(), b.sample()),
      of_a.size() - both);
}

void Study::run_pairs() {
  struct Shape {
    const char* name;
    double a;
    double b;
    double both;
  };
  const std::array<Shape, 8> shapes{{{"equal, half shared", 10, 10, 5},
                                     {"equal, 5% shared", 10, 10, 0.5},
                                     {"equal, 95% shared", 10, 10, 9.5},
                                     {"just full", 2.2, 2.2, 1},
                                     {"large, small", 40, 4, 2},
                                     {"small inside large", 4, 40, 4},
                                     {"large, exact", 10, 0.8, 0.4},
                                     {"exact, large", 0.8, 10, 0.4}}};
  const int trials = report_.is_quick() ? 200 : 500;
  for (int trial = 0; trial < trials; ++trial) {
    for (const Mix mix : kMixes) {
      for (const auto& [name, a, b, both] : shapes) {
        run_pair(crowds_++, name, {0, people(a)}, {people(a - both), people(a - both + b)}, mix);
      }
      Intersection week;
      Sample keys;
      for (int day = 0; day < 7; ++day) {
        const Operand import(sketch_for(trial, {people(day), people(day + 8)}, day, mix, nominal_));
        keys = day == 0 ? copy_of(import.sample()) : sample_of_both(view_of(keys), import.sample());
        week.add(import);
      }
      add("Intersection of seven", mix, "a quarter in all", week.sketch(), keys,
          static_cast<double>(people(2)));
    }
    show_progress("pairs of imports", trial, trials);
  }
}

// A set that is not cut stays as it was built: an exact import is that very sketch.
void Study::run_reports(Mix mix, const Population& population, int trials) {
  const auto remake = [this, mix](const Sketch& built, int set) {
    const size_t kept = entries_kept(nominal_, set / 2);
    const bool is_cut = built.positions.size() + built.sample.keys.size() > kept;
    return is_cut && is_import(mix, set) ? imported(built, kept) : built;
  };
  const Setting setting{name_of(mix), {params_beside(nominal_)}, false, remake};
  const ReportScores scores = score_reports(population, setting, trials, laws_);
  for (const auto& [question, cell] : scores.cells) {
    const auto [figure, number] = question;
    if (cell.keys.value() < 30 || cell.keys.count() < trials || cell.covered.trials() == 0)
      continue;
    const std::string shape =
        text("%s, figure %d, %zu", population.name.c_str(), static_cast<int>(figure), number);
    judge(report_of(figure), mix, shape,
          {cell.errors, cell.covered, cell.truth.value(),
           cell.choices.size() > 1 ? std::optional(cell.bias_in_theta_errors()) : std::nullopt});
  }
}

void Study::run_reports() {
  const uint32_t k = params_beside(nominal_).k();
  std::vector<Population> populations = segments(4, k);
  populations.push_back(month_of_days(k));
  for (size_t done = 0; done < populations.size(); ++done) {
    for (const Mix mix : kMixes) run_reports(mix, populations[done], report_.is_quick() ? 30 : 100);
    show_progress("reports on imports", static_cast<int>(done),
                  static_cast<int>(populations.size()));
  }
}

void Study::judge(const char* question, Mix mix, const std::string& shape, const Cell& cell) {
  const auto& [errors, covered, truth, selection_bias] = cell;
  const Errors& ours = errors.ours();
  const double bias = ours.bias().value();
  table_.row(question, name_of(mix), shape, ours.bias().count(), bias / truth, ours.rms() / truth,
             errors.theirs().rms() / truth, covered.value());
  const std::string where =
      text("%s, %s, %s: bias %.3g, RMS %.3g against %.3g, %.1f%%", question, name_of(mix),
           shape.c_str(), bias, ours.rms(), errors.theirs().rms(), 100 * covered.value());
  covered_.check(covered, where);
  unbiased_.check(ours.may_be_unbiased(), where,
                  selection_bias.value_or(std::abs(ours.bias_share())),
                  selection_bias ? &lucky_ : nullptr);
  precise_.check(errors.may_be_within_limit(), where, errors.ratio());
}

void Study::conclude() {
  for (const auto& [key, cell] : cells_) {
    const auto& [question, mix, shape] = key;
    judge(question.c_str(), mix, shape, cell);
  }
  report_.conclude(covered_);
  report_.conclude(unbiased_);
  report_.conclude(precise_);
  for (const Criterion* criterion : {&laws_.sums, &laws_.ceilings}) {
    report_.conclude(*criterion, text("imports of %zu entries or more", nominal_));
  }
}

void study_theta(Report& report) {
  Study study(report);
  study.run_rollups();
  study.run_pairs();
  study.run_reports();
  study.conclude();
  study_index(report);
  study_bands(report);
}

const Registration theta_study("theta", study_theta);

}  // namespace
}  // namespace hll_minhash::accuracy
