#include "core/report/regions.h"

#include <algorithm>

#include "core/report/ceilings.h"
#include "core/report/split_bounds.h"

namespace hll_minhash {
namespace {

// A stratum for each region.
class Diagram {
 public:
  Diagram(const Operands& operands, const KeyIndex& index, bool keep_empty)
      : operands_(operands),
        keep_empty_(keep_empty),
        strata_(operands, index),
        regions_(1, Region{}) {
    for (const size_t set : strata_.order()) add(set);
  }

  Vector<Region> regions() &&;

 private:
  void add(size_t set);

  const Operands& operands_;
  bool keep_empty_;
  Strata strata_;
  Vector<Region> regions_;  // by stratum
};

void Diagram::add(size_t set) {
  const Span<Strata::Part> parts = strata_.split_by(set);
  regions_[Strata::kOutside].bounds = operands_[set].bounded_size();
  BoundsSplitter splitter(strata_);
  Strata::Part* next = parts.begin();
  for (Strata::Number from = 0, before = strata_.count(); from < before; ++from) {
    if (from % 4096 == 0) host().poll();
    Strata::Part* part = next != parts.end() && next->from == from ? next++ : nullptr;
    const Region inside{regions_[from].members | Members{1} << set, 0,
                        splitter.split(from, regions_[from].bounds)};
    if (part != nullptr && part->is_whole && !keep_empty_) {
      regions_[from] = inside;
    } else if (part != nullptr || keep_empty_) {
      if (part != nullptr) part->to = static_cast<Strata::Number>(regions_.size());
      regions_.push_back(inside);
    }
  }
  strata_.move_parts(regions_.size());
}

// A derived set can have a ceiling, and its regions have that too.
Vector<Region> Diagram::regions() && {
  for (Strata::Number number = 0; number < regions_.size(); ++number) {
    regions_[number].size = strata_.size_of(number);
  }
  for (size_t set = 0; set < operands_.size(); ++set) {
    if (!operands_[set].is(Form::kDerived)) continue;
    host().poll();
    const double ceiling = operands_[set].bounded_size().ceiling;
    for (Region& region : regions_) {
      if ((region.members >> set & 1) != 0) region.bounds = capped(region.bounds, ceiling);
    }
  }
  regions_.erase(regions_.begin());
  return std::move(regions_);
}

}  // namespace

Vector<Region> split_into_regions(const Operands& operands, const KeyIndex& index,
                                  bool keep_empty) {
  return Diagram(operands, index, keep_empty).regions();
}

}  // namespace hll_minhash
