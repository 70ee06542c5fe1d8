#include "core/search/bands.h"

#include <optional>

#include "core/search/minima.h"

namespace hll_minhash {
namespace {

// More minima would tell unlike sets apart better, but cost time and need larger samples.
constexpr uint32_t kMostMinima = 320;

// Sets with a Jaccard index of 0.5 agree on this many minima once in 4,096 times. Beyond that,
// having fewer bands is worth more.
constexpr uint32_t kWidest = 12;

// A sample with 4 keys for each minimum leaves e^-4 of them, under 2%, to keys that it lacks. The
// number of bands allows for that loss.
constexpr uint32_t kKeysPerMinimum = 4;
constexpr double kShareDecided = 0.98;

// An element is its band's number above this many bits of hash.
constexpr int kHashBits = 54;
static_assert(kMostMinima <= uint64_t{1} << (63 - kHashBits), "an element is a positive bigint");

// The least b for which 1 - (1 - s^width)^b reaches the recall. It multiplies in a fixed order,
// because pow() and log() differ between machines.
std::optional<uint32_t> fewest_bands(double similarity, double recall, uint32_t width) {
  double band_matches = 1;
  for (uint32_t i = 0; i < width; ++i) band_matches *= kShareDecided * similarity;
  double none_matches = 1;
  for (uint32_t bands = 1; bands * width <= kMostMinima; ++bands) {
    none_matches *= 1 - band_matches;
    if (1 - none_matches >= recall) return bands;
  }
  return std::nullopt;
}

// Uniform hashes next to never share a key. Small numbers that were cast to hashes all do.
bool has_crowded_keys(const Operand& operand) {
  const size_t hashes = operand.sketch().positions.size();
  return hashes > operand.sample().keys.size() + 1 + hashes / 100;
}

void check_sample(const Operand& operand, uint32_t keys_needed) {
  if ((operand.uneven_hashes() && !operand.trusts(Trusted::kSample)) || has_crowded_keys(operand)) {
    throw Error(Fault::kUnsupported, "cannot make bands of a sketch whose hashes are not uniform")
        .with_hint("Build the sketch from the values themselves.");
  }
  const auto [threshold, keys] = operand.sample();
  if (threshold == kMaxKey || keys.size() >= keys_needed) return;

  if (operand.sketch().form == Form::kDerived) {
    throw Error(Fault::kUnsupported,
                "bands at this similarity and recall need a sample of %u keys, but this derived "
                "sketch has %zu",
                keys_needed, keys.size())
        .with_hint(
            "Make it from sketches with a larger k, or leave out the derived sketches for which "
            "hll_minhash_info shows fewer samples.");
  }
  throw Error(Fault::kUnsupported,
              "bands at this similarity and recall need a sample of %u keys, but this sketch has "
              "k = %u",
              keys_needed, operand.params().k())
      .with_hint("Build the sketch from its values again, with k of %u or more.", keys_needed);
}

}  // namespace

Banding::Banding(double similarity, double recall) {
  if (!(similarity > 0 && similarity <= 1)) {
    throw Error(Fault::kInvalidParameter, "similarity must be above 0 and at most 1, not %.15g",
                similarity);
  }
  if (!(recall > 0 && recall < 1)) {
    throw Error(Fault::kInvalidParameter, "recall must be above 0 and below 1, not %.15g", recall);
  }
  for (width_ = kWidest; width_ > 0; --width_) {
    if (const auto bands = fewest_bands(similarity, recall, width_)) {
      bands_ = *bands;
      return;
    }
  }
  throw Error(Fault::kLimitExceeded,
              "a similarity of %g with a recall of %.15g needs more than %u bands", similarity,
              recall, kMostMinima)
      .with_hint("Raise the similarity, or lower the recall.");
}

uint32_t Banding::keys_needed() const { return kKeysPerMinimum * minima(); }

Vector<uint64_t> bands_of(const Operand& operand, Banding banding) {
  check_sample(operand, banding.keys_needed());
  const KeySpan keys = operand.sample().keys;
  if (keys.empty()) return {};

  const Vector<Hash> minima = minima_of(keys, banding.minima());
  Vector<uint64_t> elements(banding.bands());
  for (uint32_t band = 0; band < banding.bands(); ++band) {
    Hash hash = (Hash{banding.bands()} << 32) + banding.width();
    for (uint32_t i = 0; i < banding.width(); ++i) {
      hash = murmur::avalanche(hash + minima[band * banding.width() + i]);
    }
    elements[band] = (uint64_t{band} << kHashBits) + (hash >> (64 - kHashBits));
  }
  return elements;
}

}  // namespace hll_minhash
