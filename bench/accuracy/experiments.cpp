// How often an experiment finds a difference, where there is none and where there is one. From
// exact sketches the test is that of exact SQL.
#include <algorithm>

#include "core/tally/experiment.h"
#include "spenders.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

constexpr double kConversion = 0.2;  // in the control
constexpr size_t kAmounts = 1 << 16;

// What a user who converts adds to the mean: one of these amounts, or with none, 1 to the rate.
struct Metric {
  std::string name;
  std::vector<Amount> amounts;
  double mean = 1;
};

std::vector<Metric> metrics() {
  std::vector<Metric> all{{"conversion", {}}};
  const Population buyers(0, kAmounts);
  for (const Spread& spread : {counts(), lognormal(1), pareto(2)}) {
    const Column column = buyers.column(spread);
    all.push_back({spread.name, {}, column.total.to_double() / kAmounts});
    for (const double amount : column.amounts) all.back().amounts.push_back(in_cents(amount));
  }
  return all;
}

struct Findings {
  Rate significant;
  Rate held;  // the true difference is within the bounds

  void add(const ArmComparison& result, double truth) {
    significant.add(result.p_value.value() < 0.05);
    held.add(holds({0, result.lower.value(), result.upper.value()}, truth));
  }
};

// The users and their arms stay, and each trial draws anew what they do.
class Experiment {
 public:
  Experiment(int64_t users, Params sampled) : sizes_{Params(14, Params::kMaxK), sampled} {
    for (int64_t user = 0; user < users; ++user) {
      users_.emplace_back(position_of(hash_of({0, 0}, user)), user % 2);
    }
    std::sort(users_.begin(), users_.end());
    std::array<Vector<Position>, 2> arms;
    for (const auto& [position, arm] : users_) arms.at(arm).push_back(position);
    for (const Params size : sizes_) {
      controls_.emplace_back(sketch_of(arms[0], size));
      variants_.emplace_back(sketch_of(arms[1], size));
    }
  }

  // For each metric, from exact sketches and from estimated ones.
  using Results = std::vector<std::array<Findings, 2>>;

  [[nodiscard]] Results run(const std::vector<Metric>& metrics, double lift, int trials) const {
    Results results(metrics.size());
    for (int trial = 0; trial < trials; ++trial) {
      Tally buyers;
      buyers.members.params = sizes_[0];
      const std::vector<uint16_t> picks = draw_buyers(trial, lift, buyers.members.positions);
      for (size_t i = 0; i < metrics.size(); ++i) {
        const std::vector<Amount>& amounts = metrics[i].amounts;
        buyers.amounts.assign(picks.size(), Amount{});
        for (size_t j = 0; j < picks.size() && !amounts.empty(); ++j) {
          buyers.amounts[j] = amounts[picks[j]];
        }
        for (size_t size = 0; size < sizes_.size(); ++size) {
          const TallyOperand tally(fold(buyers, sizes_[size]));
          const auto observe = [&](const Operand& arm) {
            return amounts.empty() ? conversions_of_arm(tally.members(), arm)
                                   : amounts_of_arm(tally, arm);
          };
          results[i][size].add(
              welch_test(observe(controls_[size]), observe(variants_[size]), Confidence(0.95)),
              kConversion * lift * metrics[i].mean);
        }
      }
    }
    return results;
  }

 private:
  // Returns which amount each buyer spends.
  std::vector<uint16_t> draw_buyers(int trial, double lift, Vector<Position>& buyers) const {
    std::vector<uint16_t> picks;
    for (size_t i = 0; i < users_.size(); ++i) {
      const Hash draw = hash_of({trial, 1}, static_cast<int64_t>(i));
      const auto [position, arm] = users_[i];
      if (static_cast<double>(draw >> 32) * 0x1p-32 >= kConversion * (1 + lift * arm)) continue;
      buyers.push_back(position);
      picks.push_back(static_cast<uint16_t>(draw));
    }
    return picks;
  }

  std::array<Params, 2> sizes_;
  std::vector<std::pair<Position, int>> users_;  // with their arms
  std::vector<Operand> controls_;                // at each size
  std::vector<Operand> variants_;
};

struct Design {
  int64_t users;
  Params sampled;
  double lift;  // of the variant's conversion
  int trials;
};

std::vector<Design> designs(bool is_quick) {
  const Params small(8, 128);
  if (is_quick) return {{1000, small, 0, 1500}, {1000, small, 0.4, 500}, {20'000, small, 0, 200}};
  return {{1000, small, 0, 10'000},         {1000, small, 0.4, 2000},
          {1000, small, 0.8, 2000},         {1'000'000, Params(), 0, 1000},
          {1'000'000, Params(), 0.01, 200}, {1'000'000, Params(), 0.1, 200}};
}

void study_experiments(Report& report) {
  Table table = report.table("experiments", "users;k;lift;metric;trials;exact;estimated");
  Criterion false_alarms("Where the arms do not differ, p is under 0.05 in 3 to 7% of trials");
  RateCriterion held("95% bounds on a difference hold in at least 93% of trials", 0.93);
  std::vector<double> rates;
  const std::vector<Metric> all = metrics();
  for (const Design& design : designs(report.is_quick())) {
    const Experiment::Results results =
        Experiment(design.users, design.sampled).run(all, design.lift, design.trials);
    for (size_t i = 0; i < all.size(); ++i) {
      const auto& [exact, estimated] = results[i];
      table.row(design.users, design.sampled.k(), design.lift, all[i].name, design.trials,
                exact.significant.value(), estimated.significant.value());
      for (const Findings& found : results[i]) {
        const std::string name = text("%s, %lld users, lift %g, %s", all[i].name.c_str(),
                                      static_cast<long long>(design.users), design.lift,
                                      &found == &exact ? "exact" : "estimated");
        held.check(found.held, name);
        if (design.lift != 0) continue;
        // With no lift, the bounds hold just where p is 0.05 or more.
        false_alarms.check(found.significant.most() >= 0.03 && found.held.most() >= 0.93, name);
        rates.push_back(100 * found.significant.value());
      }
    }
  }
  const auto [fewest, most] = std::minmax_element(rates.begin(), rates.end());
  report.conclude(false_alarms, text("%.1f to %.1f%%", *fewest, *most));
  report.conclude(held);
}

const Registration experiments_study("experiments", study_experiments);

}  // namespace
}  // namespace hll_minhash::accuracy
