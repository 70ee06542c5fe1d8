// The union of a queue of rows, at a cost per operation that does not grow with its length.
//
// A union cannot be undone, so the queue is two stacks. New rows go on the back one, whose union is
// kept. When the front one runs out, the back one is turned over onto it, and each entry becomes
// the union of itself and all newer ones. Dropping the oldest row is then a pop.
#pragma once

#include <utility>

#include "core/algebra/accumulator.h"

namespace hll_minhash {

// A Row has bytes(). A Union sees each row exactly once, and has:
//
//   emptied()          a union with the same settings and no rows
//   snapshot()         its rows so far, in a form that add() takes as well as a Row
//   flush()            makes a snapshot cheaper
//   most_bytes(row)    a limit on the size of a snapshot that includes this row
template <typename Union, typename Row = Sketch>
class UnionQueue {
 public:
  // Each stack stays within about `budget` bytes. Rows past that still count, but are not kept one
  // by one and cannot be popped.
  explicit UnionQueue(size_t budget, Union empty = Union())
      : budget_(budget), back_union_(empty.emptied()), overflow_(std::move(empty)) {}

  void push(Row row) {
    overflowed_ = overflowed_ || !has_room_for(row);
    if (overflowed_) {
      overflow_.add(row);
    } else {
      back_union_.add(row);
      back_union_.flush();
      back_.push_back(std::move(row));
    }
  }

  // Drops the oldest row. If it was not kept this fails, and the caller must start afresh.
  [[nodiscard]] bool pop() {
    if (front_.empty()) turn_over();
    if (front_.empty()) return false;
    front_.pop_back();
    return true;
  }

  // A union with the settings of this queue.
  [[nodiscard]] const Union& settings() const { return overflow_; }

  [[nodiscard]] Union united() const {
    Union all = settings().emptied();
    if (!front_.empty()) all.add(front_.back());
    all.add(back_union_.snapshot());
    if (overflowed_) all.add(overflow_.snapshot());
    return all;
  }

 private:
  // Turning over replaces each row by a union, which may be much larger than it.
  [[nodiscard]] bool has_room_for(const Row& row) {
    back_bytes_ += row.bytes();
    largest_union_bytes_ = std::max(largest_union_bytes_, settings().most_bytes(row));
    return back_.size() * std::min(back_bytes_, largest_union_bytes_) <= budget_;
  }

  void turn_over() {
    Union newer = settings().emptied();
    for (; !back_.empty(); back_.pop_back()) {
      newer.add(back_.back());
      newer.flush();
      front_.push_back(newer.snapshot());
    }
    back_union_ = settings().emptied();
    back_bytes_ = 0;
    largest_union_bytes_ = 0;
  }

  size_t budget_;
  Vector<decltype(std::declval<Union>().snapshot())> front_;  // the oldest is last
  Vector<Row> back_;                                          // the oldest is first
  Union back_union_;
  size_t back_bytes_ = 0;
  size_t largest_union_bytes_ = 0;
  bool overflowed_ = false;
  Union overflow_;
};

using SlidingUnion = UnionQueue<Accumulator>;

}  // namespace hll_minhash
