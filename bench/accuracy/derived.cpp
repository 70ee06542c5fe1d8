// Long unions and intersections of derived sketches, beside the theta rule.
#include <functional>
#include <map>

#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/algebra/sliding_union.h"
#include "core/algebra/two_sketches.h"
#include "sets.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

// Either side of kPooledWhole, where a union begins to keep some operands as keys alone.
constexpr std::array<int, 7> kOperands{2, 4, 5, 9, 30, 90, 365};

using Sketches = std::vector<Sketch>;

// Disjoint sets of one trial. Their sizes are in units of k, so a shape means the same at any k.
class People {
 public:
  People(int trial, std::vector<Params> sizes) : trial_(trial), sizes_(std::move(sizes)) {}

  [[nodiscard]] int64_t many(double units) const { return part_of(sizes_.front().k(), units); }
  [[nodiscard]] Params largest() const { return sizes_.front(); }

  Sketch fresh(double units) {
    return snapshots({trial_, next_++}, {many(units)}, largest()).begin()->second;
  }

  // The operands take the sizes in turn.
  [[nodiscard]] Sketch sized(const Sketch& sketch, int day) const {
    return fold(sketch, sizes_[day % sizes_.size()]);
  }

 private:
  int trial_;
  int next_ = 0;
  std::vector<Params> sizes_;
};

Sketch both(const Sketch& a, const Sketch& b) { return intersection_of(Operand(a), Operand(b)); }

Sketch minus(const Sketch& a, const Sketch& b) { return difference(Operand(a), Operand(b)); }

// Each operand has `shared` values that all have, and `own` that no other has.
struct Shape {
  const char* name;
  double shared;
  double own;
  bool has_keys;  // enough for the theta rule to be a yardstick
  std::function<Sketch(People&, const Sketch& set, const Sketch& crowd, int day)> operand;
};

// One-off visitors give each day's count an error of its own.
Sketch came_back(People& people, const Sketch& set, const Sketch& /*crowd*/, int day) {
  return both(people.sized(union_of(set, people.fresh(5)), day), union_of(set, people.fresh(5)));
}

Sketch not_blocked(People& people, const Sketch& set, const Sketch& /*crowd*/, int day) {
  const Sketch blocked = people.fresh(2);
  return minus(people.sized(union_of(set, blocked), day), union_of(blocked, people.fresh(2)));
}

Sketch as_built(People& people, const Sketch& set, const Sketch& /*crowd*/, int day) {
  return people.sized(set, day);
}

Sketch outside_crowd(People& people, const Sketch& set, const Sketch& crowd, int day) {
  return minus(set, people.sized(crowd, day));
}

const std::array<Shape, 6> shapes{{
    {"The same people", 2.5, 0, true, came_back},
    {"Mostly the same people", 2.5, 0.05, true, came_back},
    {"Partly the same people", 2.5, 2.5, true, not_blocked},
    {"Partly the same people, not derived", 2.5, 5, true, as_built},
    {"Different people", 0, 2.5, true, not_blocked},
    {"Different people, few keys", 0, 0.1, false, outside_crowd},
}};

// The crowd's sampling rate gives an operand of "few keys" a key one time in five.
Sketch crowd_of(People& people) { return people.fresh(std::max(50.0, 0.5 * people.largest().k())); }

struct Cell {
  Comparative errors;
  Rate covered;

  void add(const Sketch& result, double truth) {
    const Operand operand(result);
    const SampleView sample = operand.sample();
    const Interval bounds = count_bounds(operand.summary(), Confidence(0.95));
    const auto drawn = static_cast<double>(count_drawn(sample.keys, sample.threshold));
    errors.add(bounds.estimate - truth,
               std::round(drawn / sampling_rate(sample.threshold)) - truth);
    covered.add(holds(bounds, truth));
  }
};

struct Question {
  const Shape* shape;
  std::string size;
  std::string way;
  int operands;

  friend bool operator<(const Question& a, const Question& b) {
    return std::tie(a.shape, a.size, a.way, a.operands) <
           std::tie(b.shape, b.size, b.way, b.operands);
  }
};

using Cells = std::map<Question, Cell>;

// The frame has slid: an operand that is not in it has come and gone.
Sketch by_window(const Sketches& operands) {
  SlidingUnion window(SIZE_MAX);
  window.push(operands.back());
  for (size_t i = 0; i < operands.size(); ++i) {
    window.push(operands[i]);
    if (i == operands.size() / 2 && !window.pop()) throw std::logic_error("the window is stuck");
  }
  return window.united().finish();
}

void run_trial(Cells& cells, People& people, const Shape& shape, const std::string& size,
               int most) {
  const Sketch shared = people.fresh(shape.shared);
  const Sketch crowd = shape.has_keys ? Sketch() : crowd_of(people);
  Sketches operands;
  Accumulator in_any;
  Intersection in_all;
  Sketch united;
  Sketch intersected;
  for (int count = 1; count <= most; ++count) {
    const Sketch& next = operands.emplace_back(
        shape.operand(people, union_of(shared, people.fresh(shape.own)), crowd, count));
    in_any.add(next);
    in_all.add(next);
    united = union_of(united, next);
    intersected = count == 1 ? next : both(intersected, next);
    if (std::count(kOperands.begin(), kOperands.end(), count) == 0) continue;

    const auto all = static_cast<double>(people.many(shape.shared));
    const double any = all + count * static_cast<double>(people.many(shape.own));
    const auto add = [&](const char* way, const Sketch& result, double truth) {
      if (result.form == Form::kDerived) cells[{&shape, size, way, count}].add(result, truth);
    };
    add("union, aggregate", in_any.finish(), any);
    add("union, window", by_window(operands), any);
    add("union, one at a time", united, any);
    add("intersection, aggregate", in_all.sketch(), all);
    add("intersection, one at a time", intersected, all);
  }
}

void judge(Report& report, const Cells& cells) {
  Table table = report.table("derived", "shape;size;way;operands;bias;rms;theta;covered");
  RateCriterion covered("Long expressions: 95% bounds hold in at least 93% of trials", 0.93);
  Criterion error("Long expressions: RMS error at most 1.1 times the theta rule's");
  Criterion unbiased("A union of 90 or more sets with few keys is unbiased");
  double worst = 0;
  double worst_bias = 0;
  for (const auto& [question, cell] : cells) {
    const Errors& ours = cell.errors.ours();
    const double theta = cell.errors.theirs().rms();
    table.row(question.shape->name, question.size, question.way, question.operands,
              ours.bias().value(), ours.rms(), theta, cell.covered.value());
    const std::string name = text("%s at %s, %s of %d: %.3g against %.3g, %.1f%%",
                                  question.shape->name, question.size.c_str(), question.way.c_str(),
                                  question.operands, ours.rms(), theta, 100 * cell.covered.value());
    covered.check(cell.covered, name);
    error.check(cell.errors.may_be_within_limit(), name);
    if (theta > 0) worst = std::max(worst, ours.rms() / theta);
    if (question.shape->has_keys || question.operands < 90 || theta == 0) continue;
    unbiased.check(std::abs(ours.bias().value()) <= ours.bias().noise(), name);
    worst_bias = std::max(worst_bias, std::abs(ours.bias().value()) / ours.rms());
  }
  report.conclude(covered);
  report.conclude(error, text("at most %.2f times", worst));
  report.conclude(unbiased, text("bias at most %.2f of the RMS error", worst_bias));
}

// Which of a short list missed a day? None did, but the list seldom has a key to show it.
void study_guesses(Report& report, int trials) {
  Criterion bounded("A union of guesses never counts more than one of them can");
  Criterion steady("Its mean does not jump with the number of operands");
  std::map<int, Mean> means;  // as a share of the list
  double most = 0;
  for (int trial = 0; trial < trials; ++trial) {
    People people(trial, {{10, 256}});
    const Sketch list = people.fresh(0.8);
    const Sketch regulars = union_of(list, people.fresh(270));
    Accumulator all;
    Sketch chain;
    for (int count = 1; count <= 365; ++count) {
      const Sketch missed = minus(list, union_of(regulars, people.fresh(2)));
      all.add(missed);
      chain = union_of(chain, missed);
      if (count > 12 && count != 365) continue;
      for (const Sketch& result : {all.finish(), chain}) {
        const double share = Operand(result).size() / Operand(list).size();
        bounded.check(share <= 1, text("trial %d, %d operands: %g", trial, count, share));
        if (count <= 12) means[count].add(share);
        most = std::max(most, share);
      }
    }
  }
  double largest_step = 0;
  for (auto next = std::next(means.begin()); next != means.end(); ++next) {
    const double step = std::abs(next->second.value() - std::prev(next)->second.value());
    steady.check(step <= 0.05, text("%d operands", next->first));
    largest_step = std::max(largest_step, step);
  }
  report.conclude(bounded, text("at most %.2f times as many", most));
  report.conclude(steady, text("steps of at most %.1f%% of that", 100 * largest_step));
}

// A running total takes in 730 batches of people that it already has.
void study_drift(Report& report, int trials) {
  Criterion criterion("Adding members that a derived sketch has moves it by under 0.1%");
  const Params params(12, 1024);
  double worst = 0;
  for (const int64_t batch : {1, 10, 300}) {
    for (int trial = 0; trial < trials; ++trial) {
      const Snapshots members = snapshots({trial, 0}, {5000, 10'000}, params);
      const Sketch others = snapshots({trial, 1}, {5000}, params).at(5000);
      Sketch total = both(union_of(members.at(5000), others), members.at(10'000));
      const double before = Operand(total).size();
      for (int64_t day = 0; day < 730; ++day) {
        Accumulator ids(params);
        for (int64_t i = 0; i < batch; ++i) ids.add(hash_of({trial, 0}, (day * batch + i) % 5000));
        total = union_of(total, ids.finish());
      }
      const double drift = std::abs(Operand(total).size() / before - 1);
      criterion.check(drift < 0.001, text("batches of %ld, trial %d: %g", batch, trial, drift));
      worst = std::max(worst, drift);
    }
  }
  report.conclude(criterion, text("at most %.3f%%", 100 * worst));
}

struct Run {
  const char* name;
  std::vector<Params> sizes;
  int trials;
  int operands;
};

void study_derived(Report& report) {
  const std::vector<Run> quick{{"(8, 64)", {{8, 64}}, 100, 90}};
  const std::vector<Run> full{{"(4, 16)", {{4, 16}}, 400, 365},
                              {"(10, 256)", {{10, 256}}, 400, 365},
                              {"(12, 64)", {{12, 64}}, 400, 90},
                              {"mixed sizes", {{12, 512}, {8, 64}, {10, 256}}, 400, 90},
                              {"(14, 8192)", {Params()}, 100, 30}};
  Cells cells;
  for (const Run& run : report.is_quick() ? quick : full) {
    for (int trial = 0; trial < run.trials; ++trial) {
      for (const Shape& shape : shapes) {
        People people(trial, run.sizes);
        run_trial(cells, people, shape, run.name, run.operands);
      }
      show_progress(text("long expressions at %s", run.name).c_str(), trial, run.trials);
    }
  }
  judge(report, cells);
  study_guesses(report, report.is_quick() ? 30 : 200);
  study_drift(report, report.is_quick() ? 2 : 20);
}

const Registration derived_study("derived", study_derived);

}  // namespace
}  // namespace hll_minhash::accuracy
