#include "report_trial.h"

#include <numeric>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/algebra/precise_union.h"
#include "core/report/frequency.h"
#include "core/report/funnel.h"
#include "core/report/reach.h"
#include "core/report/venn.h"

namespace hll_minhash::accuracy {
namespace {

using Truth = Audiences::Truth;

const Confidence usual(0.95);

Interval bounds_of(const Sketch& sketch) { return count_bounds(summary_of(sketch), usual); }

Interval precise_bounds(const Operands& operands) {
  PreciseUnion all;
  for (const Operand& operand : operands) all.add(operand.sketch());
  return bounds_of(all.finish());
}

bool have_one_p(const Operands& operands) {
  std::set<int> ps;
  for (const Operand& operand : operands) {
    if (operand.is(Form::kDerived)) return false;
    if (operand.is(Form::kEstimated)) ps.insert(operand.params().p());
  }
  return ps.size() <= 1;
}

// Each class then has those above it too.
std::vector<Truth> from_the_top(std::vector<Truth> truths) {
  for (size_t i = truths.size() - 1; i > 0; --i) truths[i - 1] += truths[i];
  return truths;
}

class Trial {
 public:
  Trial(const Audiences& sets, const std::string& name, ReportScores& scores, ReportLaws& laws)
      : sets_(sets),
        operands_(sets.operands()),
        name_(name),
        scores_(scores),
        laws_(laws),
        in_any_(precise_bounds(operands_)) {}

  void score_venn();
  void score_frequency();
  void score_funnel();
  void score_reach(const std::vector<double>& best);

 private:
  ReportCell& add(Figure figure, size_t number, double estimate, const Truth& truth);
  ReportCell& add(Figure figure, size_t number, const Interval& answer, const Truth& truth);
  void add_total(const char* report, double total, bool is_limited = false);
  [[nodiscard]] Interval expression_for(Members members) const;
  [[nodiscard]] double most_added_by(size_t set, const std::vector<size_t>& step_of) const;

  // No part of a set is larger.
  [[nodiscard]] double ceiling_of(size_t set) const {
    return std::round(operands_[set].bounded_size().ceiling);
  }

  const Audiences& sets_;
  const Operands& operands_;
  const std::string& name_;
  ReportScores& scores_;
  ReportLaws& laws_;
  Interval in_any_;
};

ReportCell& Trial::add(Figure figure, size_t number, double estimate, const Truth& truth) {
  ReportCell& cell = scores_.cells[{figure, number}];
  cell.errors.add(estimate - truth.size, truth.theta - truth.size);
  cell.truth.add(truth.size);
  cell.keys.add(truth.keys);
  cell.close.add(std::abs(estimate - truth.size) <= truth.size / 4);
  return cell;
}

ReportCell& Trial::add(Figure figure, size_t number, const Interval& answer, const Truth& truth) {
  ReportCell& cell = add(figure, number, answer.estimate, truth);
  cell.covered.add(holds(answer, truth.size));
  return cell;
}

// A total that the sets' own counts limit may stay under the union's bounds.
void Trial::add_total(const char* report, double total, bool is_limited) {
  scores_.total_in_union[report].add(holds(in_any_, total));
  if (!have_one_p(operands_)) return;
  laws_.totals.check(holds(in_any_, total) || (is_limited && total < in_any_.lower),
                     name_ + ", " + report);
}

// Such as (a & b) - (c || d).
Interval Trial::expression_for(Members members) const {
  Intersection inside;
  Accumulator outside;
  for (size_t set = 0; set < operands_.size(); ++set) {
    if ((members >> set & 1) != 0) {
      inside.add(operands_[set]);
    } else {
      outside.add(operands_[set].sketch());
    }
  }
  return bounds_of(difference(Operand(inside.sketch()), Operand(outside.finish())));
}

// A long table leaves out what counts nothing, so there only the regions with many keys are judged.
void Trial::score_venn() {
  constexpr size_t kComparedRegions = 7;
  const std::vector<Population::Region>& regions = sets_.population().regions;
  const bool in_full = operands_.size() <= kMostSetsListedInFull;
  std::map<Members, size_t> judged;
  for (size_t i = 0; i < regions.size() && (in_full || sets_.truth_of(i).keys >= 10); ++i) {
    Members members = 0;
    for (const int set : regions[i].sets) members |= Members{1} << set;
    judged[members] = i;
  }

  std::vector<double> sums(operands_.size());
  std::vector<double> highest(operands_.size());
  double total = 0;
  for (const auto& [members, size] : venn(operands_, usual)) {
    total += size.estimate;
    for (Members rest = members; rest != 0; rest &= rest - 1) {
      const int set = __builtin_ctzll(rest);
      sums[set] += size.estimate;
      highest[set] = std::max(highest[set], size.upper);
    }
    if (const auto region = judged.extract(members)) {
      ReportCell& cell =
          add(Figure::kRegion, region.mapped(), size, sets_.truth_of(region.mapped()));
      if (region.mapped() >= kComparedRegions) continue;
      cell.agrees.add(holds(expression_for(members), size.estimate));
    } else if (in_full) {
      add(Figure::kRegion, regions.size() + members, size, {});
    }
  }
  for (const auto& [members, i] : judged) add(Figure::kRegion, i, {0, 0, 0}, sets_.truth_of(i));

  add_total("Venn", total);
  for (size_t set = 0; set < operands_.size(); ++set) {
    laws_.sums.check(holds(bounds_of(operands_[set].sketch()), sums[set]), name_ + ", Venn");
    laws_.ceilings.check(highest[set] <= ceiling_of(set), name_ + ", Venn");
  }
}

void Trial::score_frequency() {
  const std::vector<Truth> just = sets_.truths_by([](const auto& in) { return in.size(); });
  const std::vector<Truth> or_more = from_the_top(just);
  std::vector<double> ceilings;
  Intersection in_all;
  for (size_t set = 0; set < operands_.size(); ++set) {
    ceilings.push_back(ceiling_of(set));
    in_all.add(operands_[set]);
  }
  std::sort(ceilings.begin(), ceilings.end());

  const Vector<FrequencyRow> rows = frequency(operands_, usual);
  const double total = rows.front().at_least.estimate;
  double sum = 0;
  for (size_t times = 1; times <= rows.size(); ++times) {
    const auto& [exactly, at_least] = rows[times - 1];
    add(Figure::kFrequency, times, exactly, just[times]);
    ReportCell& cell = add(Figure::kAtLeast, times, at_least, or_more[times]);
    if (times == rows.size()) cell.agrees.add(holds(bounds_of(in_all.sketch()), at_least.estimate));
    sum += exactly.estimate;

    // A value that is in `times` sets is in one of any others, when `times` - 1 are set aside.
    const double most =
        std::accumulate(ceilings.begin(), ceilings.end() - static_cast<int>(times - 1), 0.0);
    laws_.ceilings.check(std::max(exactly.upper, at_least.upper) <= most, name_ + ", frequency");
  }
  laws_.sums.check(std::abs(sum - total) <= 0.5 * static_cast<double>(rows.size()),
                   name_ + ", frequency");
  add_total("Frequency", total);
}

void Trial::score_funnel() {
  const std::vector<Truth> truths = from_the_top(sets_.truths_by([](const auto& in) {
    size_t steps = 0;
    while (steps < in.size() && in[steps] == static_cast<int>(steps)) ++steps;
    return steps;
  }));
  const Vector<FunnelRow> rows = funnel(operands_, usual);
  Intersection so_far;
  double ceiling = kMaxCount;
  for (size_t step = 1; step <= rows.size(); ++step) {
    const auto& [size, conversion] = rows[step - 1];
    so_far.add(operands_[step - 1]);
    const Interval in_all = rounded(interval_at(so_far.size(), usual));
    add(Figure::kStep, step, size, truths[step]).agrees.add(holds(in_all, size.estimate));
    ceiling = std::min(ceiling, ceiling_of(step - 1));
    laws_.ceilings.check(std::max(size.upper, in_all.upper) <= ceiling, name_ + ", funnel");
    if (step == 1) continue;
    laws_.sums.check(size.estimate <= rows[step - 2].size.estimate, name_ + ", funnel");
    if (step > 2) add(Figure::kIntersection, step, in_all, truths[step]);
    if (conversion && truths[step - 1].size > 0) {
      add(Figure::kConversion, step, *conversion,
          {truths[step].size / truths[step - 1].size, 0, 0});
    }
  }
}

// The most that a set can add: an exact one only the values that no earlier set is seen to hold.
double Trial::most_added_by(size_t set, const std::vector<size_t>& step_of) const {
  if (!operands_[set].is(Form::kExact)) return std::round(operands_[set].size());
  Vector<Key> fresh = copy_of(operands_[set].sample()).keys;
  for (size_t other = 0; other < operands_.size(); ++other) {
    if (step_of[other] >= step_of[set]) continue;
    const auto [threshold, keys] = operands_[other].sample();
    fresh = keys_in_first_only(fresh, keys.first(count_drawn(keys, threshold)));
  }
  return static_cast<double>(fresh.size());
}

void Trial::score_reach(const std::vector<double>& best) {
  const Vector<ReachRow> rows = reach_curve(operands_, usual);
  std::vector<size_t> step_of(rows.size());
  for (size_t step = 1; step <= rows.size(); ++step) step_of[rows[step - 1].operand] = step;
  const std::vector<Truth> gains = sets_.truths_by([&](const auto& in) {
    size_t first = rows.size();
    for (const int set : in) first = std::min(first, step_of[set]);
    return first;
  });

  Accumulator so_far;
  Truth reached;
  Hash chosen = 0;
  bool is_limited = true;
  double before = 0;
  for (size_t step = 1; step <= rows.size(); ++step) {
    const auto& [set, added, reach] = rows[step - 1];
    const double most = most_added_by(set, step_of);
    laws_.ceilings.check(added <= most, name_ + ", added");
    laws_.sums.check(added >= 0 && added == reach.estimate - before, name_ + ", added");
    before = reach.estimate;
    reached += gains[step];
    is_limited = is_limited && added == most;
    scores_.reach_lost[step].add(1 - reached.size / best[step - 1]);

    const Operand earlier(so_far.finish());
    so_far.add(operands_[set].sketch());
    const Interval expression = bounds_of(so_far.finish());
    const Hash chosen_before =
        std::exchange(chosen, chosen ^ hash_integer(static_cast<int64_t>(set) + 1));
    if (rows.size() > kMostVennSets && step > 10 && step % 20 != 0) continue;

    ReportCell& of_gain = add(Figure::kAdded, step, added, gains[step]);
    of_gain.agrees.add(holds(bounds_of(difference(operands_[set], earlier)), added));
    of_gain.choices.insert(chosen + hash_integer(static_cast<int64_t>(chosen_before)));
    ReportCell& of_reach = add(Figure::kReach, step, reach, reached);
    of_reach.agrees.add(holds(expression, reach.estimate));
    of_reach.choices.insert(chosen);
  }
  add_total("Reach", before, is_limited);
}

// The true reach at each step, if each takes the set that truly adds most.
std::vector<double> greedy_reach(const Population& population) {
  std::vector<Population::Region> left = population.regions;
  std::vector<double> reach;
  for (int64_t reached = 0; static_cast<int>(reach.size()) < population.sets;) {
    std::vector<int64_t> gains(population.sets);
    for (const auto& [sets, size] : left) {
      for (const int set : sets) gains[set] += size;
    }
    const auto best = std::max_element(gains.begin(), gains.end());
    reach.push_back(static_cast<double>(reached += *best));
    const auto is_reached = [&](const Population::Region& x) {
      return std::binary_search(x.sets.begin(), x.sets.end(), best - gains.begin());
    };
    left.erase(std::remove_if(left.begin(), left.end(), is_reached), left.end());
  }
  return reach;
}

}  // namespace

ReportScores score_reports(const Population& population, const Setting& setting, int trials,
                           ReportLaws& laws) {
  const std::string name = text("%s at %s", population.name.c_str(), setting.name);
  const std::vector<double> best = greedy_reach(population);
  ReportScores scores;
  for (int number = 0; number < trials; ++number) {
    const Audiences sets(number, population, setting);
    Trial trial(sets, name, scores, laws);
    trial.score_reach(best);
    if (sets.operands().size() > kMostVennSets) continue;
    trial.score_venn();
    trial.score_frequency();
    trial.score_funnel();
  }
  return scores;
}

}  // namespace hll_minhash::accuracy
