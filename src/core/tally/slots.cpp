#include "core/tally/slots.h"

#include "core/kernels/key_kernels.h"

namespace hll_minhash {
namespace {

// Whether two numbers are equal, and which is lower, cannot be predicted. A mask takes the place of
// the branch that the compiler would make.
template <typename Number>
Number choose(bool condition, Number if_true, Number if_false) {
  return if_false ^ ((if_true ^ if_false) & -static_cast<Number>(condition));
}

// Vector sorts take plain words. So each slot is sorted as one word, which holds the leading bits
// of its number above its index. Returns the indexes in the order of their numbers.
template <typename Slot>
Vector<uint64_t> order_of(Span<const Slot> slots) {
  uint64_t all_bits = 1;
  for (const Slot& slot : slots) all_bits |= slot.number;
  const int shift = __builtin_clzll(all_bits);
  const uint64_t index_mask = UINT64_MAX >> __builtin_clzll(slots.size());

  Vector<uint64_t> order(slots.size());
  for (size_t i = 0; i < slots.size(); ++i) order[i] = (slots[i].number << shift & ~index_mask) | i;
  if (!std::is_sorted(order.begin(), order.end())) kernels::sort(order);

  // Different numbers with the same leading bits are very rare, unless they are not real hashes.
  const auto is_lower = [&](uint64_t a, uint64_t b) {
    return slots[a & index_mask].number < slots[b & index_mask].number;
  };
  for (auto next = order.begin(); next != order.end();) {
    next = std::is_sorted_until(next, order.end(), is_lower);
    if (next == order.end()) break;
    const auto first = std::lower_bound(order.begin(), next, *next & ~index_mask);
    next = std::upper_bound(next, order.end(), *next | index_mask);
    std::sort(first, next, is_lower);
  }
  for (uint64_t& word : order) word &= index_mask;
  return order;
}

template <typename Slot, typename Combine>
Vector<Slot> sorted_and_combined(Span<const Slot> slots, Combine combine_two) {
  const Vector<uint64_t> order = order_of(slots);
  Vector<Slot> sorted(slots.size());
  Slot last = sorted[0] = slots[order[0]];
  size_t place = 0;
  for (size_t i = 1; i < order.size(); ++i) {
    const Slot next = slots[order[i]];
    const bool repeats = next.number == last.number;
    last = {next.number,
            choose(repeats, combine_two(last.millionths, next.millionths), next.millionths)};
    place += static_cast<size_t>(!repeats);
    sorted[place] = last;
  }
  sorted.resize(place + 1);
  return sorted;
}

// Merges from the highest number down, so that no slot is overwritten before it has been read.
template <typename Slot, typename Combine>
size_t merge_with(Span<Slot> slots, size_t merged, Combine combine_two) {
  const Vector<Slot> fresh = sorted_and_combined<Slot>(slots.subspan(merged), combine_two);
  Slot* const end = slots.begin() + merged + fresh.size();
  Slot* done = end;
  size_t old_left = merged;
  size_t fresh_left = fresh.size();
  while (old_left != 0 && fresh_left != 0) {
    const Slot a = slots[old_left - 1];
    const Slot b = fresh[fresh_left - 1];
    const bool takes_a = a.number >= b.number;
    const bool takes_b = b.number >= a.number;
    *--done = {std::max(a.number, b.number),
               choose(a.number == b.number, combine_two(a.millionths, b.millionths),
                      choose(takes_a, a.millionths, b.millionths))};
    old_left -= static_cast<size_t>(takes_a);
    fresh_left -= static_cast<size_t>(takes_b);
  }
  Slot* const rest = std::copy_n(fresh.data(), fresh_left, slots.begin() + old_left);
  return (rest == done ? end : std::copy(done, end, rest)) - slots.begin();
}

template <typename Slot>
size_t merge_of_kind(Span<Slot> slots, size_t merged, TallyKind kind) {
  using Number = typename Slot::Millionths;
  if (merged == slots.size()) return merged;
  if (kind == TallyKind::kSum) {
    return merge_with(slots, merged, [](Number a, Number b) { return a + b; });
  }
  return merge_with(slots, merged, [is_min = kind == TallyKind::kMin](Number a, Number b) {
    return choose((a < b) == is_min, a, b);
  });
}

}  // namespace

size_t merge_slots(Span<NarrowSlot> slots, size_t merged, TallyKind kind) {
  return merge_of_kind(slots, merged, kind);
}

size_t merge_slots(Span<WideSlot> slots, size_t merged, TallyKind kind) {
  return merge_of_kind(slots, merged, kind);
}

}  // namespace hll_minhash
