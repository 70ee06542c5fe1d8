// The estimates against theory and against known answers. bench/accuracy measures them at scale.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/algebra/derived_union.h"
#include "core/algebra/similarity.h"
#include "core/estimate/joint_registers.h"
#include "core/estimate/portable_log.h"
#include "core/estimate/quantiles.h"
#include "core/estimate/register_count.h"
#include "core/format/format.h"
#include "core/report/methods.h"
#include "core/report/overlap.h"
#include "estimate_fixtures.h"

namespace hll_minhash::fixtures {
namespace {

constexpr int kTrials = 400;

// `estimate` is given the first of a fresh range of integers. Over 400 trials the RMS error is good
// to 3.5% of itself and the bias to 5% of that error; the limits are four times as much. An error
// that is too small fails too: it would mean that the test knows the answer.
template <typename Estimate>
void expect_error(double truth, double relative_error, Estimate estimate) {
  double sum = 0;
  double squares = 0;
  for (int64_t trial = 0; trial < kTrials; ++trial) {
    const double error = (estimate(trial << 32) / truth - 1) / relative_error;
    sum += error;
    squares += error * error;
  }
  EXPECT_NEAR(sum / kTrials, 0, 0.2) << "bias, for " << truth;
  EXPECT_NEAR(std::sqrt(squares / kTrials), 1, 0.14) << "RMS error, for " << truth;
}

template <typename Call>
void expect_refusal(Fault fault, Call call) {
  try {
    call();
    ADD_FAILURE() << "no error";
  } catch (const Error& error) {
    EXPECT_EQ(error.fault(), fault) << error.what();
  }
}

TEST(Count, RegistersErrAsFlajoletAndLinearCountingSay) {
  expect_error(8000, 1.04 / 16, [](int64_t from) { return count_of(run_of(from, 8000, {8, 0})); });
  expect_error(800, 1.106 / 4, [](int64_t from) { return count_of(run_of(from, 800, {4, 0})); });
  const double at_half_load = std::sqrt(1024 * (std::exp(0.5) - 1.5)) / 512;
  expect_error(512, at_half_load, [](int64_t from) {
    return count_of(run_of(from, 512, {10, 0}));
  });
}

TEST(Count, TheSampleAddsItsPrecisionToTheRegisters) {
  const double precision = 256 / (1.04 * 1.04) + 254 / (1 - 256.0 / 8000);
  expect_error(8000, 1 / std::sqrt(precision), [](int64_t from) {
    return count_of(run_of(from, 8000, {8, 256}));
  });
}

// One more value may move the count by a few standard errors at most.
TEST(Count, DoesNotJumpWhereTheExactFormEnds) {
  for (int p = Params::kMinP; p <= Params::kMaxP; ++p) {
    for (const int k : {0, 16, 100, 8192}) {
      const Params params(p, k);
      const auto size = static_cast<double>(params.exact_limit());
      const auto exact = static_cast<int64_t>(size);
      EXPECT_EQ(count_of(run_of(0, exact, params)), size);
      const double error = k == exact ? 1.5 : size * std::sqrt(std::ldexp(0.55, -p));
      EXPECT_NEAR(count_of(run_of(0, exact + 1, params)), size + 1, 1 + 3.5 * error)
          << p << ' ' << k;
    }
  }
}

// Histograms as expected for sizes that no test could hash.
TEST(Count, FollowsTheSizeUpToTheLastRank) {
  for (const int p : {12, 20}) {
    for (int bits = p; bits <= 63; ++bits) {
      Histogram histogram{};
      uint32_t placed = 0;
      for (int rank = 0; rank <= max_rank(p); ++rank) {
        const double share = rank == max_rank(p) ? 1 : std::exp(-std::ldexp(1, bits - p - rank));
        histogram[rank] = static_cast<uint32_t>(std::lround(std::ldexp(share, p))) - placed;
        placed += histogram[rank];
      }
      EXPECT_NEAR(std::ldexp(register_count(histogram, p), -bits), 1, 0.002) << p << ' ' << bits;
    }
  }
}

TEST(Count, NarrowHashesAreCountedByTheRegisters) {
  const auto narrow = [](int64_t first, Params params) {
    Accumulator set(params);
    for (int64_t i = first; i < first + 60'000; ++i) set.add(static_cast<int32_t>(hash_integer(i)));
    return Operand(set.finish());
  };
  const Operand a = narrow(0, {});
  ASSERT_TRUE(a.uneven_hashes());
  EXPECT_FALSE(a.has_sample());
  EXPECT_EQ(a.size(), narrow(0, {14, 0}).size());
  const Interval both = overlap(a, narrow(40'000, {}), Confidence(0.99)).intersection;
  EXPECT_LT(both.lower, 20'000);
  EXPECT_GT(both.upper, 20'000);
  EXPECT_FALSE(Operand(run_of(0, 60'000)).uneven_hashes());
}

TEST(Count, ThePortableLogarithmIsTheUsualOne) {
  for (int power = -200; power <= 200; ++power) {
    const double x = std::pow(1.37, power);
    EXPECT_NEAR(portable_log(x), std::log(x), 1e-13 * std::abs(std::log(x))) << x;
  }
}

TEST(Count, ChanceOfAnyIsOneMinusAnExponential) {
  for (int power = -70; power <= 70; ++power) {
    const double mean = std::ldexp(1.3, power);
    EXPECT_NEAR(chance_of_any(mean) / -std::expm1(-mean), 1, 1e-11) << mean;
  }
}

// The covariance is derived, not fitted, so it is held against the spread of real estimates: with
// light registers, where fixed set sizes matter most, and with heavy ones.
TEST(JointRegisters, PredictsItsOwnError) {
  for (const int64_t unit : {50, 1500}) {
    const auto size = static_cast<double>(unit);
    const Cells truth{size, 3 * size, 2 * size};
    const auto estimate = [&](int64_t from) {
      const Operand a(run_of(from, 3 * unit, {8, 0}));
      const Operand b(run_of(from + unit, 5 * unit, {8, 0}));
      return JointRegisters(a, b).estimate_near(truth);
    };
    for (const Cells& weights : {just(kOnlyA), just(kBoth), kUnion}) {
      const double sum = dot(weights, truth);
      expect_error(sum, std::sqrt(estimate(0).variance_of(weights)) / sum,
                   [&](int64_t from) { return dot(weights, estimate(from).mean); });
    }
  }
}

TEST(Pair, ASmallOverlapErrsAsItsMatchesDo) {
  const double rate = 1024.0 / 10000;
  expect_error(300, std::sqrt((1 - rate) / (300 * rate)), [](int64_t from) {
    const Operand a(run_of(from, 10000, {6, 1024}));
    return estimate_pair(a, Operand(run_of(from + 9700, 10000, {6, 1024}))).intersection;
  });
}

TEST(Pair, ASubsetIsFoundWhole) {
  const Operand whole(run_of(0, 200'000));
  for (const int64_t size : {2000, 20'000}) {
    const Operand part(run_of(0, size));
    const PairEstimate pair = estimate_pair(part, whole);
    EXPECT_EQ(pair.intersection, count_of(part.sketch()));
    EXPECT_EQ(pair.a_in_b, 1.0);
    EXPECT_EQ(count_of(difference(part, whole)), 0);
  }
}

TEST(Pair, NoTraceOfATinySetMeansZeroAndWideBounds) {
  const Operand huge(run_of(0, 2'000'000, {10, 512}));
  int without_match = 0;
  for (int64_t first = 0; first < 4'000'000; first += 200'000) {
    const Overlap pair = overlap(Operand(run_of(first, 200)), huge, Confidence(0.95));
    if (pair.matches > 0) continue;
    ++without_match;
    EXPECT_EQ(pair.intersection.estimate, 0);
    EXPECT_EQ(pair.intersection.upper, 200);
  }
  EXPECT_GE(without_match, 15);
}

TEST(Pair, EmptyDenominatorsGiveNoRatio) {
  const Operand empty{Sketch()};
  const PairEstimate pair = estimate_pair(empty, Operand(run_of(0, 500, {6, 0})));
  EXPECT_EQ(pair.jaccard, 0.0);
  EXPECT_EQ(pair.a_in_b, std::nullopt);
  EXPECT_EQ(pair.b_in_a, 0.0);
  EXPECT_EQ(estimate_pair(empty, empty).jaccard, std::nullopt);
  EXPECT_EQ(index_of(Similarity()), std::nullopt);
}

TEST(Methods, ErrAsPublished) {
  const auto by_method = [](size_t method) {
    return [method](int64_t from) {
      const Operand a(run_of(from, 5500, {10, 128}));
      const Operand b(run_of(from + 4500, 5500, {10, 128}));
      return intersection_methods(a, b, Confidence(0.5))[method].interval.value().estimate;
    };
  };
  expect_error(1000, std::sqrt(0.9 / 12.8 + 1.0 / 1024), by_method(1));

  const Operand a(run_of(0, 30'000, {10, 0}));
  const auto methods = intersection_methods(a, a, Confidence(0.6826895));
  const Interval by_registers = methods[2].interval.value();
  EXPECT_EQ(by_registers.estimate, count_of(a.sketch()));
  EXPECT_NEAR(by_registers.upper / by_registers.estimate, 1 + 1.04 / 32 * std::sqrt(3), 1e-4);
  EXPECT_FALSE(methods[1].interval.has_value());
}

// Garwood's exact Poisson limits, and Clopper and Pearson's, from their chi-square and beta forms.
TEST(Bounds, ComeCloseToExactTails) {
  const Key threshold = key_of(Position{1} << 44);
  const auto expect_limits = [&](size_t keys, double confidence, double lower, double upper) {
    const Interval bounds = interval_at(size_from_keys(keys, threshold), Confidence(confidence));
    EXPECT_NEAR(bounds.lower * 0x1p-20, lower, 0.3) << keys << " at " << confidence;
    EXPECT_NEAR(bounds.upper * 0x1p-20, upper, 0.07 * upper) << keys << " at " << confidence;
  };
  expect_limits(0, 0.8, 0, 2.303);
  expect_limits(0, 0.95, 0, 3.689);
  expect_limits(0, 0.99, 0, 5.298);
  expect_limits(1, 0.95, 0.025, 5.572);
  expect_limits(10, 0.95, 4.795, 18.39);
  expect_limits(10, 0.99, 3.717, 21.40);
  expect_limits(100, 0.95, 81.36, 121.63);

  const Interval share = binomial_interval(1, 10, Confidence(0.95));
  EXPECT_NEAR(share.lower, 0.002529, 1e-6);
  EXPECT_NEAR(share.upper, 0.445016, 1e-6);
}

TEST(Bounds, RefuseAConfidenceThatIsNoChance) {
  for (const double level : {0.0, 1.0, -0.5, 95.0, std::nan("")}) {
    expect_refusal(Fault::kInvalidParameter, [level] { return Confidence(level); });
  }
}

TEST(Expression, MultiplesGiveOneAnswerInAllOrders) {
  std::array<int64_t, 4> factors{2, 3, 5, 7};
  std::array<Sketch, 8> multiples;
  for (const int64_t factor : factors) multiples[factor] = run_of(0, 420'000 / factor, {}, factor);
  const Sketch first = in_all({multiples[2], multiples[3], multiples[5], multiples[7]});
  EXPECT_LT(bounds_of(first, 0.99).lower, 2000);
  EXPECT_GT(bounds_of(first, 0.99).upper, 2000);
  EXPECT_LT(bounds_of(first, 0.99).upper, 3000);
  while (std::next_permutation(factors.begin(), factors.end())) {
    Intersection intersection;
    for (const int64_t factor : factors) intersection.add(multiples[factor]);
    EXPECT_EQ(encode(intersection.sketch()), encode(first));
  }
}

TEST(Expression, ALongChainOfEmptyResultsKeepsItsBoundLow) {
  Sketch chain;
  for (int64_t day = 0; day < 50; ++day) {
    const Sketch both =
        in_all({run_of(day << 32, 6400, {6, 64}), run_of((day << 32) + 1'000'000, 6400, {6, 64})});
    chain = in_any({chain, both});
  }
  EXPECT_EQ(count_of(chain), 0);
  EXPECT_GT(bounds_of(chain).upper, 300);  // three keys' worth
  EXPECT_LT(bounds_of(chain).upper, 1200);
}

TEST(Expression, AUnionOfManyCountsThoseThatItKeepsOnlyAsKeys) {
  constexpr int64_t kDays = 3 * kPooledWhole;
  std::vector<Sketch> days;
  for (int64_t day = 0; day < kDays; ++day) {
    days.push_back(minus(run_of(day << 32, 3000, {10, 1024}), run_of(day << 32, 1000)));
  }
  const Interval bounds = bounds_of(in_any(days), 0.99);
  EXPECT_LT(bounds.lower, kDays * 2000);
  EXPECT_GT(bounds.upper, kDays * 2000);
  EXPECT_LT(bounds.upper - bounds.lower, kDays * 2000 * 0.2);
}

TEST(Expression, DifferentResultsWithoutKeysAreNotTakenForOne) {
  const Sketch large = run_of(0, 100'000, {8, 16});
  const Sketch one = minus(run_of(1'000'000, 5), large);
  const Sketch other = minus(run_of(2'000'000, 5), large);
  ASSERT_TRUE(one.sample.keys.empty() && other.sample.keys.empty());
  EXPECT_NE(encode(in_any({one, other, one})), encode(one));
  EXPECT_GE(bounds_of(in_any({one, other, one})).upper, 10);
  EXPECT_EQ(count_of(minus(one, other)), 5);
  EXPECT_EQ(estimate_pair(Operand(one), Operand(other)).jaccard, 0);
}

TEST(Expression, AUnionOfManySmallResultsIsNotBiasedByThoseKeptWhole) {
  constexpr int kTrials = 40;
  double total = 0;
  int held = 0;
  for (int64_t trial = 0; trial < kTrials; ++trial) {
    const Sketch large = run_of(trial << 32, 64'000, {8, 64});
    std::vector<Sketch> parts;
    for (int64_t size = 1; size <= 100; ++size) {
      parts.push_back(in_all({run_of((trial << 32) + 200 * size, size), large}));
    }
    const Interval bounds = bounds_of(in_any(parts));
    total += bounds.estimate;
    held += static_cast<int>(bounds.lower <= 5050 && 5050 <= bounds.upper);
  }
  EXPECT_NEAR(total / kTrials, 5050, 1100);  // 3 standard errors, at 5 keys a trial
  EXPECT_GE(held, 36);
}

TEST(Expression, ALongSumOfUnknownSharesReachesTheWholeOfEach) {
  const Params coarse(4, 16);
  const Sketch large = run_of(0, 4'000'000, coarse);
  Sketch chain;
  for (int64_t set = 0; set < 200; ++set) {
    chain = in_any({chain, in_all({run_of(100 * set, 60, coarse), large})});
  }
  EXPECT_GE(bounds_of(chain).upper, 200 * 60);
}

TEST(Expression, GuessesDoNotAddUp) {
  const Sketch list = run_of(0, 20);
  const Sketch regulars = run_of(0, 300'000, {8, 64});
  std::vector<Sketch> missed;
  Sketch chain;
  for (int64_t day = 1; day <= 12; ++day) {
    missed.push_back(minus(list, in_any({regulars, run_of(day << 32, 20'000, {8, 64})})));
    ASSERT_EQ(count_of(missed.back()), 20);
    chain = in_any({chain, missed.back()});
    for (const Sketch& all : {chain, in_any(missed), in_any({list, missed.back()})}) {
      EXPECT_EQ(count_of(all), 20) << day;
    }
    EXPECT_EQ(bounds_of(chain).lower, 0);
  }
}

// One key stands for 400 values here, and each list has 50.
TEST(Expression, ALuckyKeyGivesNoConfidentCountAboveWhatIsPossible) {
  const Sketch known = run_of(0, 100'000, {10, 256});
  int lucky = 0;
  for (int64_t first = 1'000'000; first < 1'020'000; first += 100) {
    const Sketch one = minus(run_of(first, 50), known);
    const Sketch list = run_of(first + 50, 50);
    EXPECT_LE(count_of(in_any({one, list})), 100);
    const Interval both = bounds_of(in_any({one, minus(list, known)}));
    if (both.estimate <= 100) continue;
    ++lucky;
    EXPECT_LE(both.lower, 100);
    EXPECT_GT(both.upper, 2 * both.lower);
  }
  EXPECT_GT(lucky, 20);
}

TEST(Expression, AddingMembersAgainChangesNoCount) {
  Sketch both = in_all({run_of(0, 20'000, {10, 1024}), run_of(18'000, 20'000, {10, 1024})});
  const double before = count_of(both);
  for (int round = 0; round < 3000; ++round) {
    both = with_hash(both, hash_integer(18'000 + round % 2000));
  }
  EXPECT_EQ(count_of(both), before);
  EXPECT_LE(bounds_of(both, 0.99).lower, 2000);
}

// Each day's count errs by about 6%. The highest of 200 would be 16% high, and the lowest as low.
TEST(Expression, TheLuckiestOfManyCountsDoesNotWin) {
  constexpr int kSamples = 12;
  const Params params(10, 256);
  double gap = 0;
  for (int64_t trial = 0; trial < kSamples; ++trial) {
    const Sketch regulars = run_of(trial << 44, 640, params);
    const auto visitors = [&](int64_t day) {
      return in_any({regulars, run_of((trial << 44) + (day << 32), 1280, params)});
    };
    std::vector<Sketch> back;
    for (int64_t day = 1; day <= 200; ++day)
      back.push_back(in_all({visitors(day), visitors(day + 1)}));
    gap += (count_of(in_any(back)) - count_of(in_all(back))) / 640 / kSamples;
  }
  EXPECT_NEAR(gap, 0, 0.06);
}

TEST(Expression, APieceOfAStateIsNoOperand) {
  const Sketch a = run_of(0, 1000, {8, 64});
  const Sketch b = run_of(100, 1100, {8, 64});
  const Sketch digest = state_of<Intersection>({a, b, run_of(200, 2000, {8, 64})}).parts().back();
  expect_refusal(Fault::kInvalidBytes, [&] { return in_all({a, b, digest}); });
  expect_refusal(Fault::kInvalidBytes, [&] { return state_of<Similarity>({a, b, digest}); });
}

TEST(Expression, WhatNeedsASampleSaysSo) {
  const Sketch bare = run_of(0, 3000, {8, 0});
  const Sketch a = run_of(500, 1000, {8, 64});
  const Sketch b = run_of(700, 1000, {8, 64});
  const Sketch derived = minus(a, b);
  EXPECT_NEAR(count_of(state_of<Intersection>({bare, a})), 1000, 200);
  expect_refusal(Fault::kUnsupported, [&] { return in_all({bare, a}); });
  expect_refusal(Fault::kUnsupported, [&] {
    return count_of(state_of<Intersection>({a, b, bare}));
  });
  expect_refusal(Fault::kUnsupported, [&] { return index_of(state_of<Similarity>({a, b, bare})); });
  expect_refusal(Fault::kUnsupported, [&] { return minus(a, bare); });
  expect_refusal(Fault::kUnsupported, [&] { return in_any({derived, bare}); });
  expect_refusal(Fault::kUnsupported,
                 [&] { return estimate_pair(Operand(derived), Operand(bare)); });
}

TEST(DerivedCount, RefusesFieldsThatAreNoOrderedCounts) {
  const DerivedCount::Fields valid{1, 2, 3, 4, 5, 6};
  EXPECT_EQ(DerivedCount::from_fields(valid).fields(), valid);
  for (const double wrong : {-0.0, 1.5, std::nan(""), HUGE_VAL}) {
    DerivedCount::Fields fields = valid;
    fields[2] = wrong;
    expect_refusal(Fault::kInvalidBytes, [&] { return DerivedCount::from_fields(fields); });
  }
}

}  // namespace
}  // namespace hll_minhash::fixtures
