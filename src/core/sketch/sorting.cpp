#include "core/sketch/sorting.h"

#include <algorithm>

#include "core/kernels/key_kernels.h"

namespace hll_minhash {
namespace {

using Runs = Vector<Span<uint64_t>>;

// The ascending runs that the entries consist of, or none if they are too short to be worth
// merging.
Runs long_runs_of(Span<uint64_t> entries) {
  constexpr size_t kLeastMeanLength = 128;
  if (entries.size() < 2 * kLeastMeanLength) return {};
  Runs runs;
  for (uint64_t* next = entries.begin(); next != entries.end(); next = runs.back().end()) {
    if (runs.size() > 2 + static_cast<size_t>(next - entries.begin()) / kLeastMeanLength) return {};
    runs.emplace_back(next, std::is_sorted_until(next, entries.end()) - next);
  }
  return runs;
}

// Merges the runs in pairs, to and fro between their own memory and a spare. Leaves the distinct
// entries at the front, and returns how many they are.
size_t merge_runs(Runs runs, Span<uint64_t> entries) {
  Vector<uint64_t> spare = sorting_space(entries.size());
  for (bool to_spare = true; runs.size() > 1; to_spare = !to_spare) {
    uint64_t* next = to_spare ? spare.data() : entries.data();
    if (runs.size() % 2 != 0) runs.emplace_back();
    for (size_t pair = 0; pair < runs.size() / 2; ++pair) {
      const Span<uint64_t> a = runs[2 * pair];
      const Span<uint64_t> b = runs[2 * pair + 1];
      kernels::merge(a, b, next);
      runs[pair] = {next, kernels::drop_repeats({next, a.size() + b.size()})};
      next = runs[pair].end();
    }
    runs.resize(runs.size() / 2);
  }
  if (runs[0].data() != entries.data()) std::copy(runs[0].begin(), runs[0].end(), entries.data());
  return runs[0].size();
}

}  // namespace

Span<const uint64_t> sort_distinct(Span<uint64_t> entries) {
  if (!std::is_sorted(entries.begin(), entries.end())) {
    if (Runs runs = long_runs_of(entries); !runs.empty()) {
      return entries.first(merge_runs(std::move(runs), entries));
    }
    kernels::sort(entries);
  }
  return entries.first(kernels::drop_repeats(entries));
}

Vector<uint64_t> sorting_space(size_t entries) {
  Vector<uint64_t> space;
  if (entries > 1) space.reserve(size_t{1} << (64 - __builtin_clzll(entries - 1)));
  space.resize(entries);
  return space;
}

}  // namespace hll_minhash
