#include "core/estimate/guess.h"

#include <gtest/gtest.h>

#include "estimate_fixtures.h"

namespace hll_minhash {
namespace {

using fixtures::run_of;

Bounded between(double lower, double upper) {
  return {(lower + upper) / 2, {lower, 0}, {upper, 2 * upper}, kMaxCount};
}

TEST(Guess, ACountIsOneIfItsRoundedBoundsAreOverTwiceApart) {
  EXPECT_FALSE(as_guess(Measure::kCount, between(100, 200)));
  EXPECT_FALSE(as_guess(Measure::kCount, between(99.6, 200.4)));
  EXPECT_FALSE(as_guess(Measure::kDifference, between(0, 0.4)));
  EXPECT_TRUE(as_guess(Measure::kDifference, between(0, 0.6)));

  const Interval shown = as_guess(Measure::kCount, between(100.2, 200.6)).value_or(Interval{});
  EXPECT_EQ(std::tuple(shown.lower, shown.estimate, shown.upper), std::tuple(100, 150, 201));
}

TEST(Guess, ARatioMustAlsoBeUncertainByOverAHundredth) {
  for (const Measure measure : {Measure::kJaccard, Measure::kContainment}) {
    EXPECT_FALSE(as_guess(measure, between(0.2, 0.4)));
    EXPECT_TRUE(as_guess(measure, between(0.2, 0.41)));
    EXPECT_FALSE(as_guess(measure, between(0, 0.01)));
    EXPECT_TRUE(as_guess(measure, between(0, 0.011)));
  }
}

TEST(Guess, TheShortCutsHideNone) {
  int guesses = 0;
  int skipped = 0;
  const auto check = [&](Measure measure, std::optional<Bounded> if_doubtful,
                         std::optional<Bounded> in_full) {
    const bool is_guess = in_full && as_guess(measure, *in_full);
    EXPECT_TRUE(if_doubtful || !is_guess);
    guesses += is_guess ? 1 : 0;
    skipped += if_doubtful ? 0 : 1;
  };
  for (const Params params : {Params(4, 16), Params(7, 0), Params(10, 256), Params(12, 2048)}) {
    const Operand b(run_of(0, 40'000, params));
    for (const int64_t size : {20, 400, 3000, 40'000}) {
      for (int64_t shared = 0; shared <= size; shared = 2 * shared + 5) {
        const Operand a(run_of(shared - size, size, params));
        const SetSize count(a.summary());
        const Comparison pair(a, b);
        check(Measure::kCount, count_if_doubtful(count), count.bounded());
        check(Measure::kCount, intersection_if_doubtful(pair), pair.bounded_intersection());
        check(Measure::kDifference, difference_if_doubtful(pair, a), pair.bounded_difference(a));
        check(Measure::kJaccard, jaccard_if_doubtful(pair), pair.bounded_jaccard());
        check(Measure::kContainment, containment_if_doubtful(pair, a), pair.bounded_containment(a));
      }
    }
  }
  EXPECT_GT(guesses, 100);
  EXPECT_GT(skipped, 100);
}

}  // namespace
}  // namespace hll_minhash
