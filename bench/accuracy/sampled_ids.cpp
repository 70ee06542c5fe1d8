// Ids that were chosen by the hash that then sketches them, as in `WHERE hash % 10 = 0`.
#include <cstdlib>
#include <map>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"
#include "core/algebra/two_sketches.h"
#include "core/report/frequency.h"
#include "core/report/funnel.h"
#include "core/report/overlap.h"
#include "sets.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

struct Choice {
  const char* condition;
  bool (*keeps)(int64_t hash);
  Trusted trusted;
};

// A remainder has the sign of its dividend, here as in SQL.
constexpr std::array<Choice, 12> kChoices{{
    {"h % 10 = 0", [](int64_t h) { return h % 10 == 0; }, Trusted::kSample},
    {"h % 16 = 0", [](int64_t h) { return h % 16 == 0; }, Trusted::kSample},
    {"h & 7 = 5", [](int64_t h) { return (h & 7) == 5; }, Trusted::kSample},
    {"h & 255 < 64", [](int64_t h) { return (h & 255) < 64; }, Trusted::kSample},
    {"abs(h) % 100 < 5", [](int64_t h) { return std::abs(h % 100) < 5; }, Trusted::kSample},
    {"abs(h) % 10 < 3", [](int64_t h) { return std::abs(h % 10) < 3; }, Trusted::kSample},
    {"h > 0", [](int64_t h) { return h > 0; }, Trusted::kRegisters},
    {"abs(h) < 2^60", [](int64_t h) { return std::abs(h >> 1) >> 59 == 0; }, Trusted::kRegisters},
    {"h < -2^62", [](int64_t h) { return h >> 62 == -2; }, Trusted::kEither},
    {"h % 100 < 5", [](int64_t h) { return h % 100 < 5; }, Trusted::kEither},
    {"h % 10 = 3", [](int64_t h) { return h % 10 == 3; }, Trusted::kNeither},
    {"h % 4 < 1", [](int64_t h) { return h % 4 < 1; }, Trusted::kNeither},
}};

// Two sets of `size` chosen ids that share half, and an ordinary set that holds that half too.
struct Sets {
  Operand a;
  Operand b;
  Operand ordinary;
};

Sets sets_of(const Choice& choice, int64_t size, int trial, Params params) {
  std::array<Accumulator, 3> sets{Accumulator(params), Accumulator(params), Accumulator(params)};
  for (int64_t place = 0, chosen = 0; chosen < size * 3 / 2; ++place) {
    const Hash hash = hash_of({trial, 0}, place);
    const bool is_in_a = chosen < size;
    const bool is_in_b = chosen >= size / 2;
    if (is_in_a && is_in_b) sets[2].add(hash);
    if (!choice.keeps(static_cast<int64_t>(hash))) continue;
    if (is_in_a) sets[0].add(hash);
    if (is_in_b) sets[1].add(hash);
    ++chosen;
  }
  for (int64_t place = 0; place < 40'000; ++place) sets[2].add(hash_of({trial, 1}, place));
  return {Operand(sets[0].finish()), Operand(sets[1].finish()), Operand(sets[2].finish())};
}

using Coverage = std::map<std::string, Rate>;

// Differences and reports refuse a sketch whose sample is ignored or missing.
void ask(const Sets& sets, double size, Coverage& held) {
  const Confidence confidence(0.95);
  const auto bounds_of = [&](const Sketch& x) { return count_bounds(summary_of(x), confidence); };
  const auto& [a, b, ordinary] = sets;
  held["count"].add(holds(bounds_of(a.sketch()), size));
  held["union"].add(holds(bounds_of(union_of(a.sketch(), b.sketch())), size * 3 / 2));
  const Overlap both = overlap(a, b, confidence);
  held["intersection"].add(holds(both.intersection, size / 2));
  held["Jaccard index"].add(holds(*both.jaccard, 1.0 / 3));
  held["overlap with an ordinary set"].add(
      holds(overlap(a, ordinary, confidence).intersection, size / 2));
  if (!a.has_sample() || !b.has_sample() || a.sketch().params.k() == 0) return;
  held["difference"].add(holds(bounds_of(difference(a, b)), size / 2));
  const Operands operands{a, b};
  held["funnel"].add(holds(funnel(operands, confidence)[1].size, size / 2));
  held["frequency"].add(holds(frequency(operands, confidence)[0].exactly, size));
}

struct Case {
  Params params;
  int64_t size;
};

// The first sets are exact, and the last have no sample to be checked against.
void study_sampled_ids(Report& report) {
  RateCriterion diagnosed("Ids chosen by their hash are counted by the half that is sound", 0.93);
  RateCriterion covered("The 95% bounds on their counts, overlaps and reports hold in 93%", 0.93);
  const int trials = report.is_quick() ? 4 : 200;
  const int64_t large = report.is_quick() ? 30'000 : 100'000;
  for (const auto [params, size] :
       {Case{{}, 1000}, {{}, 5000}, {{}, 20'000}, {{}, large}, {{14, 0}, large}}) {
    for (const Choice& choice : kChoices) {
      Coverage held;
      Rate as_expected;
      for (int trial = 0; trial < trials; ++trial) {
        const Sets sets = sets_of(choice, size, trial, params);
        as_expected.add(sets.a.trusts(choice.trusted));
        ask(sets, static_cast<double>(size), held);
      }
      const std::string cell = text("%s, %ld at k = %u", choice.condition, size, params.k());
      if (size > params.k() && params.k() != 0) diagnosed.check(as_expected, cell);
      for (const auto& [question, rate] : held)
        covered.check(rate, text("%s: %s", cell.c_str(), question.c_str()));
    }
  }
  report.conclude(diagnosed);
  report.conclude(covered);
}

const Registration sampled_ids_study("sampled_ids", study_sampled_ids);

}  // namespace
}  // namespace hll_minhash::accuracy
