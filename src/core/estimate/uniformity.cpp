#include "core/estimate/uniformity.h"

#include <numeric>

#include "core/estimate/portable_log.h"
#include "core/estimate/register_count.h"

namespace hll_minhash {
namespace {

// Something is known to be wrong, so less evidence than kMostSurprise will do to say what.
constexpr double kSurpriseToBlame = 10;

// Uniform keys begin near 0: all n of them lie in the upper share s of the sample's range with a
// chance of s^n.
bool begins_near_zero(const SketchSummary& summary) {
  const double upper_share =
      1 - sampling_rate(summary.lowest_key) / sampling_rate(summary.threshold);
  return upper_share > 0 && -portable_log(upper_share) * (summary.samples - 1) <= kSurpriseToBlame;
}

}  // namespace

// The reciprocal of each count is a mean of exponential terms, as many as its precision. This is
// the exponent of Chernoff's bound on the ratio of two such means.
double surprise_at(Measurement one, Measurement other) {
  const double pooled =
      (one.precision / one.size + other.precision / other.size) / (one.precision + other.precision);
  return one.precision * portable_log(one.size * pooled) +
         other.precision * portable_log(other.size * pooled);
}

// The top ranks are a check on both halves, since their count holds whichever registers are used.
UnevenHashes diagnose(const SketchSummary& summary, Measurement by_sample,
                      Measurement by_registers) {
  const Measurement top = top_ranks(summary.histogram);
  const auto agrees_with_top = [&](Measurement count) {
    return surprise_at(count, top) <= kSurpriseToBlame;
  };
  const bool has_sample = summary.params.k() != 0;
  const bool sample_is_sound = has_sample && begins_near_zero(summary);
  Trusted trusted = Trusted::kNeither;
  if (summary.imbalance <= kMostImbalance && agrees_with_top(by_registers)) {
    trusted = sample_is_sound ? Trusted::kEither : Trusted::kRegisters;
  } else if (sample_is_sound && agrees_with_top(by_sample)) {
    trusted = Trusted::kSample;
  }
  return {has_sample ? by_sample.size : 0, by_registers.size, trusted, sample_is_sound};
}

// Pearson's chi-squared on each half of the last byte. Classes that expect only 16 hashes have
// heavier tails than those of registers, and so the limit is higher. The hashes of a small set
// seldom share a register even if they use few.
bool has_uneven_low_bits(Span<const Position> positions) {
  constexpr size_t kClasses = 16;
  constexpr size_t kRead = 256;
  constexpr uint32_t kMostChiSquared = 170;
  if (positions.size() < 4 * kRead) return false;
  std::array<std::array<uint32_t, kClasses>, 2> halves{};
  for (const Position position : positions.first(kRead)) {
    ++halves[0][position % kClasses];
    ++halves[1][position / kClasses % kClasses];
  }
  return std::any_of(halves.begin(), halves.end(), [](const auto& counts) {
    const size_t squares = std::inner_product(counts.begin(), counts.end(), counts.begin(), 0U);
    return squares * kClasses / kRead - kRead > kMostChiSquared;
  });
}

// By the Dvoretzky-Kiefer-Wolfowitz inequality, 2 n d^2 is the surprise of a quantile that is d
// from its place.
bool has_uneven_high_bits(Span<const Position> positions) {
  constexpr size_t kQuantiles = 8;
  const auto count = static_cast<double>(positions.size());
  for (size_t quantile = 0; quantile <= kQuantiles && !positions.empty(); ++quantile) {
    const size_t index = quantile * (positions.size() - 1) / kQuantiles;
    const double off =
        static_cast<double>(positions[index]) * 0x1p-64 - static_cast<double>(index) / count;
    if (2 * count * off * off > kMostSurprise) return true;
  }
  return false;
}

}  // namespace hll_minhash
