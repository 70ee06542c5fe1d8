#include "core/tally/weighted_jaccard.h"

#include <algorithm>

#include "core/estimate/margin.h"

namespace hll_minhash {
namespace {

// Fewer give no usable variances, and the sample's own ratio is then the better estimate.
constexpr size_t kLeastMatches = 30;

void check_not_negative(const TallyOperand& tally) {
  Amount least{};
  for (const Amount amount : tally.amounts()) least = std::min(least, amount);
  const double negative = least < Amount{} ? least.to_double() : tally.total().value_or(0);
  if (negative >= 0) return;
  throw Error(Fault::kInvalidParameter,
              "weighted Jaccard index needs amounts of 0 or more, and a tally holds %.15g",
              negative)
      .with_hint("Leave refunds out of the tallies, with FILTER (WHERE amount >= 0).");
}

// A sum over the sample. Its variance is in proportion to the sum of the squares.
struct SampledSum {
  AmountSum sum;
  double squares = 0;

  void add(Amount amount) {
    sum.add(amount);
    squares += amount.to_double() * amount.to_double();
  }
};

// Each member's amounts, cut into what both tallies have and what one has beyond the other.
struct Parts {
  SampledSum shared;
  SampledSum beyond_a;
  SampledSum beyond_b;
  SampledSum larger;  // all three
  double members = 0;
  size_t matches = 0;  // the members with a shared part

  void add(Amount a, Amount b) {
    const Amount least = std::min(a, b);
    shared.add(least);
    beyond_a.add(a - least);
    beyond_b.add(b - least);
    larger.add(std::max(a, b));
    ++members;
    matches += static_cast<size_t>(least > Amount{});
  }
};

Parts parts_of(const TallyOperand& a, const TallyOperand& b, const Join& join) {
  const Span<const Amount> of_a = a.amounts_in(join);
  const Span<const Amount> of_b = b.amounts_in(join);
  Parts parts;
  size_t next = 0;  // the first member of b that has not been added
  for (size_t i = 0; i < join.places.size(); ++i) {
    if (join.places[i] == Join::kAbsent) {
      parts.add(of_a[i], {});
      continue;
    }
    while (next < join.places[i]) parts.add({}, of_b[next++]);
    parts.add(of_a[i], of_b[next++]);
  }
  while (next < join.second_size) parts.add({}, of_b[next++]);
  return parts;
}

// The shared part is also each total less what that tally has beyond the other. That makes three
// estimates of it, which are weighted by inverse variance. The larger amounts then follow from the
// totals. An excess has the heavier tail, so its variance seems least just when it falls short.
double index_from_totals(const Parts& parts, double rate, double total_a, double total_b) {
  constexpr double kHiddenVariance = 8;
  const double least_variance = parts.larger.squares * 1e-30;
  const double direct = 1 / (parts.shared.squares + least_variance);
  const double by_a = 1 / (kHiddenVariance * parts.beyond_a.squares + least_variance);
  const double by_b = 1 / (kHiddenVariance * parts.beyond_b.squares + least_variance);
  const auto whole = [rate](const SampledSum& part) { return part.sum.value() / rate; };
  const double by_totals =
      by_a * (total_a - whole(parts.beyond_a)) + by_b * (total_b - whole(parts.beyond_b));
  const double shared = (direct * whole(parts.shared) + by_totals) / (direct + (by_a + by_b));
  const double possible = std::min({std::max(shared, parts.shared.sum.value()), total_a, total_b});
  return possible / (total_a + total_b - possible);
}

}  // namespace

std::optional<Bounded> weighted_jaccard(const TallyOperand& a, const TallyOperand& b) {
  check_not_negative(a);
  check_not_negative(b);
  const Join join(a.members(), b.members(), "a weighted Jaccard index");
  const Parts parts = parts_of(a, b, join);
  const double shared = parts.shared.sum.value();
  const double larger = parts.larger.sum.value();
  if (larger == 0 && a.total().value_or(0) + b.total().value_or(0) == 0) return std::nullopt;
  if (a.total() == 0.0 || b.total() == 0.0) return Bounded::exactly(0);
  if (larger == 0) return Bounded{0, {0, 0}, {1, 1}, 1};

  double index = shared / larger;
  if (join.is_exact) return Bounded::exactly(index);
  if (parts.matches >= kLeastMatches && a.total() && b.total()) {
    // One of the members set the threshold, and was not drawn by chance.
    const double rate = sampling_rate(join.threshold) * parts.members / (parts.members - 1);
    index = index_from_totals(parts, rate, *a.total(), *b.total());
  }

  // These are the bounds on a share, at Kish's effective size for the sample.
  const double weight = unsampled_share(join.threshold, static_cast<size_t>(parts.members)) *
                        parts.larger.squares / (larger * larger);
  return in_order(bounds_around(index, 0, Bounded::exactly(1), kNormalScores,
                                [weight](double truth) { return truth * (1 - truth) * weight; }));
}

}  // namespace hll_minhash
