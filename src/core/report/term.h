// A part of a formula, with its sets' sketches, and the values for which it is true.
#pragma once

#include <functional>

#include "core/report/formula.h"
#include "core/report/key_index.h"

namespace hll_minhash {

using OperandRef = std::reference_wrapper<const Operand>;

// One set, or a run of terms.
struct Term {
  // The most sets that one pass over the strata takes. It limits their number, and so the time.
  static constexpr size_t kMostSets = 32;

  Formula::Kind kind;
  Hash identity;  // of its shape and its sets' ranks by size, whatever their order
  size_t sets;    // a set counts each time that it is named
  bool is_true_outside;

  const Operand* operand;  // of a set, which is negated if it is true outside
  Vector<Term> terms;      // of a run
  Operands made;           // holds the operand, unless that is one of the formula's own
};

struct Selection {
  Sample sample;  // positions, if the size is exact
  Bounded size;
  bool is_exact;
};

// The values for which a term of at most kMostSets sets is true, or false if it is true outside
// all of them. Of these, it keeps those in each of the filters, which can only lower the count.
Selection select(const Term& term, Span<const OperandRef> filters);

}  // namespace hll_minhash
