// The total and the mean of a tally's amounts within an audience, beside the rule of DataSketches'
// tuple sketch: the sum of the sampled amounts, over the sampling rate.
#include <algorithm>

#include "core/tally/audience_total.h"
#include "core/tally/tally_format.h"
#include "spenders.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

constexpr size_t kTupleEntryBytes = 16;
constexpr std::array kLeanings{kIndependent, kWithSpend, kAgainstSpend, kAvoided};

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

struct TotalCell {
  std::string spread;
  Leaning leaning;
  double share;

  // These are of the population that is being sketched.
  double members = 0;
  double total = 0;
  double gross = 0;  // the sum of the magnitudes, which errors are a share of

  Errors errors{};
  std::vector<double> misses{};  // the errors' magnitudes
  std::vector<double> tuple_misses{};
  Mean width{};
  Rate total_held{};
  Rate mean_held{};

  void set_truth(const Column& column, const Places& audience) {
    members = static_cast<double>(audience.size());
    total = gross = 0;
    for (const uint32_t place : audience) {
      total += column.amounts[place];
      gross += std::abs(column.amounts[place]);
    }
  }

  void add(const AudienceTotal& found) {
    errors.add((found.total.estimate - total) / gross);
    misses.push_back(std::abs(found.total.estimate - total) / gross);
    width.add((found.total.upper - found.total.lower) / gross);
    total_held.add(holds(found.total, truth_for(found.total, total)));
    if (found.mean) mean_held.add(holds(*found.mean, truth_for(*found.mean, total / members)));
  }

  // Whether the median error is at most so many times the tuple sketch's, but for noise. Each
  // median has noise of its own, and so each is tested against their midpoint.
  [[nodiscard]] bool may_be_within(double factor) const {
    const double midpoint = (median(misses) + factor * median(tuple_misses)) / 2;
    Rate in_favour;
    for (const double miss : misses) in_favour.add(miss <= midpoint);
    for (const double miss : tuple_misses) in_favour.add(factor * miss >= midpoint);
    return in_favour.most() >= 0.5;
  }
};

struct Design {
  Operands operands;
  std::vector<Spread> spreads;
  std::vector<double> shares;
  int populations;
  int trials;  // of each population
};

// A tuple sketch of as many bytes as the tally holds the lowest of the tally's keys.
double tuple_total(const Trial& trial, size_t bytes, const Column& column,
                   const std::vector<bool>& is_inside) {
  const Places& sampled = trial.sampled();
  const size_t entries = std::min(bytes / kTupleEntryBytes, sampled.size() - 1);
  double sum = 0;
  for (size_t i = 0; i < entries; ++i) sum += is_inside[i] ? column.amounts[sampled[i]] : 0;
  return sum / sampling_rate(trial.key_at(sampled[entries]));
}

// The cells are by audience, and then by column.
void run_trial(const Trial& trial, const std::vector<Column>& columns,
               const std::vector<Places>& audiences, std::vector<TotalCell>& cells) {
  std::vector<TallyOperand> tallies;
  std::vector<size_t> sizes;
  for (const Column& column : columns) {
    Tally tally = trial.tally(column);
    sizes.push_back(encode(tally).size());
    tallies.emplace_back(std::move(tally));
  }
  auto cell = cells.begin();
  for (const Places& members : audiences) {
    const Operand audience = trial.audience(members);
    std::vector<bool> is_inside;
    for (const uint32_t place : Join(tallies[0].members(), audience, "the study").places) {
      is_inside.push_back(place != Join::kAbsent);
    }
    is_inside.resize(trial.sampled().size());
    for (size_t i = 0; i < columns.size(); ++i, ++cell) {
      cell->add(total_in(tallies[i], &audience, Confidence(0.95)));
      const double tuple = tuple_total(trial, sizes[i], columns[i], is_inside);
      cell->tuple_misses.push_back(std::abs(tuple - cell->total) / cell->gross);
    }
  }
}

std::vector<TotalCell> measure(const Design& design) {
  std::vector<TotalCell> cells;
  for (int seed = 0; seed < design.populations; ++seed) {
    const Population population(seed, design.operands.members);
    std::vector<Column> columns;
    for (const Spread& spread : design.spreads) columns.push_back(population.column(spread));

    std::vector<Places> audiences;
    size_t next = 0;
    for (const Leaning& leaning : kLeanings) {
      for (const double share : design.shares) {
        audiences.push_back(population.audience(leaning, share));
        for (size_t i = 0; i < columns.size(); ++i) {
          if (seed == 0) cells.push_back({design.spreads[i].name, leaning, share});
          cells[next++].set_truth(columns[i], audiences.back());
        }
      }
    }
    for (int trial = 0; trial < design.trials; ++trial) {
      run_trial(Trial(seed * design.trials + trial, design.operands), columns, audiences, cells);
    }
    if (design.operands.members >= 1'000'000) show_progress("totals", seed, design.populations);
  }
  return cells;
}

std::string name_of(const Operands& operands, const TotalCell& cell) {
  return text("%s, %s, %s, %g%%", operands.name, cell.spread.c_str(), cell.leaning.name,
              100 * cell.share);
}

// The largest figure among the cells that a criterion is held against.
struct Worst {
  Criterion criterion;
  double figure = 0;

  void check(bool is_met, const std::string& cell, double its_figure) {
    criterion.check(is_met, cell);
    figure = std::max(figure, its_figure);
  }

  void conclude(Report& report) const {
    report.conclude(criterion, text("%.2f times in the worst cell", figure));
  }
};

void judge_errors(Report& report, const Operands& operands, const std::vector<TotalCell>& cells) {
  Worst tenth{
      Criterion("In 10% of the members, the median error is at most 0.8 times the tuple's")};
  Worst half{Criterion("In half the members, the median error is at most 0.6 times the tuple's")};
  Worst rest{Criterion("In 1%, or where large spenders stay away, it is at most the tuple's")};
  Worst bias{Criterion("The bias of a total is at most 0.25 times its RMS error")};
  Worst width{Criterion("For lognormal sigma 1, bounds are at most 1.3 times the normal interval")};
  for (const TotalCell& cell : cells) {
    const std::string name = name_of(operands, cell);
    const double ratio = median(cell.misses) / median(cell.tuple_misses);
    const bool is_avoided = cell.leaning.correlation < 0 || cell.leaning.avoided_by > 0;
    if (is_avoided || cell.share < 0.1) {
      rest.check(cell.may_be_within(1), name, ratio);
    } else if (cell.share < 0.5) {
      tenth.check(cell.may_be_within(0.8), name, ratio);
    } else {
      half.check(cell.may_be_within(0.6), name, ratio);
    }

    const Errors& errors = cell.errors;
    const double mean = std::abs(errors.bias().value());
    bias.check(mean - errors.bias().noise() <= errors.rms() / 4, name, mean / errors.rms());
    if (cell.spread == lognormal(1).name && cell.leaning.correlation == 0 && !is_avoided) {
      const double normal = cell.width.value() / (2 * kNormalScores[k95]);
      width.check(normal <= 1.3 * errors.most_rms(), name, normal / errors.rms());
    }
  }
  for (const Worst& each : {tenth, half, rest, bias, width}) each.conclude(report);
}

void study_tally_totals(Report& report) {
  const bool is_quick = report.is_quick();
  Design defaults{{"defaults", 100'000, Params(), Params()},
                  {counts(), lognormal(1), pareto(1.2), with_refunds(pareto(1.5))},
                  {0.01, 0.1, 0.5},
                  10,
                  10};
  Design mixed{{}, defaults.spreads, {0.01, 0.5, 0.99}, 5, 4};
  if (!is_quick) {
    defaults.operands.members = 1'000'000;
    defaults.spreads.insert(defaults.spreads.end(),
                            {lognormal(2), pareto(2), with_refunds(lognormal(1)), package_sizes()});
    defaults.populations = 50;
    defaults.trials = 20;
    mixed = {{}, mixed.spreads, {0.002, 0.01, 0.1, 0.5, 0.99}, 50, 6};
  }

  Table table = report.table("totals",
                             "operands;amounts;audience;share;median;tuple;bias;rms;width;"
                             "total_held;mean_held");
  RateCriterion totals("95% bounds on a total hold in at least 93% of trials", 0.93);
  RateCriterion means("95% bounds on a mean hold in at least 93% of trials", 0.93);
  const auto record = [&](const Design& design) {
    std::vector<TotalCell> cells = measure(design);
    for (const TotalCell& cell : cells) {
      table.row(design.operands.name, cell.spread, cell.leaning.name, cell.share,
                median(cell.misses), median(cell.tuple_misses), cell.errors.bias().value(),
                cell.errors.rms(), cell.width.value(), cell.total_held.value(),
                cell.mean_held.value());
      totals.check(cell.total_held, name_of(design.operands, cell));
      if (cell.mean_held.trials() > 0) means.check(cell.mean_held, name_of(design.operands, cell));
    }
    return cells;
  };

  judge_errors(report, defaults.operands, record(defaults));
  for (const Operands& operands : mixed_operands()) {
    mixed.operands = operands;
    record(mixed);
  }
  report.conclude(totals);
  report.conclude(means);
}

const Registration tally_totals_study("tally-totals", study_tally_totals);

}  // namespace
}  // namespace hll_minhash::accuracy
