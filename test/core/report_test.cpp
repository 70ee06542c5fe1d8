// What the tables of many sets must obey, whatever the operands' forms and sizes.
#include <map>

#include "core/algebra/derived.h"
#include "core/algebra/precise_union.h"
#include "core/report/evaluate.h"
#include "core/report/frequency.h"
#include "core/report/funnel.h"
#include "core/report/reach.h"
#include "core/report/total.h"
#include "core/report/venn.h"
#include "generators.h"

namespace hll_minhash::fixtures {
namespace {

const Confidence usual(0.95);

using Kind = Formula::Kind;
using Tokens = std::vector<Formula::Token>;

// Of the first so many sets.
Tokens run_over(Kind kind, size_t sets) {
  Tokens tokens(sets - 1, {kind});
  for (uint32_t set = 0; set < sets; ++set) tokens.push_back({Kind::kSet, set});
  return tokens;
}

Operands operands_of(const std::vector<Sketch>& sketches) {
  return {sketches.begin(), sketches.end()};
}

// Real sketches, and now and then one whose parts fit no set.
std::vector<Sketch> any_list() {
  return several(9, [] {
    const Sketch sketch = below(12) == 0 ? any_absurd() : any_sketch(1);
    const Operand operand(sketch);
    return operand.has_sample() && !operand.trusts(Trusted::kNeither) ? sketch : Sketch();
  });
}

// Above 2^53 a sum of whole numbers is no longer exact.
bool has_exact_sums(const std::vector<Sketch>& sketches) {
  return std::all_of(sketches.begin(), sketches.end(),
                     [](const Sketch& x) { return count_of(x) < 1e12; });
}

// Such a sketch is compared as a derived one is, but its count is its own.
TEST(Reports, NoIntersectionCountsMoreThanASetOfSampledIds) {
  const auto every_eighth = [](int64_t first, int64_t size) {
    Accumulator accumulator({10, 256});
    for (int64_t id = first; id < first + size; ++id) {
      if (hash_integer(id) % 8 == 0) accumulator.add(hash_integer(id));
    }
    return accumulator.finish();
  };
  for (int64_t first = 0; first < 1'000'000; first += 100'000) {
    const std::vector sets{every_eighth(first, 70'000), every_eighth(first, 69'000),
                           every_eighth(first + 2000, 69'000), every_eighth(first + 500, 69'000)};
    ASSERT_TRUE(Operand(sets[0]).trusts(Trusted::kSample));
    std::vector<Sketch> so_far;
    double least = HUGE_VAL;
    for (const Sketch& set : sets) {
      so_far.push_back(set);
      least = std::min(least, count_of(set));
      EXPECT_LE(count_of(in_all(so_far)), least);
      EXPECT_LE(funnel(operands_of(so_far), usual).back().size.estimate, least);
    }
  }
}

// Valid bytes can give a derived sketch any count and bounds.
TEST(Reports, AVennTableSurvivesExtremeBounds) {
  const auto with_count = [](const DerivedCount::Fields& fields) {
    return derived_sketch({6, 20}, {Key{1} << 41, {}}, DerivedCount::from_fields(fields),
                          Origin(1));
  };
  const Sketch other = run_of(0, 600, {6, 20});
  for (const Sketch& odd : {with_count({0, 0, 1e-314, 56, 1233, kMaxCount}),
                            with_count({0, 0, 1e9, kMaxCount, kMaxCount, kMaxCount})}) {
    double sum = 0;
    for (const auto& [members, size] : venn(operands_of({odd, other, other}), usual)) {
      EXPECT_TRUE(is_sound(size, HUGE_VAL));
      sum += size.estimate;
    }
    EXPECT_NEAR(sum, count_of(odd) + count_of(other), 1000);
  }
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

TEST(Reports, FrequenciesAddUpInAnyOrder) {
  for_all([] {
    const std::vector<Sketch> sketches = any_list();
    const Operands operands = operands_of(sketches);
    const Operands reordered = operands_of(shuffled(sketches));
    double sum = 0;
    int64_t times = 0;
    const Vector<FrequencyRow> rows = frequency(operands, usual);
    for (const FrequencyRow& row : rows) {
      const Sketch members = decode(encode(at_least(++times, operands)));
      RC_ASSERT(is_sound(row.exactly) && is_sound(row.at_least));
      RC_ASSERT(times == 1 || members.form == Form::kEstimated ||
                count_of(members) == row.at_least.estimate);
      RC_ASSERT(members.is_empty() || compare(members, at_least(times, reordered)) == 0);
      sum += row.exactly.estimate;
    }
    RC_ASSERT(std::abs(sum - rows.front().at_least.estimate) <=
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

TEST(Reports, ReachNeverFalls) {
  const auto law = [] {
    double before = 0;
    for (const ReachRow& row : reach_curve(operands_of(any_list()), usual)) {
      RC_ASSERT(is_sound(row.reach) && row.added >= 0 && row.added == row.reach.estimate - before);
      before = row.reach.estimate;
    }
  };
  for_all(law, 400);
}

Sketch precise_union_of(const Operands& operands) {
  PreciseUnion all;
  for (const Operand& operand : operands) all.add(operand.sketch());
  return all.finish();
}

// A curve stays under the bounds only if each set adds all that it has.
TEST(Reports, TotalsAreWithinTheBoundsOfThePreciseUnion) {
  for_all([] {
    const int p = one_of({4, 8});
    Operands operands{Operand(run_of(below(3000), 600 + below(3000), {p, 16}))};
    for (int64_t more = below(9); more > 0; --more) {
      operands.emplace_back(run_of(below(9000), below(one_of({20, 3000})), {p, one_of({16, 64})}));
    }
    const Interval in_any = bounds_of(precise_union_of(operands));
    const Bounded unbuilt = size_of_union(operands, KeyIndex(operands)).value_or(Bounded());
    RC_ASSERT(std::round(unbuilt.estimate) == in_any.estimate);

    const double counted = frequency(operands, usual).front().at_least.estimate;
    RC_ASSERT(in_any.lower <= counted && counted <= in_any.upper);
    const Vector<ReachRow> curve = reach_curve(operands, usual);
    const bool is_limited = std::all_of(curve.begin(), curve.end(), [&](const ReachRow& row) {
      const Operand& set = operands[row.operand];
      return set.is(Form::kExact) || row.added == std::round(set.size());
    });
    const double reached = curve.back().reach.estimate;
    RC_ASSERT((is_limited || in_any.lower <= reached) && reached <= in_any.upper);
  });
}

// Sets of which the exact ones' members are known, beside much larger ones that leave them few
// keys.
struct KnownSets {
  KnownSets() {
    for (int64_t set = 0, count = 2 + below(7); set < count; ++set) {
      const int64_t first = below(one_of({1, 60, 3000}));
      const int64_t size = 1 + below(one_of({15, 400, 20'000}));
      const Sketch& sketch = sketches.emplace_back(run_of(first, size, any_params(false)));
      if (sketch.form != Form::kExact) {
        if (below(4) == 0) sketches.back() = in_all({sketch, run_of(below(60), 1 + below(16))});
        continue;
      }
      exact |= Members{1} << set;
      for (int64_t value = first; value < first + size; ++value)
        members[value] |= Members{1} << set;
    }
  }

  // How many values of the exact sets pass a test of the exact sets that they are in.
  template <typename Test>
  [[nodiscard]] double count_where(Test test) const {
    return static_cast<double>(std::count_if(
        members.begin(), members.end(), [&](const auto& value) { return test(value.second); }));
  }

  // The most values that can be in all of these sets, and in none of those.
  [[nodiscard]] double most_in(Members inside, Members outside = 0) const {
    double most = kMaxCount;
    for (size_t set = 0; set < sketches.size(); ++set) {
      if ((inside >> set & 1) == 0) continue;
      most = std::min(most, Operand(sketches[set]).bounded_size().ceiling);
    }
    if ((inside & exact) == 0) return most;
    const auto fits = [&](Members in) { return (in & (inside | outside)) == (inside & exact); };
    return std::min(most, count_where(fits));
  }

  std::vector<Sketch> sketches;
  Members exact = 0;
  std::map<int64_t, Members> members;
};

TEST(Reports, NoEstimateOrBoundPassesACeiling) {
  const auto law = [] {
    const KnownSets sets;
    const Operands operands = operands_of(sets.sketches);
    const Confidence confidence(one_of({0.5, 0.95, 0.999999}));
    for (const auto& [members, size] : venn(operands, confidence)) {
      RC_ASSERT(is_sound(size, sets.most_in(members, ~members)));
    }

    const int others = static_cast<int>(operands.size()) - __builtin_popcountll(sets.exact);
    int times = 0;
    for (const FrequencyRow& row : frequency(operands, confidence)) {
      const auto most_in = [&](int from, int to) {
        if (from <= others) return kMaxCount;
        return sets.count_where([&](Members in) {
          return from - others <= __builtin_popcountll(in) && __builtin_popcountll(in) <= to;
        });
      };
      ++times;
      RC_ASSERT(is_sound(row.exactly, most_in(times, times)));
      RC_ASSERT(is_sound(row.at_least, most_in(times, INT32_MAX)));
      if (others == 0) continue;
      RC_ASSERT(is_sound(bounds_of(at_least(times, operands), confidence.level()),
                         most_in(times, INT32_MAX)));
    }
    const double in_each = sets.most_in((Members{1} << operands.size()) - 1);
    RC_ASSERT(is_sound(frequency(operands, confidence).back().at_least, in_each));
    RC_ASSERT(is_sound(bounds_of(in_all(sets.sketches), confidence.level()), in_each));

    Members steps = 0;
    for (const FunnelRow& row : funnel(operands, confidence)) {
      steps = 2 * steps + 1;
      RC_ASSERT(is_sound(row.size, sets.most_in(steps)));
    }

    Members chosen = 0;
    double reachable = 0;
    for (const ReachRow& row : reach_curve(operands, confidence)) {
      const double most = sets.most_in(Members{1} << row.operand, chosen);
      chosen |= Members{1} << row.operand;
      reachable += most;
      RC_ASSERT(row.added <= std::min(most, count_of(sets.sketches[row.operand])));
      RC_ASSERT(is_sound(row.reach, reachable));
    }
  };
  for_all(law, 500);
}

// Each set is the first quarter of the one before, so the small ones have no key that the largest
// can test. Most of them reach an intersection's state only as digests.
TEST(Reports, ASetWithoutKeysTakesTheShareOfASuperset) {
  for (int64_t trial = 0; trial < 5; ++trial) {
    std::vector<Sketch> sketches;
    for (int64_t size = 1 << 18; size >= 4; size /= 4) {
      sketches.push_back(run_of(trial << 32, size, {8, 256}));
    }
    const Operands operands = operands_of(sketches);
    const Members all = (Members{1} << sketches.size()) - 1;
    double in_region = 0;
    for (const VennRow& row : venn(operands, usual))
      in_region += row.members == all ? row.size.estimate : 0;
    EXPECT_NEAR(in_region, 4, 1);
    EXPECT_EQ(count_of(in_all(sketches)), 4);
    EXPECT_EQ(funnel(operands, usual).back().size.estimate, 4);
    EXPECT_EQ(frequency(operands, usual).back().exactly.estimate, 4);
    EXPECT_EQ(count_of(evaluate(Formula(run_over(Kind::kAnd, operands.size())), operands)), 4);
    EXPECT_EQ(reach_curve(operands, usual).front().reach.estimate, count_of(sketches.front()));
    for (const ReachRow& row : reach_curve(operands, usual))
      EXPECT_TRUE(row.operand == 0 || row.added == 0);
  }
}

TEST(Reports, ASetThatASupersetShowsToAddNothingComesLast) {
  const Operands operands =
      operands_of({run_of(0, 300'000, {8, 1024}), run_of(0, 4), run_of(0, 4000), run_of(-2, 2)});
  const Vector<ReachRow> rows = reach_curve(operands, usual);
  EXPECT_EQ(rows[1].operand, 3U);
  EXPECT_EQ(rows[2].added + rows[3].added, 0);
}

// The superset is half in the huge set.
TEST(Reports, WithoutASupersetSetsCountAsDisjointAndTheBoundsAllowForMore) {
  const Sketch huge = run_of(0, 300'000, {8, 1024});
  const Sketch few = run_of(0, 4);
  ASSERT_TRUE(keys_up_to(Operand(few).sample().keys, huge.sample.threshold).empty());
  const Interval alone = funnel(operands_of({huge, few}), usual).back().size;
  EXPECT_EQ(alone.estimate, 0);
  EXPECT_EQ(alone.upper, 4);

  const Sketch superset = in_any({run_of(0, 4000), run_of(-4000, 4000)});
  const Vector<FunnelRow> rows = funnel(operands_of({huge, few, superset}), usual);
  EXPECT_NEAR(rows[2].size.estimate, 2, 1);
  EXPECT_EQ(rows[1].size.estimate, rows[2].size.estimate);
  EXPECT_EQ(rows[2].size.lower, 0);
  EXPECT_EQ(rows[2].size.upper, 4);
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

Tokens joined(Kind kind, const Tokens& a, const Tokens& b) {
  Tokens tokens{{kind}};
  tokens.insert(tokens.end(), a.begin(), a.end());
  tokens.insert(tokens.end(), b.begin(), b.end());
  return tokens;
}

Tokens negated(Tokens tokens) {
  tokens.insert(tokens.begin(), {Kind::kNot});
  return tokens;
}

// Prefix notation, worked out from its end.
bool is_true(const Tokens& tokens, Members in) {
  Vector<uint8_t> stack;
  for (auto token = tokens.rbegin(); token != tokens.rend(); ++token) {
    if (token->kind == Kind::kSet) {
      stack.push_back(in >> token->set & 1);
    } else if (token->kind == Kind::kNot) {
      stack.back() ^= 1;
    } else {
      const uint8_t last = stack.back();
      stack.pop_back();
      stack.back() = token->kind == Kind::kAnd ? stack.back() & last : stack.back() | last;
    }
  }
  return stack.back() != 0;
}

// One formula that names every set, and another way to write it. Some are too long for one pass.
struct AnyFormula {
  explicit AnyFormula(size_t sets) {
    std::vector<std::pair<Tokens, Tokens>> parts;
    for (size_t leaf = 0, leaves = sets + below(one_of({1, 4, 90})); leaf < leaves; ++leaf) {
      const Tokens set{{Kind::kSet, static_cast<uint32_t>(leaf % sets)}};
      parts.emplace_back(set, set);
    }
    while (parts.size() > 1) {
      std::vector<std::pair<Tokens, Tokens>> run;
      for (int64_t left = 2 + below(one_of({2, 40})); left > 0 && !parts.empty(); --left) {
        const auto part = parts.begin() + below(static_cast<int64_t>(parts.size()));
        run.push_back(below(4) == 0 ? std::pair(negated(part->first), negated(part->second))
                                    : *part);
        parts.erase(part);
      }
      const bool is_and = below(2) == 0;
      auto [forwards, backwards] = run.front();
      backwards = negated(backwards);
      for (size_t i = 1; i < run.size(); ++i) {
        forwards = joined(is_and ? Kind::kAnd : Kind::kOr, forwards, run[i].first);
        backwards = joined(is_and ? Kind::kOr : Kind::kAnd, negated(run[i].second), backwards);
      }
      parts.emplace_back(forwards, negated(backwards));
    }
    std::tie(tokens, rewritten) = parts.front();
    if (!is_true(tokens, 0)) return;
    tokens = negated(tokens);
    rewritten = negated(rewritten);
  }

  Tokens tokens;
  Tokens rewritten;
};

// The sample is held against the values themselves, whether or not the result is exact.
TEST(Formulas, TheResultHoldsJustTheValuesThatItIsTrueOf) {
  for_all([] {
    const bool is_exact = below(2) == 0;
    Operands operands;
    std::vector<Members> members(600, 0);
    for (int64_t set = 0, sets = 1 + below(one_of({4, 60})); set < sets; ++set) {
      const int64_t first = below(300);
      const int64_t size = below(one_of({20, 300}));
      operands.emplace_back(run_of(first, size, {4, is_exact ? 500 : one_of({16, 64, 500})}));
      for (int64_t value = first; value < first + size; ++value)
        members[value] |= Members{1} << set;
    }
    const Tokens tokens = AnyFormula(operands.size()).tokens;
    Accumulator wanted({4, 1000});
    for (size_t value = 0; value < members.size(); ++value) {
      if (is_true(tokens, members[value]))
        wanted.add(run_of(static_cast<int64_t>(value), 1, {4, 1000}));
    }
    const Operand truth(wanted.finish());
    const Operand result(evaluate(Formula(tokens), operands));
    const auto [threshold, keys] = result.sample();
    const KeySpan true_keys = keys_up_to(truth.sample().keys, threshold);
    RC_ASSERT(std::equal(keys.begin(), keys.end(), true_keys.begin(), true_keys.end()));
    RC_ASSERT(truth.size() <= result.bounded_size().ceiling);
    RC_ASSERT(!is_exact || result.is(Form::kExact));
  });
}

TEST(Formulas, NeitherOrderNorGroupingMattersAndALargerSetNeverRaisesTheCount) {
  const auto law = [] {
    Operands operands = operands_of(any_list());
    const AnyFormula formula(operands.size());
    const Sketch result = decode(encode(evaluate(Formula(formula.tokens), operands)));
    RC_ASSERT(is_sound(bounds_of(result)));
    RC_ASSERT(compare(result, evaluate(Formula(formula.rewritten), operands)) == 0);

    const Operand larger(run_of(below(3000), one_of({500, 9000}), {8, one_of({16, 500, 9000})}));
    const auto is_below = [&](const Operand& x) { return x.size() < larger.size(); };
    if (!std::all_of(operands.begin(), operands.end(), is_below)) return;
    const Tokens last{{Kind::kSet, static_cast<uint32_t>(operands.size())}};
    operands.push_back(larger);
    const Formula narrower(joined(Kind::kAnd, last, formula.tokens));
    RC_ASSERT(count_of(evaluate(narrower, operands)) <= count_of(result));
  };
  for_all(law, 400);
}

TEST(Formulas, ARunOfOrsIsThePreciseUnion) {
  const Operands operands =
      operands_of({run_of(0, 9000, {8, 64}), run_of(5000, 700, {9, 64}), run_of(-9, 5)});
  EXPECT_EQ(
      compare(evaluate(Formula(run_over(Kind::kOr, 3)), operands), precise_union_of(operands)), 0);
}

// Two exact sets hold more than a sketch can, and an exact part of them is still exact.
TEST(Formulas, AnExactPartOfAHugeUnionIsExact) {
  const Params largest(4, Params::kMaxK);
  const Operands operands =
      operands_of({run_of(0, 530'000, largest), run_of(530'000, 530'000, largest),
                   run_of(-5, 540'000, largest)});
  const Formula formula(joined(Kind::kAnd, run_over(Kind::kOr, 2), {{Kind::kSet, 2}}));
  EXPECT_EQ(evaluate(formula, operands).positions.size(), 539'995U);
}

TEST(Formulas, BadTokensAreRefused) {
  const Formula::Token set{Kind::kSet, 0};
  for (const Tokens& tokens :
       {Tokens{}, Tokens{set, set}, Tokens{{Kind::kAnd}, set}, negated({set})}) {
    EXPECT_THROW(Formula{tokens}, Error);
  }
}

}  // namespace
}  // namespace hll_minhash::fixtures
