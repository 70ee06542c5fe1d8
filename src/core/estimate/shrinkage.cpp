#include "core/estimate/shrinkage.h"

#include <algorithm>

#include "core/base/host.h"

namespace hll_minhash {
namespace {

// The variance of one trial about its own share, and that of the true shares about their mean.
struct Variances {
  explicit Variances(Span<const SampledShare> shares);

  double mean = 0;
  double within = 0;
  double between = 0;
};

Variances::Variances(Span<const SampledShare> shares) {
  double trials = 0;
  double squared_trials = 0;
  double freedom = 0;
  for (const SampledShare& x : shares) {
    trials += x.trials;
    squared_trials += x.trials * x.trials;
    mean += x.trials * x.share;
    if (x.trials <= 1) continue;
    within += x.trials * x.share * (1 - x.share);
    freedom += x.trials - 1;
  }
  mean /= trials;
  within = freedom > 0 ? within / freedom : 0;

  double excess = -static_cast<double>(shares.size() - 1) * within;
  for (const SampledShare& x : shares) excess += x.trials * (x.share - mean) * (x.share - mean);
  if (excess > 0) between = excess / std::max(trials - squared_trials / trials, 1.0);
}

}  // namespace

void shrink_to_pool(Span<SampledShare> shares) {
  constexpr double kOutlier = 3.5;  // a share so many standard errors away truly differs
  const auto count = static_cast<double>(shares.size());
  if (count <= 3) return;
  const Variances pool(shares);
  if (pool.within == 0) return;

  Vector<double> factors;
  double parts = 0;
  double wholes = 0;
  for (const auto& [share, trials, whole] : shares) {
    const double variance = pool.within / trials;
    const bool differs = (share - pool.mean) * (share - pool.mean) > kOutlier * kOutlier * variance;
    factors.push_back(differs ? 0
                              : (count - 3) / (count - 1) * variance / (variance + pool.between));
    parts += factors.back() * whole * share;
    wholes += factors.back() * whole;
  }
  for (size_t i = 0; i < shares.size() && wholes > 0; ++i) {
    shares[i].share += factors[i] * (parts / wholes - shares[i].share);
  }
}

}  // namespace hll_minhash
