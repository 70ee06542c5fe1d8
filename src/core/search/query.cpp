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

// Registers can show an overlap that the sample has missed. Unless they far outnumber its keys, the
// operator believes them only at three standard errors.
bool needs_match(const Operand& query, double optimism) {
  if (!query.is(Form::kEstimated)) return true;
  return optimism <= 3 && 8 * query.sample().keys.size() >= query.params().register_count();
}

// How far the affinity's lower bound lies under its estimate, in standard errors of a share from
// as many trials as the row has values. A sample at rate r measures a share with r / (1 - r) times
// the precision of those, and the registers add about their number over the size of the query.
double affinity_margin(const Operand& query) {
  const double rate = sampling_rate(query.sample().threshold);
  if (rate == 1) return 0;
  const auto registers = static_cast<double>(query.sketch().registers.size());
  const double precision = rate / (1 - rate) + registers / std::max(1.0, query.size());
  return kNormalScores[k95] / std::sqrt(precision);
}

}  // namespace

Query::Query(Metric metric, Sketch sketch, double optimism)
    : metric_(metric),
      optimism_(optimism),
      sketch_(std::move(sketch)),
      size_(sketch_.size()),
      kind_(kind_of(sketch_)),
      threshold_(short_key(sketch_.sample().threshold)),
      keys_(short_keys(sketch_.sample().keys)),
      filter_(keys_),
      needs_match_(needs_match(sketch_, optimism)),
      affinity_margin_(metric == Metric::kAffinity ? affinity_margin(sketch_) : 0) {}

double Query::distance_of(const Operand& row) const {
  if (is_refused(kind_of(row))) return kSortsFirst;
  return distance(metric_, row, sketch_).value_or(kSortsLast);
}

double Query::optimistic_distance_of(Entry entry) const {
  if (entry.is_null()) return kSortsLast;
  if (is_refused(entry.kind())) return kSortsFirst;

  // A set whose size rounds to 0 counts as empty.
  const double size = entry.size();
  const double shared = optimistic_intersection(entry);
  switch (metric_) {
    case Metric::kJaccard:
      if (std::max(size, size_) < 0.5) return kSortsLast;
      return 1 - shared / (size + size_ - shared);
    case Metric::kIntersection:
      return -std::floor(shared + 0.5);
    case Metric::kAffinity:
      return size < 0.5 ? kSortsLast : 1 - shared / size;
  }
  return kSortsFirst;
}

// A derived sketch has only its sample to be compared by.
bool Query::is_refused(Kind kind) const {
  return (kind == Kind::kDerived && kind_ == Kind::kUnsampled) ||
         (kind == Kind::kUnsampled && kind_ == Kind::kDerived);
}

// The intersection, or for <@> its lower bound, that the operator is unlikely to exceed. The
// smaller set's keys under both thresholds are a random draw from it, and each match is a hit.
double Query::optimistic_intersection(Entry entry) const {
  const double smaller = std::min(entry.size(), size_);
  if (entry.kind() == Kind::kUnsampled || kind_ == Kind::kUnsampled) return smaller;
  const Words tested = up_to(entry.keys(), threshold_);
  const double hits = std::min(smaller, static_cast<double>(filter_.count_members(tested)));

  // Where the entry has every key that the operator can match, its answer is often known.
  const bool sees_all_matches = entry.kind() == Kind::kExact && entry.threshold() >= threshold_;
  if (sees_all_matches && (kind_ == Kind::kExact || (hits == 0 && needs_match_))) return hits;

  const Words drawn = entry.size() <= size_ ? tested : up_to(keys_, entry.threshold());
  const double trials = std::max(hits, static_cast<double>(drawn.size()));
  if (trials == 0) return smaller;
  const double rate = trials / smaller;
  if (rate >= 1) return hits;

  // The row gets the benefit of the doubt, corrected for a finite set, less the margin that <@>
  // will take off. Both are in standard errors of a share from this many trials.
  const double z = optimism_ * std::sqrt(1 - rate) - affinity_margin_ * std::sqrt(rate);
  return smaller * std::min(1.0, wilson_bound(hits / trials, trials, z));
}

}  // namespace hll_minhash
