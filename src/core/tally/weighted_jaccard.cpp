#include "core/tally/weighted_jaccard.h"

#include <algorithm>

#include "core/estimate/margin.h"

namespace hll_minhash {
namespace {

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

  void add(Amount a, Amount b) {
    const Amount least = std::min(a, b);
    shared.add(least);
    beyond_a.add(a - least);
    beyond_b.add(b - least);
    larger.add(std::max(a, b));
    ++members;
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
// estimates of it, which are weighted by inverse variance. The larger amounts, which have the
// heaviest tail, then follow from the totals.
double index_from_totals(const Parts& parts, double rate, double total_a, double total_b) {
  const auto whole = [rate](const SampledSum& part) { return part.sum.value() / rate; };
  const double least_variance = parts.larger.squares * 1e-30;
  const auto weight = [&](const SampledSum& part) { return 1 / (part.squares + least_variance); };
  const double shared = (weight(parts.shared) * whole(parts.shared) +
                         (weight(parts.beyond_a) * (total_a - whole(parts.beyond_a)) +
                          weight(parts.beyond_b) * (total_b - whole(parts.beyond_b)))) /
                        (weight(parts.shared) + (weight(parts.beyond_a) + weight(parts.beyond_b)));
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
  if (shared > 0 && a.total() && b.total()) {
    // One of the members set the threshold, and was not drawn by chance.
    const double rate =
        sampling_rate(join.threshold) * parts.members / std::max(parts.members - 1, 1.0);
    index = index_from_totals(parts, rate, *a.total(), *b.total());
  }

  // These are the bounds on a share, at Kish's effective size for the sample.
  const double weight = unsampled_share(join.threshold, static_cast<size_t>(parts.members)) *
                        parts.larger.squares / (larger * larger);
  return in_order(bounds_around(index, 0, Bounded::exactly(1), kNormalScores,
                                [weight](double truth) { return truth * (1 - truth) * weight; }));
}

}  // namespace hll_minhash
