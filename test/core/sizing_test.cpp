#include "core/estimate/sizing.h"

#include <gtest/gtest.h>

#include <cmath>
#include <string>

namespace hll_minhash {
namespace {

// By the definition, summing the distribution afresh for each sample size.
bool suffices(int k, double jaccard, double relative_error, double confidence) {
  double below = 0;
  int quantile = -1;
  while (quantile < k && below < (1 + confidence) / 2) {
    ++quantile;
    below +=
        std::exp(std::lgamma(k + 1) - std::lgamma(quantile + 1) - std::lgamma(k - quantile + 1) +
                 quantile * std::log(jaccard) + (k - quantile) * std::log1p(-jaccard));
  }
  return quantile > 0 && std::abs(quantile / (jaccard * k) - 1) <= relative_error;
}

template <typename Request>
std::string hint_of(Request request) {
  try {
    request();
  } catch (const Error& error) {
    return error.hint();
  }
  return "no error";
}

TEST(RequiredK, IsWhereTheDefinitionStopsFailing) {
  for (const double confidence : {0.1, 0.8, 0.999}) {
    for (const auto& [jaccard, error] : {std::pair(0.013, 3.1), {0.31, 0.33}, {0.93, 0.057}}) {
      int last_failure = 15;
      for (int k = 16; k < 700; ++k) {
        if (!suffices(k, jaccard, error, confidence)) last_failure = k;
      }
      ASSERT_LT(last_failure, 350);
      EXPECT_EQ(required_k(jaccard, error, Confidence(confidence)), last_failure + 1)
          << jaccard << " " << confidence;
    }
  }
  EXPECT_EQ(required_k(1, 1e-300, Confidence(0.99)), 16U);
}

TEST(Sizing, SaysWhatCanBeReachedAndThenReachesIt) {
  const Confidence confidence(0.95);
  EXPECT_EQ(hint_of([&] { required_k(0.001, 0.01, confidence); }),
            "The largest k reaches a relative error of 0.0615 at this confidence.");
  EXPECT_GT(required_k(0.001, 0.0615, confidence), 1000000U);

  EXPECT_EQ(hint_of([&] { required_k(1e-9, 1000, confidence); }),
            "The largest k can detect a Jaccard index of 2.42e-08 or more.");
  EXPECT_GT(required_k(2.42e-8, 1000, confidence), 1000000U);

  // 1.96 * 1.04 / 1024
  EXPECT_EQ(hint_of([&] { required_p(0.001, confidence); }),
            "The largest p reaches a relative error of 0.002 at this confidence.");
  EXPECT_EQ(required_p(0.002, confidence), 20);
}

}  // namespace
}  // namespace hll_minhash
