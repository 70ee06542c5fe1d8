// The sketch of a queue of hashes, for a window frame over raw values.
//
// A sketch cannot forget a hash, so the queue keeps them all. An accumulator holds those in the
// middle, and the few at either end are added for each answer. When the oldest few have left, the
// accumulator is built again without the next few. With the square root of the length as "few",
// neither part of the work costs much beside writing the answer.
#pragma once

#include <optional>

#include "core/algebra/accumulator.h"

namespace hll_minhash {

class SlidingSketch {
 public:
  // The queue keeps up to `budget` bytes of hashes. Later ones still count, but cannot be popped.
  SlidingSketch(Params params, size_t budget);

  [[nodiscard]] Params params() const { return middle_.params(); }

  void push(Hash hash);

  // Drops the oldest hash. If it was not kept this fails, and the caller must start afresh.
  [[nodiscard]] bool pop();

  [[nodiscard]] Sketch finish();

 private:
  void restart_middle(size_t few);

  size_t most_kept_;
  Vector<Hash> kept_;  // 0 .. oldest_ .. middle_begin_ .. middle_end_ .. size, after finish()
  size_t oldest_ = 0;
  size_t middle_begin_ = 0;
  size_t middle_end_ = 0;
  Accumulator middle_;  // holds the overflow too
  std::optional<Accumulator> overflow_;
};

}  // namespace hll_minhash
