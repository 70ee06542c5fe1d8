#include "core/search/query.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hll_minhash {
namespace {

Vector<ShortKey> short_keys(KeySpan keys) {
  Vector<ShortKey> shortened(keys.size());
  std::transform(keys.begin(), keys.end(), shortened.begin(), short_key);
  return shortened;
}

Words up_to(Words keys, ShortKey threshold) {
  if (keys.empty() || keys.back() <= threshold) return keys;
  return keys.first(std::upper_bound(keys.begin(), keys.end(), threshold) - keys.begin());
}

// Wilson's score bound for a share that was seen in some trials: upper for z > 0, lower for z < 0.
double wilson_bound(double share, double trials, double z) {
  const double spread = z * std::sqrt(trials * share * (1 - share) + z * z / 4);
  return (trials * share + z * z / 2 + spread) / (trials + z * z);
}

// Registers can show an overlap that the sample has missed. That is rare unless they far outnumber
// its keys.
bool needs_match(const Operand& query) {
  if (!query.is(Form::kEstimated)) return true;
  return 8 * query.sample().keys.size() >= query.sketch().params.register_count();
}

// A sample at rate r pins a share down with a precision in proportion to r / (1 - r). Registers add
// about their number over the size of the set. This is the rate that would do as well alone.
double coverage_of(const Operand& query) {
  const auto registers = static_cast<double>(query.sketch().registers.size());
  const double unsampled = 1 - sampling_rate(query.sample().threshold);
  return 1 - unsampled / (1 + unsampled * registers / std::max(1.0, query.size()));
}

}  // namespace

Query::Query(Metric metric, Sketch sketch, double optimism)
    : metric_(metric),
      optimism_(optimism),
      sketch_(std::move(sketch)),
      kind_(kind_of(sketch_)),
      threshold_(short_key(sketch_.sample().threshold)),
      keys_(short_keys(sketch_.sample().keys)),
      filter_(keys_),
      needs_match_(needs_match(sketch_)),
      coverage_(coverage_of(sketch_)) {}

double Query::distance_of(const Operand& row) const {
  if (is_refused(kind_of(row))) return kSortsFirst;
  return distance(metric_, row, sketch_).value_or(kSortsLast);
}

double Query::optimistic_distance_of(Entry entry) const {
  if (entry.is_null()) return kSortsLast;
  if (is_refused(entry.kind())) return kSortsFirst;

  const double size = entry.size();
  const Words tested = up_to(entry.keys(), threshold_);
  const double shared = optimistic_intersection(entry, tested);

  // A set whose size rounds to 0 counts as empty.
  switch (metric_) {
    case Metric::kJaccard:
      if (std::max(size, sketch_.size()) < 0.5) return kSortsLast;
      return 1 - shared / (size + sketch_.size() - shared);
    case Metric::kIntersection:
      return -std::floor(shared + 0.5);
    case Metric::kAffinity:
      if (size < 0.5) return kSortsLast;
      return 1 - optimistic_affinity(size, shared, tested.size());
  }
  return kSortsFirst;
}

// A derived sketch has only its sample to be compared by.
bool Query::is_refused(Kind kind) const {
  return (kind == Kind::kDerived && kind_ == Kind::kUnsampled) ||
         (kind == Kind::kUnsampled && kind_ == Kind::kDerived);
}

// The smaller set's keys under both thresholds are a random draw from it, and each match is a hit.
// `tested` are the entry's keys under both.
double Query::optimistic_intersection(Entry entry, Words tested) const {
  const double smaller = std::min(entry.size(), sketch_.size());
  if (entry.kind() == Kind::kUnsampled || kind_ == Kind::kUnsampled) return smaller;
  const double hits = std::min(smaller, static_cast<double>(filter_.count_members(tested)));

  const bool sees_what_operator_sees =
      entry.kind() == Kind::kExact && entry.threshold() >= threshold_;
  if (sees_what_operator_sees && (kind_ == Kind::kExact || (hits == 0 && needs_match_))) {
    return hits;
  }

  const Words drawn = entry.size() <= sketch_.size() ? tested : up_to(keys_, entry.threshold());
  const double trials = std::max(hits, static_cast<double>(drawn.size()));
  if (trials == 0) return smaller;
  const double unseen = smaller - trials;
  if (unseen <= 0) return hits;

  // The unseen values are a random draw too, and their own variance adds to that of the trials.
  const double z = optimism_ * std::sqrt(smaller / unseen);
  return std::min(smaller, hits + unseen * wilson_bound(hits / trials, trials, z));
}

// The operator's lower bound stays under the share by a margin, which is wide for a small row. If
// it were left out here, most small rows would have to be read.
double Query::optimistic_affinity(double size, double shared, size_t tested) const {
  const double trials = std::max(size * coverage_, static_cast<double>(tested));
  if (shared == 0 || trials >= size) return shared / size;
  return wilson_bound(shared / size, trials, -kNormalScores[k95] * std::sqrt(1 - trials / size));
}

}  // namespace hll_minhash
