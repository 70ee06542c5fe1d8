#include "core/report/venn.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace hll_minhash {
namespace {

// A set that is not exact, and the whole numbers that its regions may add up to.
struct Margin {
  Members bit;
  double lower;
  double upper;
};

// Makes regions agree with the sets that they are part of. The cells of the exact sets' own diagram
// are known, and every step here keeps their sizes.
class Reconciler {
 public:
  Reconciler(const Operands& operands, Vector<Region> regions);

  Vector<Region> finish() &&;

 private:
  template <typename Visit>
  void for_each_cell(Visit visit);

  [[nodiscard]] double excess_of(const Margin& margin, double* total = nullptr) const;
  bool rake();
  void round_sizes();
  void force(const Margin& margin);
  Region& region_of(Members members, const Region& like);

  const Operands& operands_;
  Vector<Region> regions_;  // cell by cell
  Vector<Margin> margins_;
  Members exact_sets_ = 0;
  Vector<double> cell_sizes_;
};

Reconciler::Reconciler(const Operands& operands, Vector<Region> regions)
    : operands_(operands), regions_(std::move(regions)) {
  for (size_t set = 0; set < operands.size(); ++set) {
    const Bounded size = operands[set].bounded_size();
    if (operands[set].is(Form::kExact)) {
      exact_sets_ |= Members{1} << set;
    } else {
      margins_.push_back(
          {Members{1} << set, std::round(size.lower[k95]), std::round(size.upper[k95])});
    }
  }
  std::sort(margins_.begin(), margins_.end(), [&](const Margin& a, const Margin& b) {
    return is_smaller(operands[__builtin_ctzll(a.bit)], operands[__builtin_ctzll(b.bit)]);
  });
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

// How far a set's regions add up to more than its bounds allow, or if negative, to less.
double Reconciler::excess_of(const Margin& margin, double* total) const {
  double sum = 0;
  for (const Region& region : regions_) sum += (region.members & margin.bit) != 0 ? region.size : 0;
  if (total != nullptr) *total = sum;
  return sum - std::clamp(sum, margin.lower, margin.upper);
}

// One round of iterative proportional fitting. Returns whether a set was out of its bounds.
bool Reconciler::rake() {
  bool has_moved = false;
  for (const Margin& margin : margins_) {
    host().poll();
    double total = 0;
    const double excess = excess_of(margin, &total);
    if (std::abs(excess) < 0.5 || total == 0) continue;
    has_moved = true;
    for (Region& region : regions_) {
      if ((region.members & margin.bit) != 0) region.size *= 1 - excess / total;
    }
    auto known = cell_sizes_.begin();
    for_each_cell([&known](Span<Region> cell, double size) {
      const double wanted = *known++;
      if (size == 0) cell[0].size = wanted;
      for (Region& region : cell) region.size *= size > 0 ? wanted / size : 1;
    });
  }
  return has_moved;
}

// Rounds running sums, so that each cell keeps its size.
void Reconciler::round_sizes() {
  for_each_cell([](Span<Region> cell, double /*size*/) {
    double sum = 0;
    for (Region& region : cell) {
      const double before = std::round(sum);
      sum += region.size;
      region.size = std::round(sum) - before;
    }
  });
  for (Region& region : regions_) region.size = std::round(region.size);
}

// A region that is not listed had no key, and can be no larger than one that had.
Region& Reconciler::region_of(Members members, const Region& like) {
  for (Region& region : regions_) {
    if (region.members == members) return region;
  }
  return regions_.emplace_back(Region{members, 0, {0, {}, like.bounds.upper, kMaxCount}});
}

// Brings one set within its bounds and moves no other set's sum: values leave that set alone,
// largest region first, or join it from outside all sets.
void Reconciler::force(const Margin& margin) {
  double excess = excess_of(margin);
  if (excess < 0) {
    const Region set{0, 0, operands_[__builtin_ctzll(margin.bit)].bounded_size()};
    region_of(margin.bit, set).size -= excess;
  }
  while (excess > 0) {
    host().poll();
    const auto held = [&](const Region& x) { return (x.members & margin.bit) != 0 ? x.size : 0; };
    Region& largest =
        *std::max_element(regions_.begin(), regions_.end(),
                          [&](const auto& a, const auto& b) { return held(a) < held(b); });
    const double moved = std::min(excess, largest.size);
    if (moved == 0) break;
    largest.size -= moved;
    excess -= moved;
    const Region from = largest;
    if (from.members != margin.bit) region_of(from.members ^ margin.bit, from).size += moved;
  }
}

// Scaling a set's regions together harms the small ones least, so that comes first. It cannot
// settle sets whose keys agree and whose bounds do not, or undo the rounding.
Vector<Region> Reconciler::finish() && {
  constexpr int kRounds = 10;
  for (int round = 0; round < kRounds && rake(); ++round) continue;
  round_sizes();
  for (const Margin& margin : margins_) force(margin);
  return std::move(regions_);
}

}  // namespace

Vector<VennRow> venn(const Operands& operands, Confidence confidence) {
  check_samples(operands, "a Venn table");
  const bool in_full = operands.size() <= kMostSetsListedInFull;
  Vector<VennRow> rows;
  for (Region& region : Reconciler(operands, split_into_regions(operands, in_full)).finish()) {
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
