#include "core/report/venn.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/report/total.h"

namespace hll_minhash {
namespace {

// A set that is not exact, or the union of all, and the whole numbers that its regions may add up
// to.
struct Margin {
  Margin(Members members, const Bounded& size)
      : sets(members),
        estimate(std::round(size.estimate)),
        lower(std::round(size.lower[k95])),
        upper(std::round(size.upper[k95])) {}

  Members sets;
  double estimate;
  double lower;
  double upper;
};

// Makes regions agree with the sets that they are part of. The cells of the exact sets' own diagram
// are known, and every step here keeps their sizes.
class Reconciler {
 public:
  Reconciler(const Operands& operands, const KeyIndex& index, Vector<Region> regions);

  Vector<Region> finish() &&;

 private:
  template <typename Visit>
  void for_each_cell(Visit visit);

  [[nodiscard]] double total_of(const Margin& margin) const;
  bool rake(const Margin& margin);
  void round_sizes();
  void force(const Margin& margin);
  Region& region_of(Members members, const Region& like);

  const Operands& operands_;
  Vector<Region> regions_;  // cell by cell
  Vector<Margin> margins_;
  std::optional<Margin> union_;
  Members exact_sets_ = 0;
  Vector<double> cell_sizes_;
};

Reconciler::Reconciler(const Operands& operands, const KeyIndex& index, Vector<Region> regions)
    : operands_(operands), regions_(std::move(regions)) {
  for (size_t set = 0; set < operands.size(); ++set) {
    const Bounded size = operands[set].bounded_size();
    if (operands[set].is(Form::kExact)) {
      exact_sets_ |= Members{1} << set;
    } else {
      margins_.emplace_back(Members{1} << set, size);
    }
  }
  std::sort(margins_.begin(), margins_.end(), [&](const Margin& a, const Margin& b) {
    return is_smaller(operands[__builtin_ctzll(a.sets)], operands[__builtin_ctzll(b.sets)]);
  });
  if (const auto size = size_of_union(operands, index)) union_.emplace(~Members{0}, *size);
  std::stable_sort(regions_.begin(), regions_.end(), [this](const Region& a, const Region& b) {
    return (a.members & exact_sets_) < (b.members & exact_sets_);
  });
  for_each_cell([this](Span<Region> /*cell*/, double size) { cell_sizes_.push_back(size); });
}

// Calls visit(regions, their size) for each cell that is in some exact set.
template <typename Visit>
void Reconciler::for_each_cell(Visit visit) {
  for (size_t begin = 0, end = 0; begin < regions_.size(); begin = end) {
    const Members cell = regions_[begin].members & exact_sets_;
    double size = 0;
    for (; end < regions_.size() && (regions_[end].members & exact_sets_) == cell; ++end) {
      size += regions_[end].size;
    }
    if (cell != 0) visit(Span<Region>(&regions_[begin], end - begin), size);
  }
}

double Reconciler::total_of(const Margin& margin) const {
  double sum = 0;
  for (const Region& region : regions_)
    sum += (region.members & margin.sets) != 0 ? region.size : 0;
  return sum;
}

// A step of iterative proportional fitting. It aims a little inside the bounds, so that the other
// margins and the rounding do not undo it, but never past the estimate. It divides first, because
// the factor for a vanishing total would overflow. Returns whether the regions were out of bounds.
bool Reconciler::rake(const Margin& margin) {
  host().poll();
  const double total = total_of(margin);
  const double inset = (margin.upper - margin.lower) / 32;
  const double wanted = std::clamp(total, std::min(margin.lower + inset, margin.estimate),
                                   std::max(margin.upper - inset, margin.estimate));
  if (std::abs(wanted - total) <= inset / 2 || total == 0) return false;
  for (Region& region : regions_) {
    if ((region.members & margin.sets) != 0) region.size = region.size / total * wanted;
  }
  auto known = cell_sizes_.begin();
  for_each_cell([&known](Span<Region> cell, double size) {
    const double exact = *known++;
    if (size == 0) cell[0].size = exact;
    for (Region& region : cell) region.size = size > 0 ? region.size / size * exact : region.size;
  });
  return true;
}

// In a cell, running sums are rounded, so that it keeps its size. Any other region goes whichever
// way evens out the rounding so far in its sets and in the total. To the nearest, a table of many
// regions of 1.4 values each would lose much of its sum.
void Reconciler::round_sizes() {
  std::array<double, kMostVennSets> owed{};
  double owed_in_all = 0;
  const auto round_to = [&](Region& region, double size) {
    for (Members rest = region.members; rest != 0; rest &= rest - 1) {
      owed[__builtin_ctzll(rest)] += region.size - size;
    }
    owed_in_all += region.size - size;
    region.size = size;
  };
  for_each_cell([&](Span<Region> cell, double /*size*/) {
    double sum = 0;
    for (Region& region : cell) {
      const double before = std::round(sum);
      sum += region.size;
      round_to(region, std::round(sum) - before);
    }
  });
  for (Region& region : regions_) {
    const double fraction = region.size - std::floor(region.size);
    if (fraction == 0) continue;
    double lean = owed_in_all + fraction - 0.5;
    for (Members rest = region.members; rest != 0; rest &= rest - 1) {
      lean += owed[__builtin_ctzll(rest)] + fraction - 0.5;
    }
    round_to(region, std::floor(region.size) + (lean >= 0 ? 1 : 0));
  }
}

// A region that is not listed had no key, and can be no larger than one that had.
Region& Reconciler::region_of(Members members, const Region& like) {
  for (Region& region : regions_) {
    if (region.members == members) return region;
  }
  return regions_.emplace_back(Region{members, 0, {0, {}, like.bounds.upper, like.bounds.ceiling}});
}

// Brings one set within its bounds and moves no other set's sum: values leave that set alone,
// largest region first, or join it from outside all sets.
void Reconciler::force(const Margin& margin) {
  const double total = total_of(margin);
  double excess = total - std::clamp(total, margin.lower, margin.upper);
  if (excess < 0) {
    const Region set{0, 0, operands_[__builtin_ctzll(margin.sets)].bounded_size()};
    region_of(margin.sets, set).size -= excess;
  }
  while (excess > 0) {
    host().poll();
    const auto held = [&](const Region& x) { return (x.members & margin.sets) != 0 ? x.size : 0; };
    Region& largest =
        *std::max_element(regions_.begin(), regions_.end(),
                          [&](const auto& a, const auto& b) { return held(a) < held(b); });
    const double moved = std::min(excess, largest.size);
    if (moved == 0) break;
    largest.size -= moved;
    excess -= moved;
    const Region from = largest;
    if (from.members != margin.sets) region_of(from.members ^ margin.sets, from).size += moved;
  }
}

// Scaling a set's regions together harms the small ones least, so that comes first. It cannot
// settle sets whose keys agree and whose bounds do not, or undo the rounding.
Vector<Region> Reconciler::finish() && {
  constexpr int kRounds = 10;
  bool has_moved = true;
  for (int round = 0; round < kRounds && has_moved; ++round) {
    has_moved = union_ && rake(*union_);
    for (const Margin& margin : margins_) has_moved = rake(margin) || has_moved;
  }
  round_sizes();
  for (const Margin& margin : margins_) force(margin);
  return std::move(regions_);
}

}  // namespace

Vector<VennRow> venn(const Operands& operands, Confidence confidence) {
  check_samples(operands, "a Venn table");
  const bool in_full = operands.size() <= kMostSetsListedInFull;
  Vector<VennRow> rows;
  const KeyIndex index(operands);
  Reconciler reconciler(operands, index, split_into_regions(operands, index, in_full));
  for (Region& region : std::move(reconciler).finish()) {
    if (region.size == 0 && !in_full) continue;
    const Interval bounds = rounded(interval_at(in_order(region.bounds), confidence));
    rows.push_back(
        {region.members,
         {region.size, std::min(bounds.lower, region.size), std::max(bounds.upper, region.size)}});
  }
  std::sort(rows.begin(), rows.end(), [](const VennRow& a, const VennRow& b) {
    return std::tie(b.size.estimate, b.size.upper, a.members) <
           std::tie(a.size.estimate, a.size.upper, b.members);
  });
  return rows;
}

}  // namespace hll_minhash
