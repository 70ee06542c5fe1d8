#include "core/report/total.h"

#include <algorithm>
#include <cmath>

namespace hll_minhash {
namespace {

std::optional<int> common_p(const Operands& operands) {
  std::optional<int> p;
  for (const Operand& operand : operands) {
    if (operand.is(Form::kExact)) continue;
    if (operand.is(Form::kDerived) || p.value_or(operand.params().p()) != operand.params().p()) {
      return std::nullopt;
    }
    p = operand.params().p();
  }
  return p;
}

Histogram histogram_of_union(const Operands& operands, int p) {
  Registers registers = zero_registers(p);
  for (const Operand& operand : operands) {
    host().poll();
    if (operand.is(Form::kEstimated)) merge_registers(registers, operand.sketch().registers);
    for (const Position position : operand.sketch().positions) {
      update_register(registers.data(), p, hash_at(position));
    }
  }
  return histogram_of(registers);
}

}  // namespace

// The union has the index's keys under the lowest threshold, and that threshold, if they all fit.
std::optional<Bounded> size_of_union(const Operands& operands, const KeyIndex& index) {
  const std::optional<int> p = common_p(operands);
  if (!p) return std::nullopt;

  SketchSummary summary;
  summary.form = Form::kEstimated;
  summary.histogram = histogram_of_union(operands, *p);
  summary.threshold = index.lowest_threshold();
  const KeySpan keys = index.keys();
  size_t k = 1 + std::count_if(keys.begin(), keys.end(),
                               [&](Key key) { return key < index.lowest_threshold(); });
  if (k > Params::kMaxK) {
    k = Params::kMaxK;
    Vector<Key> lowest = copy_of(keys.begin(), keys.end());
    std::nth_element(lowest.data(), &lowest[k - 1], lowest.data() + lowest.size());
    summary.threshold = lowest[k - 1];
  }
  summary.samples = static_cast<uint32_t>(k);
  summary.params = Params(*p, std::max(summary.samples, Params::kMinK));
  return SetSize(summary).bounded();
}

double within_union(double total, const Operands& operands, const KeyIndex& index) {
  const std::optional<Bounded> size = size_of_union(operands, index);
  if (!size) return total;
  return std::clamp(total, std::round(size->lower[k95]), std::round(size->upper[k95]));
}

}  // namespace hll_minhash
