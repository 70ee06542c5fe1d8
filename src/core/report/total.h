// The total of a table: the number of values in any of its sets.
#pragma once

#include <optional>

#include "core/report/key_index.h"

namespace hll_minhash {

// The sum of what one set after another adds, or the theta rule's count where that errs less. It
// does where many sets each add a little, or all share the same few values.
class RunningTotal {
 public:
  // `added` is the part of the set's size that is in no earlier set.
  void add(const Bounded& size, const Bounded& added);

  // `estimate` is the table's own sum. The sets have `keys` distinct keys under the threshold.
  [[nodiscard]] Bounded value(double estimate, size_t keys, Key lowest_threshold) const;

 private:
  Bounded sum_;
  double common_error_ = 0;  // one standard error
};

// A total is also within the 95% bounds of the count of the sets' precise union. That count has an
// error of its own, so the total is left alone unless it is outside them.
//
// The rule is for sets that have registers, all at one p. A coarser sketch or a derived one lowers
// the union's precision, and would move the rows of sets that are known better.
double within_union(double total, const Operands& operands, const KeyIndex& index);

// That count, without the work of building the union. There is none where the rule does not apply,
// or where all sets are exact.
std::optional<Bounded> size_of_union(const Operands& operands, const KeyIndex& index);

}  // namespace hll_minhash
