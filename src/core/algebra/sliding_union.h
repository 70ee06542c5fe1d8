// The union of a queue of sketches, at a cost per operation that does not grow with its length.
//
// A union cannot be undone, so the queue is two stacks. New sketches go on the back one, whose
// union is kept. When the front one runs out, the back one is turned over onto it, and each entry
// becomes the union of itself and all newer ones. Dropping the oldest sketch is then a pop.
#pragma once

#include "core/algebra/accumulator.h"

namespace hll_minhash {

class SlidingUnion {
 public:
  // Each stack stays within about `budget` bytes. Sketches past that still count, but are not
  // kept one by one and cannot be popped.
  explicit SlidingUnion(size_t budget) : budget_(budget) {}

  void push(Sketch sketch);

  // Drops the oldest sketch. If it was not kept this fails, and the caller must start afresh.
  [[nodiscard]] bool pop();

  [[nodiscard]] Sketch finish() const;
  [[nodiscard]] OperandSizes operand_sizes() const;

 private:
  struct Union {
    Vector<Sketch> parts;  // as Accumulator::parts()
    OperandSizes operand_sizes;
  };

  [[nodiscard]] bool has_room_for(const Sketch& sketch);
  void turn_over();

  size_t budget_;
  Vector<Union> front_;  // the oldest is last
  Vector<Sketch> back_;  // the oldest is first
  Accumulator back_union_;
  size_t back_bytes_ = 0;
  size_t largest_union_bytes_ = 0;
  bool overflowed_ = false;
  Accumulator overflow_;
};

}  // namespace hll_minhash
