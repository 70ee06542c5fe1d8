#include "core/report/drawn_sample.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "estimate_fixtures.h"

namespace hll_minhash {
namespace {

using fixtures::in_all;
using fixtures::in_any;
using fixtures::minus;
using fixtures::run_of;

// With k = 16, counting the key that set the threshold would add 6%: over ten standard errors.
void expect_unbiased(double truth, const std::function<Sketch(int64_t)>& sketch_from) {
  constexpr int kTrials = 4000;
  double sum = 0;
  double squares = 0;
  for (int64_t trial = 0; trial < kTrials; ++trial) {
    const Operand operand(sketch_from(trial * 1000));
    const DrawnSample sample(operand);
    const double error = static_cast<double>(sample.keys().size()) / sample.rate() - truth;
    sum += error;
    squares += error * error;
  }
  EXPECT_LT(std::abs(sum), 3.5 * std::sqrt(squares)) << "mean error " << sum / kTrials;
}

TEST(DrawnSample, KeysOverTheRateAreAnUnbiasedCount) {
  const auto run = [](int64_t first, int64_t size) { return run_of(first, size, Params(4, 16)); };
  expect_unbiased(17, [&](int64_t at) { return run(at, 17); });
  expect_unbiased(300, [&](int64_t at) { return run(at, 300); });
  expect_unbiased(200, [&](int64_t at) { return in_all({run(at, 300), run(at + 100, 300)}); });
  expect_unbiased(200, [&](int64_t at) { return minus(run(at, 300), run(at + 200, 300)); });
  expect_unbiased(400, [&](int64_t at) {
    return in_any({minus(run(at, 300), run(at + 200, 300)), run(at + 600, 200)});
  });
}

TEST(DrawnSample, AnExactSketchTellsAStrangerFromTheMemberWhoseKeyItShares) {
  const Position member = 0xC000000000000000;
  const Operand exact(sketch_of({member}, Params()));
  ASSERT_EQ(key_of(member), key_of(member + 1));
  EXPECT_TRUE(DrawnSample(exact).holds(hash_at(member)));
  EXPECT_FALSE(DrawnSample(exact).holds(hash_at(member + 1)));
}

// A key stands for between 2^-40 and 2^-39 of the positions below it. Averaged over keys spread
// evenly up to t * 2^e, with t from 1 to 2, that is 2 (t - 2/3) / t^2 of 2^-40: from 2/3 to 3/4.
TEST(DrawnSample, AStrangerSharesAKeyAsOftenAsDocumented) {
  for (const int64_t size : {8192, 9000, 12288, 20000, 100000}) {
    const Operand operand(run_of(0, size));
    const DrawnSample sample(operand);
    double chance = 0;
    for (const Key key : sample.keys()) chance += sampling_rate(key) - sampling_rate(key - 1);
    const double factor =
        std::ldexp(chance, kKeyBits) / (static_cast<double>(sample.keys().size()) * sample.rate());
    EXPECT_GT(factor, 0.65) << size;
    EXPECT_LT(factor, 0.77) << size;
  }
}

}  // namespace
}  // namespace hll_minhash
