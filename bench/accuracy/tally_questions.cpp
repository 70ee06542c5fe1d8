// Quantiles, histograms, ranges, order and the weighted Jaccard index, for every mixture of forms.
#include <algorithm>
#include <map>
#include <numeric>

#include "core/tally/distribution.h"
#include "core/tally/selection.h"
#include "core/tally/weighted_jaccard.h"
#include "spenders.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

constexpr std::array kFractions{0.1, 0.5, 0.9, 0.99};
constexpr std::array kShares{0.01, 0.1, 0.5};
constexpr const char* kQuantiles = "quantiles";
constexpr const char* kWeightedJaccard = "weighted_jaccard";

// The sketches of one trial.
struct Sketched {
  TallyOperand tally;
  std::vector<Distribution> distributions;  // in each audience
  std::vector<TallyOperand> seconds;        // each audience's second amounts
};

struct Question {
  const char* function;
  std::string name;
  double truth;
  std::function<std::optional<Interval>(const Sketched&)> ask;

  Errors errors{};
  Rate held{};
};

Interval bounds_of(const Sketch& sketch) {
  return count_bounds(summary_of(sketch), Confidence(0.95));
}

template <typename Holds>
double count_if(const Places& members, Holds holds) {
  return static_cast<double>(std::count_if(members.begin(), members.end(), holds));
}

std::vector<double> quantiles_of(const Column& column, const Places& members) {
  std::vector<double> amounts;
  for (const uint32_t place : members) amounts.push_back(column.amounts[place]);
  std::sort(amounts.begin(), amounts.end());
  std::vector<double> quantiles(kFractions.size());
  std::transform(kFractions.begin(), kFractions.end(), quantiles.begin(), [&](double fraction) {
    return amounts.at(
        static_cast<size_t>(std::ceil(fraction * static_cast<double>(amounts.size()))) - 1);
  });
  return quantiles;
}

// A population with two amounts for each member, and the questions about it.
class Subject {
 public:
  Subject(const Operands& operands, const Spread& spread) {
    const Population population(0, operands.members);
    first_ = population.column(spread);
    second_ = Population(1, operands.members).column(spread);
    Places everyone(operands.members);
    std::iota(everyone.begin(), everyone.end(), 0);
    edges_ = quantiles_of(first_, everyone);

    for (const double edge : edges_) {
      const double truth =
          count_if(everyone, [&](uint32_t i) { return first_.amounts[i] >= edge; });
      questions.push_back({"members", text("at least %g", edge), truth, [edge](const Sketched& s) {
                             return bounds_of(members_in_range(s.tally, {edge, kNoLimit}));
                           }});
    }
    edges_.push_back(kNoLimit);
    for (const double share : kShares) {
      audiences_.push_back(population.audience(kWithSpend, share));
      ask_of_distribution(audiences_.size() - 1);
      ask_of_two_tallies(audiences_.size() - 1);
    }
  }

  void run(const Trial& trial) {
    Sketched sketched{TallyOperand(trial.tally(first_)), {}, {}};
    for (const Places& members : audiences_) {
      const Operand among = trial.audience(members);
      sketched.distributions.emplace_back(sketched.tally, &among, Confidence(0.95));
      sketched.seconds.emplace_back(trial.tally(second_, members));
    }
    for (Question& question : questions) {
      const std::optional<Interval> answer = question.ask(sketched);
      if (!answer) continue;
      const double truth = truth_for(*answer, question.truth);
      question.errors.add(answer->estimate - truth);
      question.held.add(holds(*answer, truth));
    }
  }

  std::vector<Question> questions;

 private:
  void ask_of_distribution(size_t audience) {
    const Places& members = audiences_[audience];
    const std::vector<double> quantiles = quantiles_of(first_, members);
    for (size_t i = 0; i < kFractions.size(); ++i) {
      questions.push_back(
          {kQuantiles, text("%g in %g", kFractions[i], kShares[audience]), quantiles[i],
           [=](const Sketched& s) { return s.distributions[audience].quantile(kFractions[i]); }});

      const double from = edges_[i];
      const double to = edges_[i + 1];
      const double truth = count_if(members, [&](uint32_t place) {
        return first_.amounts[place] >= from && first_.amounts[place] < to;
      });
      questions.push_back(
          {"histogram", text("from %g in %g", from, kShares[audience]), truth,
           [=](const Sketched& s) { return s.distributions[audience].members_between(from, to); }});
    }
  }

  void ask_of_two_tallies(size_t audience) {
    const Places& members = audiences_[audience];
    for (const double within : {edges_[0], kNoLimit}) {
      const double truth = count_if(members, [&](uint32_t place) {
        const double delay = in_cents(second_.amounts[place] - first_.amounts[place]).to_double();
        return delay > 0 && delay <= within;
      });
      questions.push_back({"followed_by", text("within %g in %g", within, kShares[audience]), truth,
                           [=](const Sketched& s) {
                             return bounds_of(followed_by(s.tally, s.seconds[audience], within));
                           }});
    }

    double smaller = 0;
    double larger = first_.total.to_double();
    for (const uint32_t place : members) {
      smaller += std::min(first_.amounts[place], second_.amounts[place]);
      larger += std::max(second_.amounts[place] - first_.amounts[place], 0.0);
    }
    questions.push_back({kWeightedJaccard, text("in %g", kShares[audience]), smaller / larger,
                         [=](const Sketched& s) {
                           const Bounded index =
                               weighted_jaccard(s.tally, s.seconds[audience]).value();
                           return Interval{index.estimate, index.lower[k95], index.upper[k95]};
                         }});
  }

  Column first_;
  Column second_;
  std::vector<double> edges_;
  std::vector<Places> audiences_;
};

void study_tally_questions(Report& report) {
  const int trials = report.is_quick() ? 100 : 500;
  std::vector<Operands> mixtures = mixed_operands();
  if (!report.is_quick()) mixtures.push_back({"defaults", 100'000, Params(), Params()});

  Table table = report.table("questions", "function;operands;amounts;question;truth;bias;rms;held");
  std::map<std::string, RateCriterion> coverage;
  Criterion bias(
      "A count or an index with an RMS error under 25% has a quarter of that bias at most");
  double worst_bias = 0;
  for (const Operands& operands : mixtures) {
    for (const Spread& spread : {counts(), lognormal(2)}) {
      Subject subject(operands, spread);
      for (int trial = 0; trial < trials; ++trial) subject.run(Trial(trial, operands));

      for (const Question& question : subject.questions) {
        const Errors& errors = question.errors;
        if (question.held.trials() == 0) continue;
        table.row(question.function, operands.name, spread.name, question.name, question.truth,
                  errors.bias().value(), errors.rms(), question.held.value());
        const std::string name = text("%s %s, %s, %s", question.function, question.name.c_str(),
                                      operands.name, spread.name.c_str());
        const std::string rule =
            text("95%% bounds of %s hold in at least 93%% of trials", question.function);
        coverage.try_emplace(rule, rule, 0.93).first->second.check(question.held, name);

        if (question.function == kQuantiles || errors.rms() == 0) continue;
        if (errors.rms() > question.truth / 4) continue;
        const double mean = std::abs(errors.bias().value());
        bias.check(mean - errors.bias().noise() <= errors.rms() / 4, name);
        worst_bias = std::max(worst_bias, mean / errors.rms());
      }
    }
  }
  for (const auto& [rule, criterion] : coverage) report.conclude(criterion);
  report.conclude(bias, text("%.2f times in the worst cell", worst_bias));
}

const Registration tally_questions_study("tally-questions", study_tally_questions);

}  // namespace
}  // namespace hll_minhash::accuracy
