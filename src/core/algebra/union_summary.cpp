#include "core/algebra/union_summary.h"

#include <algorithm>
#include <functional>

#include "core/algebra/two_sketches.h"

namespace hll_minhash {

SketchSummary summary_of_union(const Sketch& a, const Sketch& b) {
  SketchSummary summary;
  summary.params = a.params;
  summary.form = a.form;
  const bool alike = a.form == b.form && a.params == b.params;

  if (alike && a.form == Form::kExact) {
    const size_t values =
        a.positions.size() + b.positions.size() - count_common(a.positions, b.positions);
    summary.samples = static_cast<uint32_t>(values);
    if (values <= a.params.exact_limit()) return summary;
  }
  if (alike && a.form == Form::kEstimated) {
    Registers registers = copy_of(a.registers.data(), a.registers.data() + a.registers.size());
    merge_registers(registers, b.registers);
    Sample sample{kMaxKey, lowest_in_either(a.sample.keys, b.sample.keys, a.params.k())};
    keep_lowest(sample, a.params.k());
    summary.samples = static_cast<uint32_t>(sample.keys.size());
    summary.threshold = sample.threshold;
    summary.describe(registers, sample.keys);
    return summary;
  }

  return summary_of(union_of(a, b));
}

bool is_plain_growth(const Sketch& a, const Sketch& b) {
  if (a.params != b.params || a.is_empty() || a.form == Form::kDerived) return false;
  if (b.form == Form::kEstimated) {
    return a.form == Form::kExact || !std::equal(a.registers.begin(), a.registers.end(),
                                                 b.registers.begin(), std::greater_equal());
  }
  return std::any_of(b.positions.begin(), b.positions.end(),
                     [&](Position position) { return !absorbs(a, hash_at(position)); });
}

}  // namespace hll_minhash
