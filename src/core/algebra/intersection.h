// The intersection of any number of sketches, in bounded memory. The result does not depend on
// their order, on repeats, or on how they were split between intersections that were then merged.
#pragma once

#include <optional>

#include "core/estimate/operand.h"

namespace hll_minhash {

// The exact operands are intersected exactly, and count as one. The two smallest operands are then
// compared, and the result is scaled by the share of their common keys that all others hold.
class Intersection {
 public:
  Intersection() = default;

  // Any valid sketches will do.
  static Intersection from_parts(Vector<Sketch> parts);

  void add(Sketch sketch);
  void merge(Intersection other);

  // The state, as at most four sketches; none if there is no operand.
  [[nodiscard]] Vector<Sketch> parts() const;

  // Whether the result is known to be empty, whatever else is added.
  [[nodiscard]] bool is_empty() const { return exact_ && exact_->sketch().is_empty(); }

  // These need an operand. count() is that of sketch(), and also answers for two operands that
  // have no sample.
  [[nodiscard]] double count() const;
  [[nodiscard]] Sketch sketch() const;

 private:
  // The operands to compare, and what is known of the others.
  struct Plan {
    const Operand* smallest = nullptr;  // alone where it is the answer
    const Operand* second = nullptr;
    const Operand* third = nullptr;
    std::optional<Sketch> others;  // a digest, the third included
  };

  void add_exact(Sketch sketch);
  [[nodiscard]] Plan plan() const;

  std::optional<Operand> exact_;
  Vector<Operand> smallest_;      // of the rest, at most two, ascending
  std::optional<Sketch> others_;  // a digest
};

}  // namespace hll_minhash
