// Unions in which some operands are derived.
#pragma once

#include "core/sketch/sketch.h"

namespace hll_minhash {

// Up to this many derived operands of a union keep their own counts. More count by their keys.
constexpr size_t kPooledWhole = 4;

// Condenses derived sketches to kPooledWhole large ones and one digest of the others. Order,
// repeats and pooling some of them beforehand do not change the result.
Vector<Sketch> pool_derived(Vector<Sketch> derived);

// `plain` is the union of the operands that are not derived, and may be empty.
Sketch unite_derived(Sketch plain, const Vector<Sketch>& pooled);

}  // namespace hll_minhash
