#include "core/report/total.h"

#include <algorithm>
#include <cmath>

#include "core/report/ceilings.h"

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

// A set's count errs in part by values that earlier sets have too. Those may be the same values for
// every set, so these errors are added in full, and not in quadrature.
void RunningTotal::add(const Bounded& size, const Bounded& added) {
  sum_ = sum(sum_, added);
  if (added.estimate >= size.estimate) return;
  const double share = added.estimate / size.estimate;
  common_error_ += share * std::sqrt((1 - share) * variance_of(size));
}

Bounded RunningTotal::value(double estimate, size_t keys, Key lowest_threshold) const {
  Bounded total = sum_;
  for (const Level level : kLevels) {
    const double common = kNormalScores[level] * common_error_;
    const auto widened = [common](double margin) {
      return std::sqrt(margin * margin + common * common);
    };
    total.lower[level] = estimate - widened(sum_.estimate - sum_.lower[level]);
    total.upper[level] = estimate + widened(sum_.upper[level] - sum_.estimate);
  }
  total.estimate = estimate;
  const Bounded by_keys = size_from_keys(keys, lowest_threshold);

  // The weights change fast, but smoothly: a choice of one would follow the errors, and be biased.
  const auto fourth_power = [](double x) { return x * x * x * x; };
  BoundedMean mean(total);
  mean.add(total, fourth_power(variance_of(by_keys)));
  if (keys > 0) mean.add(by_keys, fourth_power(variance_of(total)));
  return capped(mean.value(), sum_.ceiling);
}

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
