#include "core/algebra/two_sketches.h"

#include "core/algebra/intersection.h"

namespace hll_minhash {

Sketch union_of(const Sketch& a, const Sketch& b) { return accumulator_of(a, b).finish(); }

Accumulator accumulator_of(const Sketch& a, const Sketch& b) {
  Accumulator either;
  either.add(a);
  either.add(b);
  return either;
}

Sketch intersection_of(const Operand& a, const Operand& b) {
  Intersection both;
  both.add(a);
  both.add(b);
  return both.sketch();
}

}  // namespace hll_minhash
