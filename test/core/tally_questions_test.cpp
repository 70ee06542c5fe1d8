// The questions that are asked of tallies, on random rows, beside a plain map of members.
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <random>

#include "core/algebra/difference.h"
#include "core/format/format.h"
#include "core/tally/audience_total.h"
#include "core/tally/distribution.h"
#include "core/tally/experiment.h"
#include "core/tally/selection.h"
#include "core/tally/weighted_jaccard.h"

namespace hll_minhash {
namespace {

using Members = std::map<Hash, int64_t>;  // whole amounts, whose sums a double holds exactly

const Confidence usual(0.95);

Members random_members(std::mt19937_64& random, int64_t least_amount) {
  const auto below = [&random](uint64_t end) { return static_cast<int64_t>(random() % end); };
  Members members;
  const int64_t range = int64_t{1} << below(20);
  for (int64_t rows = below(uint64_t{1} << below(10)); rows > 0; --rows) {
    members[hash_integer(below(600))] = least_amount + below(range);
  }
  return members;
}

TallyOperand tally_from(const Members& members, Params params = {},
                        TallyKind kind = TallyKind::kSum) {
  Vector<TallyRow> rows;
  for (const auto& [hash, amount] : members) rows.push_back({hash, Amount::of_units(amount)});
  return TallyOperand(tally_of(std::move(rows), kind, params));
}

Operand sketch_from(const Members& members, Params params = {}) {
  return tally_from(members, params).members();
}

template <typename Test>
Members those_of(const Members& members, Test passes) {
  Members chosen;
  for (const auto& [hash, amount] : members) {
    if (passes(hash, amount)) chosen.emplace(hash, amount);
  }
  return chosen;
}

int64_t amount_in(const Members& members, Hash hash) {
  return members.count(hash) != 0 ? members.at(hash) : 0;
}

void expect_exactly(const Interval& found, double truth) {
  EXPECT_TRUE(found.estimate == truth && found.lower == truth && found.upper == truth)
      << found.estimate << " for " << truth;
}

void expect_in_order(const Interval& found) {
  EXPECT_TRUE(std::isfinite(found.estimate) && found.lower <= found.estimate &&
              found.estimate <= found.upper)
      << found.lower << ", " << found.estimate << ", " << found.upper;
}

// Calls check(a, b, kind) on many pairs of random members.
template <typename Check>
void for_random_pairs(int64_t least_amount, Check check) {
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const Members a = random_members(random, least_amount);
    check(a, random_members(random, least_amount), static_cast<TallyKind>(seed % 3));
  }
}

TEST(TallyQuestions, AmountsInAnExactAudienceAreExact) {
  for_random_pairs(-9, [](const Members& a, const Members& b, TallyKind kind) {
    std::vector<double> amounts;
    double sum = 0;
    for (const auto& [hash, amount] : a) {
      if (b.count(hash) != 0) sum += amounts.emplace_back(amount);
    }
    std::sort(amounts.begin(), amounts.end());

    const TallyOperand tally = tally_from(a, {}, kind);
    const Operand among = sketch_from(b);
    const AudienceTotal found = total_in(tally, &among, usual);
    EXPECT_EQ(found.members, amounts.size());
    expect_exactly(found.total, sum);

    const Distribution distribution(tally, &among, usual);
    const auto in_bucket = std::count_if(amounts.begin(), amounts.end(),
                                         [](double amount) { return amount >= -2 && amount < 5; });
    expect_exactly(distribution.members_between(-2, 5), static_cast<double>(in_bucket));
    ASSERT_EQ(found.mean.has_value(), !amounts.empty());
    if (amounts.empty()) return;
    expect_exactly(found.mean.value(), sum / found.members);
    expect_exactly(distribution.quantile(0).value(), amounts.front());
    expect_exactly(distribution.quantile(0.5).value(), amounts[(amounts.size() - 1) / 2]);
  });
}

// An exact result has the bytes of a direct build. Any other has its keys, up to its threshold.
void expect_sketch_of(const Sketch& found, const Members& truth) {
  const Operand direct = sketch_from(truth);
  if (found.form == Form::kExact) {
    EXPECT_EQ(encode(found), encode(fold(direct.sketch(), found.params)));
    return;
  }
  const KeySpan keys = keys_up_to(direct.sample().keys, found.sample.threshold);
  EXPECT_EQ(decode(encode(found)).sample.keys, copy_of(keys.begin(), keys.end()));
}

TEST(TallyQuestions, RangesAndOrderSelectTheRightMembersAtAnySize) {
  for_random_pairs(-9, [](const Members& a, const Members& b, TallyKind kind) {
    const Members in_range = those_of(a, [](Hash, int64_t x) { return x >= -3 && x <= 40; });
    const Members followed = those_of(a, [&](Hash hash, int64_t x) {
      return b.count(hash) != 0 && b.at(hash) > x && b.at(hash) <= x + 7;
    });
    for (const Params size : {Params(), Params(5, 64), Params(4, 16)}) {
      const TallyOperand first = tally_from(a, size, kind);
      expect_sketch_of(members_in_range(first, {-3, 40}), in_range);
      expect_sketch_of(followed_by(first, tally_from(b), 7), followed);
      expect_sketch_of(followed_by(first, tally_from(b, {6, 32}), 7), followed);
    }
  });
}

TEST(TallyQuestions, WeightedJaccardIsExactFromExactTalliesAndAlwaysSymmetric) {
  for_random_pairs(0, [](const Members& a, const Members& b, TallyKind kind) {
    Members either = a;
    either.insert(b.begin(), b.end());
    double smaller = 0;
    double larger = 0;
    for (const auto& [hash, amount] : either) {
      smaller += static_cast<double>(std::min(amount_in(a, hash), amount_in(b, hash)));
      larger += static_cast<double>(std::max(amount_in(a, hash), amount_in(b, hash)));
    }
    const auto index_of = [](const TallyOperand& x, const TallyOperand& y) {
      return weighted_jaccard(x, y).value_or(Bounded::exactly(-1)).estimate;
    };
    EXPECT_EQ(index_of(tally_from(a, {}, kind), tally_from(b)), larger > 0 ? smaller / larger : -1);
    const TallyOperand x = tally_from(a, {4, 16}, kind);
    const TallyOperand y = tally_from(b, {5, 64});
    EXPECT_EQ(index_of(x, y), index_of(y, x));
    EXPECT_LE(index_of(x, y), 1);
  });
}

TEST(TallyQuestions, AnArmCountsItsMembersOutsideTheTallyAsZero) {
  for_random_pairs(-9, [](const Members& a, const Members& arm, TallyKind kind) {
    const Arm found = amounts_of_arm(tally_from(a, {}, kind), sketch_from(arm));
    double sum = 0;
    double squares = 0;
    for (const auto& [hash, unused] : arm) {
      const auto amount = static_cast<double>(amount_in(a, hash));
      sum += amount;
      squares += (amount - found.mean) * (amount - found.mean);
    }
    EXPECT_EQ(found.size, arm.size());
    EXPECT_EQ(found.mean, arm.empty() ? 0 : sum / found.size);
    EXPECT_NEAR(found.squares, squares, 1e-12 * squares);

    const Members apart = those_of(arm, [&](Hash hash, int64_t) { return a.count(hash) == 0; });
    EXPECT_EQ(shared_members(sketch_from(a), sketch_from(arm)).value_or(0),
              arm.size() - apart.size());
    EXPECT_FALSE(shared_members(sketch_from(a, {4, 16}), sketch_from(apart, {4, 16})));
  });
}

void expect_nested_bounds(const TallyOperand& tally, const Operand* among) {
  const AudienceTotal found = total_in(tally, among, usual);
  const AudienceTotal surer = total_in(tally, among, Confidence(0.999));
  expect_in_order(found.total);
  EXPECT_EQ(surer.total.estimate, found.total.estimate);
  EXPECT_TRUE(surer.total.lower <= found.total.lower && found.total.upper <= surer.total.upper);
  EXPECT_TRUE(std::isfinite(surer.total.lower) && std::isfinite(surer.total.upper));
  expect_in_order(found.mean.value_or(found.total));

  const Distribution distribution(tally, among, usual);
  expect_in_order(distribution.members_between(0, 9));
  expect_in_order(distribution.quantile(0.9).value_or(found.total));
}

TEST(TallyQuestions, EveryMixtureOfFormsHasNestedBounds) {
  for_random_pairs(-1, [](const Members& a, const Members& b, TallyKind kind) {
    const Operand small = sketch_from(b, {4, 16});
    const Operand derived(difference(sketch_from(a, {5, 32}), small));
    for (const Params size : {Params(), Params(5, 32)}) {
      const TallyOperand tally = tally_from(a, size, kind);
      for (const Operand* among : {&small, &derived, &tally.members()}) {
        expect_nested_bounds(tally, among);
      }
      expect_nested_bounds(tally, nullptr);
    }
  });
}

// Times lie far from 0, so an error in the count must not reach their mean.
TEST(TallyQuestions, AMeanOfTimesMovesWithThem) {
  constexpr int64_t kShift = 1'700'000'000;
  for_random_pairs(1, [](const Members& a, const Members& b, TallyKind /*kind*/) {
    Members later = a;
    for (auto& [hash, amount] : later) amount += kShift;
    const Operand among = sketch_from(b, {5, 32});
    const auto mean_of = [&](const Members& members) {
      return total_in(tally_from(members, {6, 64}, TallyKind::kMin), &among, usual).mean;
    };
    if (const std::optional<Interval> mean = mean_of(a)) {
      EXPECT_NEAR(mean_of(later).value().estimate - kShift, mean->estimate, 1e-3);
    }
  });
}

TEST(TallyQuestions, MembersThatShareAKeyKeepTheOthersAmountsInPlace) {
  const Position low = Position{1} << 50;
  const Members members{{hash_at(low), 1}, {hash_at(low + 1), 2}, {hash_at(2 * low), 40}};
  Members crowd{{hash_at(2 * low), 0}};
  for (int64_t i = 0; i < 100; ++i) crowd[hash_integer(i + 1)] = 0;
  const Operand among = sketch_from(crowd, {4, 16});
  const AudienceSample sample(tally_from(members), &among, "the test");
  EXPECT_EQ(sample.inside, Vector<double>{40});
  EXPECT_EQ(sample.outside, Vector<double>{3});
}

}  // namespace
}  // namespace hll_minhash
