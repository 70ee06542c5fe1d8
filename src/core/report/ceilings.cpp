#include "core/report/ceilings.h"

#include <algorithm>
#include <cmath>

namespace hll_minhash {
namespace {

double gap_to(double total, Span<const Limited> rows) { return total - sum_of(rows); }

void spread_by_room(Span<Limited> rows, double gap) {
  const auto room_of = [gap](const Limited& x) {
    return gap < 0 ? x.size - x.least : std::min(x.most - x.size, kMaxCount);
  };
  double rooms = 0;
  for (const Limited& row : rows) rooms += room_of(row);
  if (rooms == 0) return;
  for (Limited& row : rows) {
    row.size = std::clamp(row.size + gap * (room_of(row) / rooms), row.least, row.most);
  }
}

}  // namespace

Bounded capped(Bounded value, double ceiling) {
  value.estimate = std::min(value.estimate, ceiling);
  value.ceiling = std::min(value.ceiling, ceiling);
  return in_order(value);
}

double sum_of(Span<const Limited> rows) {
  double sum = 0;
  for (const Limited& row : rows) sum += row.size;
  return sum;
}

// Rows that take up the gap in step with their errors all get worse by the same factor. None moves
// further one way than it could the other, so a limit does not bias it.
void move_toward_total(Span<Limited> rows, double total) {
  const double gap = gap_to(total, rows);
  double errors = 0;
  for (const Limited& row : rows) errors += row.error;
  if (errors == 0) return;
  for (Limited& row : rows) {
    const double room = std::min(row.size - row.least, row.most - row.size);
    row.size += std::clamp(gap * (row.error / errors), -room, room);
    row.size = std::clamp(row.size, row.least, row.most);
  }
}

void fit_to_total(Span<Limited> rows, double total) {
  for (Limited& row : rows) row.size = std::clamp(row.size, row.least, row.most);
  move_toward_total(rows, total);
  spread_by_room(rows, gap_to(total, rows));
}

}  // namespace hll_minhash
