#include "core/estimate/register_count.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/estimate/bounds.h"
#include "core/estimate/portable_log.h"

namespace hll_minhash {
namespace {

// Ertl's series for the share x < 1 of registers that are still zero.
double sigma(double x) {
  double total = x;
  double previous = -1;
  for (double weight = 1; total != previous; weight *= 2) {
    x *= x;
    previous = total;
    total += x * weight;
  }
  return total;
}

// Ertl's series for the share x of registers that are below the top rank.
double tau(double x) {
  if (x == 0 || x == 1) return 0;
  double total = 1 - x;
  double previous = -1;
  for (double weight = 0.5; total != previous; weight /= 2) {
    x = std::sqrt(x);
    previous = total;
    total -= (1 - x) * (1 - x) * weight;
  }
  return total / 3;
}

}  // namespace

double register_count(const Histogram& histogram, int p) {
  constexpr double kAlpha = 0.7213475204444817;  // 1 / (2 ln 2)
  const double m = std::ldexp(1.0, p);
  if (histogram[0] == m) return 0;

  double harmonic = m * tau(1 - histogram[max_rank(p)] / m);
  for (int rank = max_rank(p) - 1; rank >= 1; --rank) harmonic = (harmonic + histogram[rank]) / 2;
  harmonic += m * sigma(histogram[0] / m);
  if (harmonic * kMaxCount <= kAlpha * m * m) return kMaxCount;

  // The reciprocal of a mean is too high by its relative variance.
  const double size = kAlpha * m * m / harmonic;
  return size / (1 + register_relative_variance(size, p));
}

// The inverse of the Fisher information, less the variance that the Poisson model gives to the size
// itself. It runs from 0.5 / 2^p for a nearly empty sketch to 1.08 / 2^p for a full one. As for
// any reciprocal of a mean of skewed terms, few registers count as two fewer.
double register_relative_variance(double size, int p) {
  constexpr double kLightLoad = 0x1p-4;  // below it the result is flat, and the subtraction poor
  constexpr double kHeavyLoad = 0x1p8;   // above it the result is flat
  const double m = std::ldexp(1.0, p);
  const double load = std::clamp(size / m, kLightLoad, kHeavyLoad);

  const int last = last_useful_rank(load * m, p);
  double mean = std::ldexp(load, -last);
  double hit = chance_of_any(mean);
  double information = mean * mean * (1 - hit) / hit;
  for (int rank = last; rank >= 1; --rank) {
    information += mean * mean * (1 - hit) * (1 - hit) / hit;
    mean *= 2;
    hit = chance_at_double(hit);
  }
  return (1 / information - 1 / load) / (m - 2);
}

Measurement top_ranks(const Histogram& histogram) {
  const double in_use = std::accumulate(histogram.begin() + 1, histogram.end(), 0.0);
  int rank = 0;
  double above = in_use;
  while (8 * above > in_use) above -= histogram[++rank];

  // The hashes may reach only some of the registers: as many as would leave this many in use.
  const double rough_size = std::ldexp(std::max(above, 0.5), rank);
  double reached = in_use + histogram[0];
  for (int round = 0; round < 3; ++round) {
    reached = std::min(reached, in_use / chance_of_any(rough_size / reached));
  }

  // The logarithm allows for values that share a register, as in linear counting.
  const double values = std::max(-reached * portable_log(1 - above / reached), 0.5);
  return {std::min(std::ldexp(values, rank), kMaxCount), values};
}

double chance_of_any(double mean) {
  int halvings = 0;
  for (; mean > 0x1p-8; mean /= 2) ++halvings;
  double chance = mean * (1 - mean / 2 * (1 - mean / 3 * (1 - mean / 4)));
  for (; halvings > 0; --halvings) chance = chance_at_double(chance);
  return chance;
}

int last_useful_rank(double size, int p) {
  const int load_bits = std::ilogb(std::max(size, 1.0)) + 1 - p;
  return std::min(std::max(load_bits, 0) + 8, max_rank(p) - 1);
}

}  // namespace hll_minhash
