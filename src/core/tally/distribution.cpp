#include "core/tally/distribution.h"

#include <algorithm>
#include <boost/iterator/counting_iterator.hpp>
#include <cmath>
#include <cstring>
#include <limits>

#include "core/estimate/comparison.h"
#include "core/kernels/key_kernels.h"

namespace hll_minhash {
namespace {

// The vector sort takes unsigned numbers. A double's bits sort as it does once those of a negative
// one are all flipped, and the sign of any other.
void sort(Vector<double>& amounts) {
  constexpr uint64_t kSign = uint64_t{1} << 63;
  Vector<uint64_t> bits(amounts.size());
  for (size_t i = 0; i < bits.size(); ++i) {
    std::memcpy(&bits[i], &amounts[i], sizeof(double));
    bits[i] ^= (bits[i] & kSign) != 0 ? UINT64_MAX : kSign;
  }
  kernels::sort(bits);
  for (size_t i = 0; i < bits.size(); ++i) {
    bits[i] ^= (bits[i] & kSign) != 0 ? kSign : UINT64_MAX;
    std::memcpy(&amounts[i], &bits[i], sizeof(double));
  }
}

// How many of 0, 1, ... `end` - 1 pass a test, which fails from some number on.
template <typename Test>
size_t count_passing(size_t end, Test passes) {
  using Counter = boost::counting_iterator<size_t>;
  return *std::partition_point(Counter(0), Counter(end), passes);
}

Bounded members_in(const TallyOperand& tally, const Operand* among) {
  if (among == nullptr) return tally.members().bounded_size();
  return Comparison(tally.members(), *among).bounded_intersection();
}

}  // namespace

Distribution::Distribution(const TallyOperand& tally, const Operand* among, Confidence confidence)
    : sample_(tally, among, "a distribution of amounts"),
      members_(members_in(tally, among)),
      confidence_(confidence) {
  sort(sample_.inside);
}

Share Distribution::share_of(size_t members) const {
  return {members, sample_.inside.size(), sample_.threshold, 0};
}

// The bounds are order statistics, which hold for any distribution. The quantile is at least the
// j-th lowest amount unless fewer than j were sampled up to it, and the bounds on a share say for
// which j that is unlikely. Likewise from above.
std::optional<Interval> Distribution::quantile(double fraction) const {
  if (!(fraction >= 0 && fraction <= 1)) {
    throw Error(Fault::kInvalidParameter, "fraction must be between 0 and 1, not %g", fraction)
        .with_hint("For the 90th percentile, pass 0.9.");
  }
  const Vector<double>& amounts = sample_.inside;
  const size_t count = amounts.size();
  if (count == 0) return std::nullopt;
  const auto rank = static_cast<size_t>(std::ceil(fraction * static_cast<double>(count)));
  const size_t place = std::max<size_t>(rank, 1) - 1;
  if (sample_.is_exact) return Interval{amounts[place], amounts[place], amounts[place]};

  const auto share = [this](size_t members) {
    return interval_at(share_of(members).bounded(), confidence_);
  };
  const size_t low = count_passing(place + 1, [&](size_t j) { return share(j).upper <= fraction; });
  const size_t high =
      count_passing(count, [&](size_t j) { return j < place || share(j + 1).lower < fraction; });
  constexpr double kUnknown = std::numeric_limits<double>::infinity();
  Interval found{amounts[place], -kUnknown, kUnknown};
  if (low > 0) found.lower = amounts[low - 1];
  if (high < count) found.upper = amounts[high];
  return found;
}

Interval Distribution::members_between(double from, double to) const {
  const Vector<double>& amounts = sample_.inside;
  const auto first = std::lower_bound(amounts.begin(), amounts.end(), from);
  const auto sampled = static_cast<size_t>(std::lower_bound(first, amounts.end(), to) - first);
  if (sample_.is_exact || from == to) {
    const auto members = static_cast<double>(sampled);
    return {members, members, members};
  }
  return rounded(interval_at(product(members_, share_of(sampled).bounded()), confidence_));
}

void check_edges(Span<const double> edges) {
  for (size_t i = 0; i < edges.size(); ++i) {
    if (std::isnan(edges[i])) throw Error(Fault::kInvalidParameter, "edges must not contain NaN");
    if (i > 0 && edges[i] < edges[i - 1]) {
      throw Error(Fault::kInvalidParameter, "edges must ascend, but %.15g follows %.15g", edges[i],
                  edges[i - 1]);
    }
  }
}

}  // namespace hll_minhash
