#include "core/estimate/sample_count.h"

#include <algorithm>

#include "core/estimate/margin.h"

namespace hll_minhash {
namespace {

Sample combine(SampleView a, SampleView b, Vector<Key> (*operation)(KeySpan, KeySpan)) {
  const Key threshold = std::min(a.threshold, b.threshold);
  return {threshold, operation(keys_up_to(a.keys, threshold), keys_up_to(b.keys, threshold))};
}

}  // namespace

Sample sample_of_both(SampleView a, SampleView b) { return combine(a, b, keys_in_both); }

Sample sample_of_first_only(SampleView a, SampleView b) {
  return combine(a, b, keys_in_first_only);
}

Sample sample_of_either(SampleView a, SampleView b) { return combine(a, b, keys_in_either); }

size_t count_drawn(KeySpan keys, Key threshold) {
  return std::lower_bound(keys.begin(), keys.end(), threshold) - keys.begin();
}

double unsampled_share(Key threshold, size_t keys) {
  const double rate = sampling_rate(threshold);
  return 1 - rate + rate * 2 / (static_cast<double>(keys) + 2);
}

Bounded size_from_keys(size_t drawn, Key threshold) {
  const double rate = sampling_rate(threshold);
  const double weight = unsampled_share(threshold, drawn) / rate;
  const double size = std::min(static_cast<double>(drawn) / rate, kMaxCount);
  return in_order(bounds_around(size, 0, Bounded::exactly(kMaxCount), kNormalScores,
                                [weight](double truth) { return truth * weight; }));
}

Bounded no_wider_than_keys(Bounded size, SampleView sample) {
  const Bounded keys = size_from_keys(count_drawn(sample.keys, sample.threshold), sample.threshold);
  const double gap = size.estimate - keys.estimate;
  for (const Level level : kLevels) {
    size.lower[level] = std::max(size.lower[level], keys.lower[level] + std::min(gap, 0.0));
    size.upper[level] = std::min(size.upper[level], keys.upper[level] + std::max(gap, 0.0));
  }
  return in_order(size);
}

Share::Share(size_t hits, size_t trials, Key threshold, double if_unknown)
    : hits_(hits),
      trials_(trials),
      threshold_(threshold),
      estimate_(trials == 0 ? if_unknown
                            : static_cast<double>(hits) / static_cast<double>(trials)) {}

Bounded Share::bounded() const {
  if (trials_ == 0) return {estimate_, {0, 0}, {1, 1}, 1};
  const double weight = unsampled_share(threshold_, trials_) / static_cast<double>(trials_);
  return in_order(bounds_around(estimate_, 0, Bounded::exactly(1), kNormalScores,
                                [weight](double truth) { return truth * (1 - truth) * weight; }));
}

void refuse_without_sample(const char* operation) {
  throw Error(Fault::kUnsupported, "%s needs a sample, and an operand has k = 0 or uneven hashes",
              operation)
      .with_hint(
          "Build the sketches with k of %u or more. Without a sample, only unions and the counts "
          "and ratios of two sketches that are not derived can be estimated.",
          Params::kMinK);
}

}  // namespace hll_minhash
