// Keeping a table's numbers under what its sets can hold, while they add up to a given total.
#pragma once

#include "core/base/span.h"
#include "core/estimate/bounds.h"

namespace hll_minhash {

// The bounds of a quantity that is certainly no higher than the ceiling.
Bounded capped(Bounded value, double ceiling);

// A row of a table, and how far it may move.
struct Limited {
  double size;
  double error;  // in any unit that the rows share
  double least;
  double most;
};

double sum_of(Span<const Limited> rows);

// Gives each row its part of the gap to the total, by its error. What a row cannot take is left.
void move_toward_total(Span<Limited> rows, double total);

// Moves the rows within their limits until they add up to the total, or as near as they can.
void fit_to_total(Span<Limited> rows, double total);

}  // namespace hll_minhash
