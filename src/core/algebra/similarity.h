// The Jaccard index of any number of sketches: the size of their intersection over that of their
// union. Like Intersection, it is bounded in memory and blind to order, repeats and splits.
#pragma once

#include <optional>

#include "core/algebra/accumulator.h"
#include "core/algebra/intersection.h"

namespace hll_minhash {

class Similarity {
 public:
  Similarity() = default;

  // Any valid sketches will do.
  static Similarity from_parts(Vector<Sketch> parts);

  void add(Sketch sketch);
  void merge(Similarity other);

  // The state: up to two operands as they are, or else the parts of the union, an empty sketch,
  // and the parts of the intersection.
  [[nodiscard]] Vector<Sketch> parts() const;

  // None if there is no operand, or if the union is empty.
  [[nodiscard]] std::optional<double> jaccard() const;

 private:
  void condense();
  void add_to_both(Sketch sketch);

  // Two operands are compared directly. A third condenses them into the members below.
  Vector<Sketch> pair_;
  Intersection intersection_;
  std::optional<Accumulator> union_;
  bool has_values_ = false;  // an operand of the union is not empty
};

}  // namespace hll_minhash
