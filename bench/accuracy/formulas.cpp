// Random formulas, beside the same formulas in operators and by the theta rule.
#include <numeric>
#include <random>

#include "audiences.h"
#include "core/algebra/difference.h"
#include "core/algebra/two_sketches.h"
#include "core/report/evaluate.h"
#include "studies.h"

namespace hll_minhash::accuracy {
namespace {

using Kind = Formula::Kind;

constexpr double kAllowed = 1.05;

enum class Operation { kSet, kBoth, kEither, kFirstOnly };

// A formula in postfix notation, so that the operators can work it out as well.
struct Expression {
  struct Step {
    Operation operation;
    uint32_t set;  // a place in `sets`
  };

  // leaf(set) gives a value, and combine(operation, a, b) another.
  template <typename Leaf, typename Combine>
  auto fold(Leaf leaf, Combine combine) const {
    std::vector<decltype(leaf(0))> stack;
    for (const auto [operation, set] : steps) {
      if (operation == Operation::kSet) {
        stack.push_back(leaf(set));
        continue;
      }
      auto value = combine(operation, stack[stack.size() - 2], stack.back());
      stack.pop_back();
      stack.back() = std::move(value);
    }
    return std::move(stack.back());
  }

  std::vector<Step> steps;
  std::vector<int> sets;  // of the population
};

// Half of the operations are unions. One formula in four may name a set again.
Expression random_expression(std::mt19937& random, size_t labels, int sets) {
  const bool may_repeat = random() % 4 == 0;
  Expression expression;
  for (size_t named = 0, pending = 0; named < labels || pending > 1;) {
    if (pending > 1 && (named == labels || random() % 2 == 0)) {
      constexpr std::array kOperations{Operation::kEither, Operation::kEither, Operation::kBoth,
                                       Operation::kFirstOnly};
      expression.steps.push_back({kOperations[random() % 4], 0});
      --pending;
      continue;
    }
    std::vector<int>& used = expression.sets;
    const int set = static_cast<int>(random() % sets);
    const auto place =
        static_cast<uint32_t>(std::find(used.begin(), used.end(), set) - used.begin());
    if (place < used.size() && !may_repeat) continue;
    if (place == used.size()) used.push_back(set);
    expression.steps.push_back({Operation::kSet, place});
    ++named;
    ++pending;
  }
  return expression;
}

Formula formula_of(const Expression& expression) {
  using Tokens = std::vector<Formula::Token>;
  const Tokens tokens = expression.fold(
      [](uint32_t set) {
        return Tokens{{Kind::kSet, set}};
      },
      [](Operation operation, const Tokens& a, const Tokens& b) {
        Tokens both{{operation == Operation::kEither ? Kind::kOr : Kind::kAnd}};
        both.insert(both.end(), a.begin(), a.end());
        if (operation == Operation::kFirstOnly) both.push_back({Kind::kNot});
        both.insert(both.end(), b.begin(), b.end());
        return both;
      });
  return Formula(tokens);
}

double truth_of(const Expression& expression, const Population& population) {
  int64_t truth = 0;
  for (const Population::Region& region : population.regions) {
    const int holds = expression.fold(
        [&](uint32_t set) {
          return static_cast<int>(
              std::binary_search(region.sets.begin(), region.sets.end(), expression.sets[set]));
        },
        [](Operation operation, int a, int b) {
          if (operation == Operation::kEither) return a | b;
          return a & (operation == Operation::kBoth ? b : 1 - b);
        });
    truth += holds * region.size;
  }
  return static_cast<double>(truth);
}

double by_operators(const Expression& expression, const Operands& operands) {
  const auto operate = [](Operation operation, const Operand& a, const Operand& b) {
    if (operation == Operation::kEither) return Operand(union_of(a.sketch(), b.sketch()));
    return Operand(operation == Operation::kBoth ? intersection_of(a, b) : difference(a, b));
  };
  return std::round(expression.fold([&](uint32_t set) { return operands[set]; }, operate).size());
}

// Its unions keep every key, so this is the rule at its best.
Sample by_theta_rule(const Expression& expression, const Operands& operands) {
  Key lowest = kMaxKey;
  for (const Operand& operand : operands) lowest = std::min(lowest, operand.sample().threshold);
  const auto drawn = [&](uint32_t set) {
    const KeySpan keys = operands[set].sample().keys;
    return copy_of({lowest, keys.first(count_drawn(keys, lowest))});
  };
  return expression.fold(drawn, [](Operation operation, const Sample& a, const Sample& b) {
    if (operation == Operation::kEither) return sample_of_either(view_of(a), view_of(b));
    return (operation == Operation::kBoth ? sample_of_both : sample_of_first_only)(view_of(a),
                                                                                   view_of(b));
  });
}

// One formula, over the trials.
struct Cell {
  Expression expression;
  size_t labels;
  double truth;
  Comparative beside_operators{kAllowed};
  Comparative beside_theta{kAllowed};
  Mean keys{};
  Rate covered{};
};

class Study {
 public:
  explicit Study(Report& report)
      : report_(report),
        table_(report.table("formulas",
                            "sizes;labels;truth;keys;trials;bias;rms;operators;theta;covered")) {}

  void run(const Population& population, Params params, int formulas, int trials);
  void conclude();

 private:
  void ask(Cell& cell, const Operands& all);
  void judge(const std::vector<Cell>& cells, const std::string& name);

  Report& report_;
  Table table_;
  Criterion exact_{"Formulas: exact where the sets are"};
  Criterion never_raised_{
      "Formulas: ANDing a set larger than all the others never raises the count"};
  RateCriterion covered_{"Formulas: 95% bounds hold in at least 93% of trials", 0.93};
  Limit bias_{"Formulas: bias under a quarter of the RMS error, each with 30 keys"};
  Limit pooled_bias_{"Formulas: the same for all together, and for those with fewer keys"};
  Limit beside_theta_{"Formulas: RMS error at most 1.05 times the theta rule's, each"};
  Limit beside_operators_{"Formulas: RMS error at most 1.05 times the operators', each"};
  Limit pooled_error_{"Formulas: both of those as a geometric mean, for each number of labels"};
};

void Study::ask(Cell& cell, const Operands& all) {
  Operands operands;
  for (const int set : cell.expression.sets) operands.push_back(all[set]);
  const Sketch answer = evaluate(formula_of(cell.expression), operands);
  const Interval bounds = count_bounds(summary_of(answer), Confidence(0.95));
  const Sample sample = by_theta_rule(cell.expression, operands);
  const double rate = sampling_rate(sample.threshold);
  const double error = bounds.estimate - cell.truth;
  cell.beside_operators.add(error, by_operators(cell.expression, operands) - cell.truth);
  cell.beside_theta.add(error, static_cast<double>(sample.keys.size()) / rate - cell.truth);
  cell.keys.add(cell.truth * rate);
  cell.covered.add(holds(bounds, cell.truth));
  if (sample.threshold == kMaxKey) {
    exact_.check(answer.form == Form::kExact && error == 0, text("%zu labels", cell.labels));
  }

  // Each formula is ANDed with another set in one trial out of four.
  const Operand& next = all[all.size() - 1 - cell.covered.trials() / 4 % (all.size() / 2)];
  const auto is_below = [&](const Operand& x) { return x.size() < next.size(); };
  if (cell.covered.trials() % 4 != 1 || !std::all_of(operands.begin(), operands.end(), is_below))
    return;
  Expression narrower = cell.expression;
  narrower.steps.push_back({Operation::kSet, static_cast<uint32_t>(operands.size())});
  narrower.steps.push_back({Operation::kBoth, 0});
  operands.push_back(next);
  never_raised_.check(
      count(summary_of(evaluate(formula_of(narrower), operands))) <= bounds.estimate,
      text("%zu labels", cell.labels));
}

void Study::run(const Population& population, Params params, int formulas, int trials) {
  std::mt19937 random(formulas);
  std::vector<Cell> cells;
  for (int formula = 0; formula < formulas; ++formula) {
    // Short formulas are the usual ones, so every other one has 2 to 6 labels.
    const size_t labels = 2 + formula / 2 % (formula % 2 == 0 ? 5 : 29);
    const Expression expression = random_expression(random, labels, population.sets);
    cells.push_back({expression, labels, truth_of(expression, population)});
  }
  for (int trial = 0; trial < trials; ++trial) {
    const Audiences sets(trial, population, {"", {params}, false});
    for (Cell& cell : cells) ask(cell, sets.operands());
    if (!report_.is_quick()) show_progress(population.name.c_str(), trial, trials);
  }
  judge(cells, population.name);
}

void Study::judge(const std::vector<Cell>& cells, const std::string& name) {
  std::map<std::string, Mean> biases;
  std::map<std::string, Mean> log_ratios;
  for (const Cell& cell : cells) {
    const Errors& ours = cell.beside_theta.ours();
    const std::string where = text("%s, formula %td of %zu labels, %.0f keys", name.c_str(),
                                   &cell - cells.data(), cell.labels, cell.keys.value());
    table_.row(name, cell.labels, cell.truth, cell.keys.value(), cell.keys.count(),
               ours.bias().value(), ours.rms(), cell.beside_operators.theirs().rms(),
               cell.beside_theta.theirs().rms(), cell.covered.value());
    covered_.check(cell.covered, where);
    if (ours.rms() == 0) continue;

    biases["all"].add(ours.bias_share());
    if (cell.keys.value() < 30) {
      biases["under 30 keys"].add(ours.bias_share());
    } else {
      bias_.check(ours.may_be_unbiased(), where, std::abs(ours.bias_share()));
    }
    const char* labels = cell.labels <= 3 ? "2 or 3" : (cell.labels <= 10 ? "4 to 10" : "11 to 30");
    const auto compare = [&](const Comparative& errors, Limit& limit, const char* peer) {
      limit.check(errors.may_be_within_limit(), where, errors.ratio());
      if (errors.ratio() > 0)
        log_ratios[text("%s, %s", labels, peer)].add(std::log(errors.ratio()));
    };
    compare(cell.beside_operators, beside_operators_, "operators");
    compare(cell.beside_theta, beside_theta_, "theta rule");
  }
  for (const auto& [which, bias] : biases) {
    pooled_bias_.check(std::abs(bias.value()) < 0.25, text("%s, %s", name.c_str(), which.c_str()),
                       std::abs(bias.value()));
  }
  for (const auto& [which, log_ratio] : log_ratios) {
    const double ratio = std::exp(log_ratio.value());
    pooled_error_.check(ratio <= kAllowed, text("%s, %s", name.c_str(), which.c_str()), ratio);
  }
}

void Study::conclude() {
  for (const Criterion* law : {&exact_, &never_raised_})
    report_.conclude(*law, "judged in each trial");
  report_.conclude(covered_);
  for (const Limit* limit :
       {&bias_, &pooled_bias_, &beside_theta_, &beside_operators_, &pooled_error_}) {
    report_.conclude(*limit);
  }
}

void study_formulas(Report& report) {
  const Params params = report.is_quick() ? Params(10, 512) : Params();
  Study study(report);
  for (const bool is_logarithmic : {false, true}) {
    study.run(segments_of_any_size(params.k(), is_logarithmic), params, 116,
              report.is_quick() ? 30 : 50);
  }
  study.conclude();
}

const Registration formulas_study("formulas", study_formulas);

}  // namespace
}  // namespace hll_minhash::accuracy
