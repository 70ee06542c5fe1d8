#include "core/search/search.h"

#include <algorithm>
#include <functional>

namespace hll_minhash {
namespace {

constexpr std::greater<> kLowestOnTop;

template <typename Heap>
RowId pop_row(Heap& heap) {
  std::pop_heap(heap.begin(), heap.end(), kLowestOnTop);
  const RowId row = heap.back().second;
  heap.pop_back();
  return row;
}

}  // namespace

void Search::add(Words entries) {
  const Query* first = !queries_.empty() && queries_.front() ? &*queries_.front() : nullptr;
  for_each_entry(entries, [&](Entry entry) {
    unread_.emplace_back(first != nullptr ? first->optimistic_distance_of(entry) : kSortsLast,
                         entry.row());
  });
}

std::optional<RowId> Search::next(Table& table) {
  if (!has_begun_) std::make_heap(unread_.begin(), unread_.end(), kLowestOnTop);
  has_begun_ = true;

  while (!unread_.empty() && !is_best_row_known()) {
    host().poll();
    const RowId row = pop_row(unread_);
    if (!table.seek(row)) continue;
    if (queries_.empty()) return row;
    read_.emplace_back(distances_of_current_row(table), row);
    std::push_heap(read_.begin(), read_.end(), kLowestOnTop);
  }
  if (read_.empty()) return std::nullopt;
  return pop_row(read_);
}

// Where there are later keys, an unread row that ties on the first could still win.
bool Search::is_best_row_known() const {
  if (read_.empty()) return false;
  const double best = read_.front().first.front();
  const double rival = unread_.front().first;
  return queries_.size() == 1 ? best <= rival : best < rival;
}

Vector<double> Search::distances_of_current_row(Table& table) const {
  Vector<double> distances(queries_.size(), kSortsLast);
  if (std::optional<Sketch> sketch = table.read()) {
    const Operand row(std::move(*sketch));
    for (size_t key = 0; key < queries_.size(); ++key) {
      if (const std::optional<Query>& query = queries_[key]) {
        distances[key] = query->distance_of(row);
      }
    }
  }
  return distances;
}

}  // namespace hll_minhash
