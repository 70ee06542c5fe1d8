// The Venn, frequency, funnel and reach tables: their bounds, their errors, and their own sums.
#include <map>

#include "audiences.h"
#include "core/algebra/accumulator.h"
#include "core/report/frequency.h"
#include "core/report/funnel.h"
#include "core/report/reach.h"
#include "core/report/venn.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

using In = std::vector<bool>;

struct Cell {
  Comparative errors;
  Mean keys;
  Rate covered;
};

// The report, the population, and which of the report's numbers.
using Question = std::tuple<std::string, std::string, uint64_t>;

Key lowest_threshold(Span<const Operand> operands) {
  Key threshold = kMaxKey;
  for (const Operand& operand : operands)
    threshold = std::min(threshold, operand.sample().threshold);
  return threshold;
}

class Study {
 public:
  void run_trial(const Audiences& sets, const std::string& population);
  void judge(Report& report) const;

 private:
  void add(const char* report, uint64_t number, const Interval& answer,
           const Audiences::Truth& truth);
  void add_venn(const Audiences& sets, size_t count);
  void add_frequency(const Audiences& sets);
  void add_funnel(const Audiences& sets);
  void add_reach(const Audiences& sets);

  Confidence confidence_{0.95};
  std::string population_;
  std::map<Question, Cell> cells_;
  Criterion agrees_{"Reports: every table agrees with itself"};
};

void Study::add(const char* report, uint64_t number, const Interval& answer,
                const Audiences::Truth& truth) {
  Cell& cell = cells_[{report, population_, number}];
  cell.errors.add(answer.estimate - truth.size, truth.theta - truth.size);
  cell.keys.add(truth.keys);
  cell.covered.add(holds(answer, truth.size));
}

// A long table leaves out what counts nothing, so there only the regions with many keys are judged.
void Study::add_venn(const Audiences& sets, size_t count) {
  const Operands operands(sets.operands().data(), sets.operands().data() + count);
  std::vector<double> sums(count);
  for (const auto& [members, size] : venn(operands, confidence_)) {
    const auto is_region = [count, wanted = members](const In& in) {
      Members found = 0;
      for (size_t set = 0; set < count; ++set) found |= static_cast<Members>(in[set]) << set;
      return found == wanted;
    };
    const Audiences::Truth truth = sets.truth_of(is_region, lowest_threshold(operands));
    if (count <= kMostSetsListedInFull || truth.keys >= 10) {
      add(truth.size == 0 ? "Venn, empty regions" : "Venn", members << 8 | count, size, truth);
    }
    for (size_t set = 0; set < count; ++set)
      sums[set] += (members >> set & 1) != 0 ? size.estimate : 0;
  }
  for (size_t set = 0; set < count; ++set) {
    agrees_.check(holds(count_bounds(operands[set].summary(), confidence_), sums[set]),
                  text("%s: the regions of set %zu of %zu", population_.c_str(), set, count));
  }
}

// The rows must add up to the union's count, so the yardstick has the keys that the union keeps.
void Study::add_frequency(const Audiences& sets) {
  const Operand any(at_least(1, sets.operands()));
  const Key threshold = std::min(any.sample().threshold, lowest_threshold(sets.operands()));
  const Vector<FrequencyRow> rows = frequency(sets.operands(), confidence_);
  double sum = 0;
  for (int times = 1; times <= static_cast<int>(rows.size()); ++times) {
    const auto from = [&](int least, int most) {
      const auto is_in_range = [=](const In& in) {
        const auto found = std::count(in.begin(), in.end(), true);
        return least <= found && found <= most;
      };
      return sets.truth_of(is_in_range, threshold);
    };
    add("Frequency", times, rows[times - 1].exactly, from(times, times));
    add("Frequency, at least", times, rows[times - 1].at_least, from(times, INT32_MAX));
    sum += rows[times - 1].exactly.estimate;
  }
  agrees_.check(std::abs(sum - any.size()) <= 0.5 * static_cast<double>(rows.size()),
                text("%s: the sum of the frequencies", population_.c_str()));
}

void Study::add_funnel(const Audiences& sets) {
  const Vector<FunnelRow> rows = funnel(sets.operands(), confidence_);
  double before = 0;
  for (size_t step = 0; step < rows.size(); ++step) {
    const auto is_in_all = [step](const In& in) {
      return std::all_of(in.begin(), in.begin() + static_cast<int>(step) + 1,
                         [](bool x) { return x; });
    };
    const Audiences::Truth truth =
        sets.truth_of(is_in_all, lowest_threshold({sets.operands().data(), step + 1}));
    add("Funnel", step, rows[step].size, truth);
    if (rows[step].conversion && before > 0) {
      add("Funnel, conversions", step, *rows[step].conversion, {truth.size / before, 0, 0});
    }
    before = truth.size;
    if (step == 0) continue;
    agrees_.check(rows[step].size.estimate <= rows[step - 1].size.estimate,
                  text("%s: funnel step %zu", population_.c_str(), step));
  }
}

// No step may pass the count of the whole union, so the yardstick has that union's k.
void Study::add_reach(const Audiences& sets) {
  const Sketch any = at_least(1, sets.operands());
  std::vector<size_t> chosen;
  Accumulator so_far;
  double last = 0;
  for (const ReachRow& row : reach_curve(sets.operands(), confidence_)) {
    chosen.push_back(row.operand);
    so_far.add(sets.operands()[row.operand].sketch());
    agrees_.check(row.reach.estimate >= last, text("%s: reach", population_.c_str()));
    last = row.reach.estimate;
    const size_t step = chosen.size();
    if (step > 10 && step % 20 != 0) continue;
    const auto is_reached = [&](const In& in) {
      return std::any_of(chosen.begin(), chosen.end(), [&](size_t set) { return in[set]; });
    };
    const Key threshold = Operand(fold(so_far.finish(), any.params)).sample().threshold;
    add(sets.operands().size() > 10 ? "Reach, 200 candidates" : "Reach", step, row.reach,
        sets.truth_of(is_reached, threshold));
  }
  agrees_.check(last == count(summary_of(any)),
                text("%s: the end of the reach curve", population_.c_str()));
}

void Study::run_trial(const Audiences& sets, const std::string& population) {
  population_ = population;
  add_reach(sets);
  if (sets.operands().size() > 10) return;
  for (const size_t count : {2, 4, 6, 10}) add_venn(sets, count);
  add_frequency(sets);
  add_funnel(sets);
}

void Study::judge(Report& report) const {
  Table table = report.table("reports", "report;population;number;keys;rms;theta;covered");
  Criterion covered("Reports: 95% bounds hold in at least 93% of trials");
  Criterion error("Reports: with 30 keys, RMS error at most 1.1 times the theta rule's");
  Rate all;
  double worst = 0;
  for (const auto& [question, cell] : cells_) {
    const auto& [name, population, number] = question;
    const double ours = cell.errors.ours().rms();
    const double theta = cell.errors.theirs().rms();
    table.row(name, population, number, cell.keys.value(), ours, theta, cell.covered.value());
    const std::string where =
        text("%s, %s, %lx: %.3g against %.3g, %.1f%%", name.c_str(), population.c_str(), number,
             ours, theta, 100 * cell.covered.value());
    covered.check(cell.covered.most() >= 0.93, where);
    all.merge(cell.covered);
    if (cell.keys.value() < 30 || cell.keys.count() < 30) continue;
    error.check(cell.errors.may_be_within_a_tenth(), where);
    if (theta > 0) worst = std::max(worst, ours / theta);
  }
  report.conclude(covered, text("%.1f%% of all trials", 100 * all.value()));
  report.conclude(error, text("at most %.2f times", worst));
  report.conclude(agrees_, "sums and order, in each trial");
}

}  // namespace

void study_reports(Report& report) {
  struct Run {
    Setting setting;
    int trials;
    int crowded_trials;
  };
  const Setting small{"(10, 256)", {{10, 256}}, false};
  const Setting derived{"derived", {{11, 512}}, true};
  const Setting mixed{"mixed sizes", {{12, 1024}, {8, 256}, {12, 128}, {6, 512}}, false};
  const std::vector<Run> quick{{small, 60, 40}, {derived, 30, 0}, {mixed, 30, 0}};
  const std::vector<Run> full{{small, 400, 400},
                              {derived, 400, 200},
                              {mixed, 400, 200},
                              {{"(4, 16)", {{4, 16}}, false}, 400, 400},
                              {{"(14, 8192)", {Params()}, false}, 200, 100},
                              {{"derived at (14, 8192)", {Params()}, true}, 100, 0}};

  Study study;
  for (const auto& [setting, trials, crowded_trials] : report.is_quick() ? quick : full) {
    for (int trial = 0; trial < trials; ++trial) {
      std::vector<Layout> all = trial < crowded_trials ? crowded_layouts() : std::vector<Layout>();
      for (const Layout& layout : layouts()) all.push_back(layout);
      for (const Layout& layout : all) {
        study.run_trial({trial, layout, setting}, text("%s, %s", layout.name, setting.name));
      }
      show_progress(text("reports, %s", setting.name).c_str(), trial, trials);
    }
  }
  study.judge(report);
}

}  // namespace hll_minhash::accuracy
