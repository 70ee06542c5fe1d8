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

  // The same for the parts of a state but for its leading ones, which the caller keeps, and
  // must put before parts() again. A long union of exact sketches is then not rewritten for each.
  static Similarity from_later_parts(Vector<Sketch> parts);

  void add(Operand operand);
  void add(Sketch sketch) { add(Operand(std::move(sketch))); }
  void merge(Similarity other);

  // The state: up to two operands as they are, or else the parts of the union, an empty sketch,
  // and the parts of the intersection.
  [[nodiscard]] Vector<Sketch> parts() const;

  // None if there is no operand, or if the union is empty.
  [[nodiscard]] std::optional<Bounded> jaccard() const;

 private:
  void read_condensed(Vector<Sketch> parts);
  void condense();
  void add_to_both(Operand operand);

  // Two operands are compared directly. A third condenses them into the members below.
  Vector<Operand> pair_;
  Intersection intersection_;
  std::optional<Accumulator> union_;
  bool has_values_ = false;  // an operand of the union is not empty
};

}  // namespace hll_minhash
