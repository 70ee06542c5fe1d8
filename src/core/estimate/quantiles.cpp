#include "core/estimate/quantiles.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>

#include "core/sketch/bounded.h"

namespace hll_minhash {
namespace {

// The width of long double differs between processors.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

// Bisection cannot fail to converge, as Boost's own inverse can in the far tails.
double lowest_share(double hits, double misses, double tail) {
  if (hits == 0) return 0;
  double low = 0;
  double high = hits / (hits + misses);
  for (int step = 0; step < 40; ++step) {
    const double share = (low + high) / 2;
    (boost::math::ibeta(hits, misses + 1, share, InDoubles()) < tail ? low : high) = share;
  }
  return low;
}

using Student = boost::math::students_t_distribution<double, InDoubles>;

double leading_bits(double value) {
  constexpr int kBits = 32;
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return std::ldexp(std::round(std::ldexp(fraction, kBits)), exponent - kBits);
}

}  // namespace

// At 95%, the score is to the last bit the one that bounds are worked out for.
double normal_score(Confidence confidence) {
  if (confidence.level() == 0.95) return kNormalScores[k95];
  return std::sqrt(2.0) * boost::math::erf_inv(confidence.level(), InDoubles());
}

double student_score(Confidence confidence, double freedom) {
  return leading_bits(quantile(boost::math::complement(Student(freedom), confidence.tail())));
}

double student_tails(double score, double freedom) {
  return leading_bits(2 * cdf(Student(freedom), -std::abs(score)));
}

Interval binomial_interval(size_t hits, size_t trials, Confidence confidence) {
  const auto yes = static_cast<double>(hits);
  const auto no = static_cast<double>(trials - hits);
  const double share = yes / (yes + no);
  return {share, lowest_share(yes, no, confidence.tail()),
          std::max(share, 1 - lowest_share(no, yes, confidence.tail()))};
}

}  // namespace hll_minhash
