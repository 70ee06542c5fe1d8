#include "core/algebra/sliding_union.h"

namespace hll_minhash {
namespace {

size_t most_bytes_at(Params params) {
  return sizeof(Sketch) + params.register_count() + params.k() * sizeof(Key);
}

}  // namespace

void SlidingUnion::push(Sketch sketch) {
  overflowed_ = overflowed_ || !has_room_for(sketch);
  if (overflowed_) {
    overflow_.add(sketch);
    overflow_.merge_buffer();
  } else {
    back_union_.add(sketch);
    back_union_.merge_buffer();
    back_.push_back(std::move(sketch));
  }
}

bool SlidingUnion::pop() {
  if (front_.empty()) turn_over();
  if (front_.empty()) return false;
  front_.pop_back();
  return true;
}

Sketch SlidingUnion::finish() const {
  Accumulator all;
  if (!front_.empty()) {
    for (const Sketch& part : front_.back().parts) all.add(part);
  }
  all.add(back_union_);
  all.add(overflow_);
  return all.finish();
}

OperandSizes SlidingUnion::operand_sizes() const {
  OperandSizes sizes = front_.empty() ? OperandSizes() : front_.back().operand_sizes;
  sizes.add(back_union_.operand_sizes());
  sizes.add(overflow_.operand_sizes());
  return sizes;
}

// Turning over replaces each sketch by a union, which may be much larger than it.
bool SlidingUnion::has_room_for(const Sketch& sketch) {
  back_bytes_ += sketch.bytes();
  largest_union_bytes_ = std::max(largest_union_bytes_, most_bytes_at(sketch.params));
  return back_.size() * std::min(back_bytes_, largest_union_bytes_) <= budget_;
}

void SlidingUnion::turn_over() {
  Accumulator newer;
  for (; !back_.empty(); back_.pop_back()) {
    newer.add(back_.back());
    newer.merge_buffer();
    front_.push_back({newer.parts(), newer.operand_sizes()});
  }
  back_union_ = Accumulator();
  back_bytes_ = 0;
  largest_union_bytes_ = 0;
}

}  // namespace hll_minhash
