// What the tables of many sets must obey, whatever the operands' forms and sizes.
#include <map>

#include "core/algebra/derived.h"
#include "core/report/frequency.h"
#include "core/report/funnel.h"
#include "core/report/reach.h"
#include "core/report/venn.h"
#include "generators.h"

namespace hll_minhash::fixtures {
namespace {

const Confidence usual(0.95);

Operands operands_of(const std::vector<Sketch>& sketches) {
  return {sketches.begin(), sketches.end()};
}

// Real sketches, and now and then one whose parts fit no set.
std::vector<Sketch> any_list() {
  return several(9, [] {
    const Sketch sketch = below(12) == 0 ? any_absurd() : any_sketch(1);
    return Operand(sketch).has_sample() ? sketch : Sketch();
  });
}

// Above 2^53 a sum of whole numbers is no longer exact.
bool has_exact_sums(const std::vector<Sketch>& sketches) {
  return std::all_of(sketches.begin(), sketches.end(),
                     [](const Sketch& x) { return count_of(x) < 1e12; });
}

TEST(Reports, EachSetsRegionsAddUpWithinItsBounds) {
  const auto law = [] {
    const std::vector<Sketch> sketches = any_list();
    const Vector<VennRow> rows = venn(operands_of(sketches), usual);
    if (sketches.size() <= kMostSetsListedInFull)
      RC_ASSERT(rows.size() + 1 == 1U << sketches.size());
    for (size_t set = 0; set < sketches.size(); ++set) {
      double sum = 0;
      for (const auto& [members, size] : rows) {
        RC_ASSERT(is_sound(size, HUGE_VAL));
        if ((members >> set & 1) != 0) sum += size.estimate;
      }
      const Interval own = bounds_of(sketches[set]);
      RC_ASSERT(!has_exact_sums(sketches) || (own.lower <= sum && sum <= own.upper));
    }
  };
  for_all(law, 400);
}

TEST(Reports, FrequenciesAddUpToTheUnionInAnyOrder) {
  for_all([] {
    const std::vector<Sketch> sketches = any_list();
    const Operands operands = operands_of(sketches);
    const Operands reordered = operands_of(shuffled(sketches));
    double sum = 0;
    int64_t times = 0;
    for (const FrequencyRow& row : frequency(operands, usual)) {
      const Sketch members = decode(encode(at_least(++times, operands)));
      RC_ASSERT(is_sound(row.exactly) && is_sound(row.at_least));
      RC_ASSERT(members.form == Form::kEstimated || count_of(members) == row.at_least.estimate);
      RC_ASSERT(members.is_empty() || compare(members, at_least(times, reordered)) == 0);
      sum += row.exactly.estimate;
    }
    const auto is_exact = [](const Sketch& sketch) { return sketch.form == Form::kExact; };
    if (std::all_of(sketches.begin(), sketches.end(), is_exact)) return;
    RC_ASSERT(std::abs(sum - count_of(in_any(sketches))) <=
              0.5 * static_cast<double>(times) + 1e-12 * sum);
  });
}

TEST(Reports, AFunnelNeverRises) {
  for_all([] {
    const std::vector<Sketch> sketches = any_list();
    RC_PRE(std::none_of(sketches.begin(), sketches.end(), is_digest));
    double before = count_of(sketches.front());
    for (const auto& [size, conversion] : funnel(operands_of(sketches), usual)) {
      RC_ASSERT(is_sound(size) && size.estimate <= before);
      if (conversion) {
        RC_ASSERT(is_sound(*conversion, 1) && conversion->estimate == size.estimate / before);
      }
      before = size.estimate;
    }
  });
}

TEST(Reports, ReachNeverFallsAndEndsAtTheUnion) {
  for_all([] {
    std::vector<Sketch> sketches = any_list();
    sketches.push_back(any_derived());
    double before = 0;
    for (const ReachRow& row : reach_curve(operands_of(sketches), usual)) {
      RC_ASSERT(is_sound(row.reach) && row.added >= 0 && row.added == row.reach.estimate - before);
      before = row.reach.estimate;
    }
    RC_ASSERT(before == count_of(in_any(sketches)));
  });
}

TEST(Reports, ARepeatedGuessCountsEachTime) {
  const Sketch guess = minus(run_of(1'000'000, 5), run_of(0, 100'000, {8, 16}));
  ASSERT_TRUE(guess.sample.keys.empty());
  const Operands twice = operands_of({guess, guess});
  EXPECT_EQ(venn(twice, usual).front().members, 3U);
  EXPECT_EQ(frequency(twice, usual).back().exactly.estimate, 5);
  EXPECT_EQ(count_of(at_least(2, twice)), 5);
  EXPECT_EQ(funnel(twice, usual).back().size.estimate, 5);
}

// Small hashes all share a key or two, and the union outgrows the exact form of the smaller sizes.
TEST(Reports, ExactOperandsGiveExactTables) {
  for_all([] {
    Operands operands;
    std::map<int64_t, Members> members;
    for (int64_t set = 0, sets = 1 + below(9); set < sets; ++set) {
      Accumulator sketch(any_params(true));
      const int64_t step = 1 + below(3);
      for (int64_t i = below(static_cast<int64_t>(sketch.params().exact_limit())); i > 0; --i) {
        sketch.add(static_cast<Hash>(i * step));
        members[i * step] |= Members{1} << set;
      }
      operands.emplace_back(sketch.finish());
    }
    const auto expect = [&](const Interval& answer, auto is_wanted) {
      const auto truth =
          static_cast<double>(std::count_if(members.begin(), members.end(), [&](const auto& value) {
            return is_wanted(value.second);
          }));
      RC_ASSERT(answer.estimate == truth && answer.lower == truth && answer.upper == truth);
    };

    for (const VennRow& row : venn(operands, usual)) {
      expect(row.size, [&](Members in) { return in == row.members; });
    }
    int times = 0;
    for (const FrequencyRow& row : frequency(operands, usual)) {
      expect(row.exactly,
             [wanted = ++times](Members in) { return __builtin_popcountll(in) == wanted; });
    }
    Members steps = 0;
    for (const FunnelRow& row : funnel(operands, usual)) {
      steps = 2 * steps + 1;
      expect(row.size, [&](Members in) { return (in & steps) == steps; });
      if (row.conversion) RC_ASSERT(row.conversion->lower == row.conversion->upper);
    }
    Members chosen = 0;
    double added = HUGE_VAL;
    for (const ReachRow& row : reach_curve(operands, usual)) {
      chosen |= Members{1} << row.operand;
      expect(row.reach, [&](Members in) { return (in & chosen) != 0; });
      RC_ASSERT(row.added <= added);
      added = row.added;
    }
  });
}

}  // namespace
}  // namespace hll_minhash::fixtures
