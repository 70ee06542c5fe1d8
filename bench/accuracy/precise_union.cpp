// The overlap of two audiences that are each united from ten days, by either kind of union.
#include "core/algebra/precise_union.h"

#include "core/algebra/accumulator.h"
#include "core/report/overlap.h"
#include "sets.h"
#include "studies.h"

namespace hll_minhash::accuracy {
namespace {

constexpr int kDays = 10;

struct Scenario {
  const char* name;
  int64_t users;   // of each audience
  int64_t shared;  // by the two
  double daily;    // the chance that a user comes on a day
  double most_rms;
};

struct Audience {
  Sketch ordinary;
  Sketch precise;
  int64_t seen = 0;
  int64_t shared_seen = 0;
};

// A user's days do not depend on the audience, so a shared user is in both or in neither.
Audience audience_of(const Scenario& scenario, int trial, int own_stream, Params params) {
  constexpr int kBitsPerDay = 6;
  const auto odds = static_cast<uint64_t>(std::lround(scenario.daily * (1 << kBitsPerDay)));
  std::vector<Accumulator> days;
  days.reserve(kDays);
  for (int day = 0; day < kDays; ++day) days.emplace_back(params);

  Audience audience;
  for (int64_t user = 0; user < scenario.users; ++user) {
    const bool is_shared = user < scenario.shared;
    const Hash hash = hash_of({trial, is_shared ? 0 : own_stream}, user);
    Hash dice = hash_integer(static_cast<int64_t>(hash));
    bool is_seen = false;
    for (Accumulator& day : days) {
      if (dice % (1 << kBitsPerDay) < odds) {
        day.add(hash);
        is_seen = true;
      }
      dice >>= kBitsPerDay;
    }
    audience.seen += is_seen ? 1 : 0;
    audience.shared_seen += is_shared && is_seen ? 1 : 0;
  }

  Accumulator ordinary;
  PreciseUnion precise;
  for (const Accumulator& day : days) {
    const Sketch row = day.finish();
    ordinary.add(row);
    precise.add(row);
  }
  audience.ordinary = ordinary.finish();
  audience.precise = precise.finish();
  return audience;
}

// The sampling error of the keys that both audiences have under a day's threshold is 3.3% in the
// first scenario, and 2.7% in the second. In the third every day is exact.
constexpr std::array<Scenario, 3> kScenarios{{
    {"16% of a million a day, Jaccard index 1%", 1'000'000, 20'000, 10 / 64.0, 0.034},
    {"3% of a million a day, Jaccard index 0.7%", 1'000'000, 14'000, 2 / 64.0, 0.028},
    {"3% of 200,000 a day, Jaccard index 1%", 200'000, 4'000, 2 / 64.0, 0},
}};

void study_precise_union(Report& report) {
  Limit accurate("The overlap of precise unions errs no more than the keys that their rows hold");
  Criterion unbiased("Its bias is under a quarter of its RMS error");
  RateCriterion covered("Its 95% bounds hold in at least 93% of trials", 0.93);
  RateCriterion counted("So do those of a precise union's own count", 0.93);
  Table table = report.table("precise_union", "scenario;k;ordinary;precise;bias;coverage");

  // The quick run has an eighth of the users in as many fewer keys, and so errs 2.83 times as much.
  const int scale = report.is_quick() ? 8 : 1;
  const int trials = report.is_quick() ? 60 : 400;
  const Params params(Params::kDefaultP, Params::kDefaultK / scale);
  double worst_bias = 0;
  for (Scenario scenario : kScenarios) {
    scenario.users /= scale;
    scenario.shared /= scale;
    Comparative errors;
    Rate held;
    Rate count_held;
    Mean k;
    for (int trial = 0; trial < trials; ++trial) {
      show_progress("precise_union", trial, trials);
      const Audience a = audience_of(scenario, trial, 1, params);
      const Audience b = audience_of(scenario, trial, 2, params);
      const auto truth = static_cast<double>(a.shared_seen);
      const Confidence confidence(0.95);
      const Interval both =
          overlap(Operand(a.precise), Operand(b.precise), confidence).intersection;
      const double ordinary = estimate_pair(Operand(a.ordinary), Operand(b.ordinary)).intersection;
      errors.add(both.estimate / truth - 1, ordinary / truth - 1);
      held.add(holds(both, truth));
      count_held.add(
          holds(count_bounds(summary_of(a.precise), confidence), static_cast<double>(a.seen)));
      k.add(a.precise.params.k());
    }
    const Errors& ours = errors.ours();
    accurate.check(ours.least_rms() <= scenario.most_rms * std::sqrt(scale), scenario.name,
                   ours.rms());
    unbiased.check(ours.may_be_unbiased(), scenario.name);
    worst_bias = std::max(worst_bias, std::abs(ours.bias_share()));
    covered.check(held, scenario.name);
    counted.check(count_held, scenario.name);
    table.row(scenario.name, std::lround(k.value()), errors.theirs().rms(), ours.rms(),
              ours.bias().value(), held.value());
  }
  report.conclude(accurate);
  report.conclude(unbiased, text("at most %.2f of it", worst_bias));
  report.conclude(covered);
  report.conclude(counted);
}

const Registration precise_union_study("precise_union", study_precise_union);

}  // namespace
}  // namespace hll_minhash::accuracy
