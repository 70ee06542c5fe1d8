// Unions in which some operands are derived.
#pragma once

#include <optional>

#include "core/algebra/digest.h"

namespace hll_minhash {

// Up to this many derived operands of a union keep their own counts. More count by their keys.
constexpr size_t kPooledWhole = 4;

// Adds a derived operand to those that are kept whole, which are the likely largest. Returns the
// one that no longer fits among them, if any. A digest's part is returned at once.
std::optional<Sketch> keep_whole_if_large(Vector<Sketch>& whole, Sketch derived);

// The derived operands of a union. Order, repeats and pooling some of them beforehand do not change
// it.
struct DerivedPool {
  Vector<Sketch> whole;
  std::optional<UnionDigest> others;

  static DerivedPool from_parts(Vector<Sketch> parts);

  // Takes a derived sketch, or a part of another pool.
  void add(Sketch derived);

  [[nodiscard]] Vector<Sketch> parts() const;
};

// `plain` is the union of the operands that are not derived, and may be empty. A derived result
// keeps up to `k` keys, by default the lowest k of the operands.
Sketch unite_derived(Sketch plain, const DerivedPool& pool, std::optional<uint32_t> k = {});

}  // namespace hll_minhash
