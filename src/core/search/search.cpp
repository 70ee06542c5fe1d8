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
  if (rows_taken_ == 0) std::make_heap(unread_.begin(), unread_.end(), kLowestOnTop);

  while (has_rival()) {
    for (const RowId row : take_rivals()) {
      host().poll();
      if (!table.seek(row)) continue;
      if (queries_.empty()) return row;
      read_.emplace_back(distances_of_current_row(table), row);
      std::push_heap(read_.begin(), read_.end(), kLowestOnTop);
    }
  }
  if (read_.empty()) return std::nullopt;
  return pop_row(read_);
}

// Whether an unread row may beat the best that was read. Where there are later keys, one that ties
// on the first key may too.
bool Search::has_rival() const {
  if (unread_.empty() || read_.empty()) return !unread_.empty();
  const double best = read_.front().first.front();
  const double rival = unread_.front().first;
  return queries_.size() == 1 ? rival < best : rival <= best;
}

// The strongest rival often turns out to beat the others, which then need not be read. Once much of
// the table has been read that is unlikely, and it is faster to take them all in the table's order.
Vector<RowId> Search::take_rivals() {
  const bool take_all = !read_.empty() && rows_taken_ > unread_.size() / 8;
  Vector<RowId> rivals;
  do {
    host().poll();
    rivals.push_back(pop_row(unread_));
  } while (take_all && has_rival());
  std::sort(rivals.begin(), rivals.end());
  rows_taken_ += rivals.size();
  return rivals;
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
