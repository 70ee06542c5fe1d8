#include "core/report/reach.h"

#include <cmath>

#include "core/estimate/membership.h"
#include "core/estimate/shrinkage.h"
#include "core/report/ceilings.h"
#include "core/report/greedy.h"
#include "core/report/strata.h"
#include "core/report/total.h"

namespace hll_minhash {
namespace {

struct Step : Choice {
  double new_share = 0;     // of the set, by the strata
  double most = 0;          // that it can add
  Bounded added{};          // by its keys alone, which give the bounds
  size_t keys = 0;          // those of the sets so far that are under all their thresholds
  Key threshold = kMaxKey;  // the lowest of those
  RunningTotal total{};
  bool is_exact = false;  // the set is, and so are all before it

  [[nodiscard]] Bounded reach_near(double sum) const {
    return is_exact ? Bounded::exactly(sum) : total.value(sum, keys, threshold);
  }
};

// A stratum for each set: the values that it is the first to reach.
class FirstReached {
 public:
  FirstReached(const Operands& operands, const KeyIndex& index, Span<const Step> steps);

  // Gives each step its new share.
  void share_out(Span<Step> steps) const;

 private:
  // Registers are dear to compare, and say most about the sets that reach most.
  static constexpr size_t kComparedSteps = 3;
  static constexpr size_t kShrunkSteps = 64;

  struct Stratum {
    size_t step;
    double rate;             // at which its set is sampled
    double share_per_value;  // of its set, that one of its values stands for
  };

  void add(size_t set, size_t step);
  [[nodiscard]] double new_share_of(size_t step);
  void refine_later_sets(const Operand& set, size_t step);

  const Operands& operands_;
  Strata strata_;
  Vector<Stratum> by_number_;
};

FirstReached::FirstReached(const Operands& operands, const KeyIndex& index, Span<const Step> steps)
    : operands_(operands), strata_(operands, index), by_number_{{steps.size(), 0, 0}} {
  Vector<size_t> step_of_set(operands.size());
  for (size_t step = 0; step < steps.size(); ++step) step_of_set[steps[step].operand] = step;
  for (const size_t set : strata_.order()) add(set, step_of_set[set]);
}

void FirstReached::add(size_t set, size_t step) {
  const Operand& operand = operands_[set];
  const auto own = static_cast<Strata::Number>(strata_.count());
  strata_.split_by(set);
  const double new_share = new_share_of(step);
  if (step < kShrunkSteps && !strata_.is_exact()) refine_later_sets(operand, step);

  double taken = 0;
  for (Strata::Part& part : strata_.parts()) {
    if (step > by_number_[part.from].step) continue;
    part.to = own;
    taken += part.size;
  }
  by_number_.push_back(
      {step, sampling_rate(operand.sample().threshold), taken > 0 ? new_share / taken : 0});
  strata_.move_parts(own + 1);
}

// The share of the set that is in no stratum of an earlier step. It is counted by the set's own
// keys, so that no other set's count can spoil it, and by the parts only if it has none.
double FirstReached::new_share_of(size_t step) {
  double parts = 0;
  double old_parts = 0;
  double old_keys = 0;
  for (const Strata::Part& part : strata_.parts()) {
    parts += part.size;
    if (step < by_number_[part.from].step) continue;
    old_parts += part.size;
    old_keys += static_cast<double>(strata_.share_of(part.from).hits());
  }
  const Share outside = strata_.share_of(Strata::kOutside);
  const auto keys = static_cast<double>(outside.trials());
  if (keys == 0) return parts > 0 ? 1 - old_parts / parts : 0;

  double share = 1 - old_keys / keys;
  const bool is_mostly_old = 2 * old_keys > keys - static_cast<double>(outside.hits());
  if (step < kComparedSteps && is_mostly_old && strata_.compare_registers(Strata::kOutside)) {
    share += strata_.part_of(Strata::kOutside).size / strata_.size_of(Strata::kOutside) -
             outside.estimate();
  }
  return std::clamp(share, 0.0, 1.0);
}

// A large set has few keys to test the small sets that follow it, and the curve takes first the one
// that those keys favour. Shrinking their shares takes most of that selection bias away.
void FirstReached::refine_later_sets(const Operand& set, size_t step) {
  const SharePrecision precision(set);
  Vector<Strata::Number> strata;
  Vector<SampledShare> shares;
  for (Strata::Number from = 1; from < strata_.count(); ++from) {
    const double size = strata_.size_of(from);
    const Stratum& other = by_number_[from];
    if (other.step < step || size == 0) continue;
    const bool is_small = other.rate >= 2 * precision.rate();
    const bool is_compared =
        (is_small ? step : other.step) < kComparedSteps && strata_.compare_registers(from);
    if (!is_small) continue;
    const double share = strata_.part_of(from).size / size;
    const double trials = is_compared
                              ? size * precision.at(0.5)
                              : static_cast<double>(strata_.keys_in(from)) / (1 - precision.rate());
    if (trials == 0) continue;
    strata.push_back(from);
    shares.push_back({share, trials, size});
  }
  shrink_to_pool(shares);
  for (size_t i = 0; i < strata.size(); ++i) {
    strata_.part_of(strata[i]).size = shares[i].whole * std::clamp(shares[i].share, 0.0, 1.0);
  }
}

void FirstReached::share_out(Span<Step> steps) const {
  for (Strata::Number own = 1; own < strata_.count(); ++own) {
    const Stratum& stratum = by_number_[own];
    steps[stratum.step].new_share = strata_.size_of(own) * stratum.share_per_value;
  }
}

// A set without keys was chosen as if all of it were new, and a superset may then show that none
// is. Such a step changes no other, so it can go last.
void put_idle_steps_last(Vector<Step>& steps) {
  const auto idle = std::stable_partition(steps.begin(), steps.end(),
                                          [](const Step& x) { return x.new_share > 0; });
  std::sort(idle, steps.end(), [](const Step& a, const Step& b) { return a.operand < b.operand; });
}

// For each step, the lowest threshold so far.
Vector<Key> thresholds_of(const Operands& operands, Span<const Step> steps) {
  Vector<Key> thresholds;
  Key lowest = kMaxKey;
  for (const Step& step : steps) {
    lowest = thresholds.emplace_back(std::min(lowest, operands[step.operand].sample().threshold));
  }
  return thresholds;
}

// Finds what each step's keys say, under the thresholds of the sets up to it and of no later one.
void count_keys(const Operands& operands, const KeyIndex& index, Span<Step> steps) {
  const Vector<Key> thresholds = thresholds_of(operands, steps);
  Vector<uint8_t> covered(index.keys().size(), 0);
  Vector<size_t> dropped(steps.size() + 1, 0);  // by the step whose threshold they are not under
  size_t reached = 0;
  RunningTotal total;
  bool is_exact = true;
  for (size_t place = 0; place < steps.size(); ++place) {
    host().poll();
    Step& step = steps[place];
    const Operand& operand = operands[step.operand];
    const KeySpan keys = index.keys_of(step.operand);
    const Span<const KeyIndex::Number> numbers = index.numbers_of(step.operand);
    const size_t tested = count_drawn(keys, thresholds[place]);

    size_t fresh = 0;
    size_t fresh_tested = 0;
    size_t last = steps.size();
    for (size_t i = 0; i < keys.size(); ++i) {
      if (std::exchange(covered[numbers[i]], 1) != 0) continue;
      ++fresh;
      if (i >= tested) continue;
      ++fresh_tested;
      while (thresholds[last - 1] <= keys[i]) --last;
      ++dropped[last];
    }
    reached += fresh_tested - dropped[place];

    step.is_exact = is_exact = is_exact && operand.is(Form::kExact);
    step.most = operand.is(Form::kExact) ? static_cast<double>(fresh) : std::round(operand.size());
    step.keys = reached;
    step.threshold = thresholds[place];
    const Bounded size = operand.bounded_size();
    if (is_exact) {
      step.added = Bounded::exactly(step.most);
    } else if (place == 0) {
      step.added = size;
    } else {
      const Share share(fresh_tested, tested, thresholds[place], 1);
      step.added = product(size, share.bounded());
      if (operand.is(Form::kExact)) step.added = capped(step.added, step.most);
    }
    total.add(size, step.added);
    step.total = total;
  }
}

// What each step adds, in whole numbers.
Vector<double> gains_of(const Operands& operands, const KeyIndex& index, Span<const Step> steps) {
  Vector<Limited> rows;
  for (const Step& step : steps) {
    const double gain =
        std::min(step.most, std::round(operands[step.operand].size()) * step.new_share);
    rows.push_back(step.is_exact ? Limited{step.most, 0, step.most, step.most}
                                 : Limited{gain, variance_of(step.added), 0, step.most});
  }
  move_toward_total(rows, steps.back().reach_near(sum_of(rows)).estimate);
  fit_to_total(rows, within_union(sum_of(rows), operands, index));

  Vector<double> gains;
  double owed = 0;
  for (const Limited& row : rows) {
    owed += row.size;
    owed -= gains.emplace_back(std::clamp(std::round(owed), row.least, row.most) + 0.0);
  }
  return gains;
}

Vector<ReachRow> exact_curve(Span<const Step> steps) {
  Vector<ReachRow> rows;
  double reach = 0;
  for (const Step& step : steps) {
    reach += step.gain;
    rows.push_back({step.operand, step.gain, {reach, reach, reach}});
  }
  return rows;
}

}  // namespace

// A step's bounds are those of the sum of the gains, or the theta rule's if those are narrower. The
// lower one allows for selection bias. That is at most the opposite bias of the sets still to come,
// since the whole union has none. No bound falls below an earlier one.
Vector<ReachRow> reach_curve(const Operands& operands, Confidence confidence) {
  check_samples(operands, "a reach curve");
  const KeyIndex index(operands);
  Vector<Step> steps;
  double bias_to_come = 0;
  for (const Choice& choice : greedy_order(operands, index)) {
    steps.push_back({choice});
    bias_to_come += choice.selection_bias;
  }
  if (index.is_exact()) return exact_curve(steps);
  FirstReached(operands, index, steps).share_out(steps);
  put_idle_steps_last(steps);
  count_keys(operands, index, steps);
  const Vector<double> gains = gains_of(operands, index, steps);

  Vector<ReachRow> rows;
  Interval before{0, 0, 0};
  double bias = 0;
  for (size_t place = 0; place < steps.size(); ++place) {
    const Step& step = steps[place];
    const double reach = std::min(before.estimate + gains[place], kMaxCount);
    Bounded size = step.reach_near(reach);
    size.estimate = reach;
    const Interval bounds = rounded(interval_at(in_order(size), confidence));

    bias += step.selection_bias;
    bias_to_come -= step.selection_bias;
    const double lower =
        bounds.lower - (step.is_exact ? 0 : std::round(std::min(bias, bias_to_come)));
    rows.push_back({step.operand,
                    reach - before.estimate,
                    {reach, std::clamp(lower, before.lower, reach),
                     std::max({bounds.upper, before.upper, reach})}});
    before = rows.back().reach;
  }
  return rows;
}

}  // namespace hll_minhash
