#include "core/report/frequency.h"

#include <functional>

#include "core/algebra/accumulator.h"
#include "core/algebra/derived.h"
#include "core/kernels/key_kernels.h"

namespace hll_minhash {
namespace {

constexpr const char* kName = "counting by frequency";

Sketch union_of(const Operands& operands) {
  Accumulator all;
  for (const Operand& operand : operands) {
    host().poll();
    all.add(operand.sketch());
  }
  return all.finish();
}

// How many operands hold each key.
class Tally {
 public:
  explicit Tally(const Operands& operands)
      : index_(operands, KeyIndex::kUnderLowestThreshold), times_(index_.keys().size(), 0) {
    for (size_t i = 0; i < operands.size(); ++i) {
      host().poll();
      for (const KeyIndex::Number key : index_.numbers_of(i)) ++times_[key];
    }
    if (index_.is_exact()) return;
    in_any_ = SetSize(summary_of(union_of(operands))).bounded();
    const Operand& largest = *std::max_element(operands.begin(), operands.end(), is_smaller);
    repeats_ = std::count_if(operands.begin(), operands.end(), [&](const Operand& other) {
      return times_.empty() && compare(other.sketch(), largest.sketch()) == 0;
    });
  }

  [[nodiscard]] const KeyIndex& index() const { return index_; }
  [[nodiscard]] Span<const uint32_t> times() const { return times_; }

  // The size of the part of the union that is in `least` to `most` operands, and has so many keys.
  // A union with no key is taken to be in the largest operand alone, as often as that was given.
  [[nodiscard]] Bounded size_of(size_t keys, size_t least, size_t most = SIZE_MAX) const {
    if (index_.is_exact()) return Bounded::exactly(static_cast<double>(keys));
    const double if_unknown = least <= repeats_ && repeats_ <= most ? 1 : 0;
    const Share share(keys, times_.size(), index_.lowest_threshold(), if_unknown);
    return product(in_any_, share.bounded());
  }

  [[nodiscard]] Bounded size_of_all() const {
    return index_.is_exact() ? size_of(times_.size(), 1) : in_any_;
  }

 private:
  KeyIndex index_;
  Vector<uint32_t> times_;
  Bounded in_any_;
  size_t repeats_ = 0;
};

// As for an intersection, exact operands set no limit on a derived result.
Params params_of_result(const Operands& operands, bool is_exact) {
  std::optional<Params> params;
  for (const Operand& operand : operands) {
    if (operand.sketch().is_empty() || operand.is(Form::kExact) != is_exact) continue;
    params = smallest(operand.params(), params.value_or(operand.params()));
  }
  return params.value_or(Params());
}

}  // namespace

Vector<FrequencyRow> frequency(const Operands& operands, Confidence confidence) {
  check_samples(operands, kName);
  const Tally tally(operands);
  Vector<size_t> keys(operands.size() + 1, 0);
  for (const uint32_t times : tally.times()) ++keys[times];

  Vector<FrequencyRow> rows(operands.size());
  size_t keys_so_far = 0;
  for (size_t times = operands.size(); times >= 1; --times) {
    host().poll();
    keys_so_far += keys[times];
    const Bounded at_least = times == 1 ? tally.size_of_all() : tally.size_of(keys_so_far, times);
    const Bounded exactly =
        times == operands.size() ? at_least : tally.size_of(keys[times], times, times);
    rows[times - 1] = {rounded(interval_at(exactly, confidence)),
                       rounded(interval_at(at_least, confidence))};
  }
  return rows;
}

Sketch at_least(int64_t times, const Operands& operands) {
  if (times < 1) {
    throw Error(Fault::kInvalidParameter, "times must be 1 or more, not %lld",
                static_cast<long long>(times));
  }
  if (times == 1) return union_of(operands);
  if (static_cast<size_t>(times) > operands.size()) return {};

  check_samples(operands, kName);
  const Tally tally(operands);
  const KeyIndex& index = tally.index();
  Vector<Key> keys;
  for (size_t key = 0; key < index.keys().size(); ++key) {
    if (tally.times()[key] >= times) keys.push_back(index.keys()[key]);
  }
  kernels::sort(keys);
  const Params params = params_of_result(operands, index.is_exact());
  if (index.is_exact()) return sketch_of(std::move(keys), params);

  Vector<std::reference_wrapper<const Operand>> in_order(operands.begin(), operands.end());
  std::sort(in_order.begin(), in_order.end(), is_smaller);
  Origin origin('>', times);
  for (const Operand& operand : in_order) {
    host().poll();
    origin.with(operand.sketch());
  }

  // The index leaves out the threshold's own key, so the sample is complete only below it.
  const Bounded size = tally.size_of(keys.size(), times);
  const Key threshold = std::max<Key>(index.lowest_threshold(), 1) - 1;
  return derived_sketch(params, {threshold, std::move(keys)}, size, origin);
}

}  // namespace hll_minhash
