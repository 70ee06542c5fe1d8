// A union takes the lowest p and k of its operands. An exact operand fits any size, so where its
// size wins, accuracy is lost for no reason. This keeps what it takes to tell the user so.
#pragma once

#include "core/sketch/sketch.h"

namespace hll_minhash {

// Neither the order of the operands nor their grouping matters. It may be copied byte by byte.
class OperandSizes {
 public:
  OperandSizes() = default;

  explicit OperandSizes(const Sketch& operand)
      : k_(operand.params.k()),
        p_(static_cast<uint16_t>(operand.params.p())),
        kind_(kind_of(operand)) {}

  void add(OperandSizes other) {
    if (other.kind_ > kind_) {
      *this = other;
    } else if (other.kind_ == kind_) {
      p_ = kind_ == Kind::kExact ? std::max(p_, other.p_) : std::min(p_, other.p_);
      k_ = kind_ == Kind::kExact ? std::max(k_, other.k_) : std::min(k_, other.k_);
    }
  }

  // The size that the union would have if its exact operands were folded up to match the others.
  [[nodiscard]] Params attainable() const { return {p_, k_}; }

  // Whether an exact operand has cost accuracy to this union of the operands.
  [[nodiscard]] bool shrank(const Sketch& united) const {
    return kind_ != Kind::kEmpty && united.form != Form::kExact && united.params != attainable();
  }

 private:
  // Only the operands of the last kind that has any are counted.
  enum class Kind : uint16_t { kEmpty, kExact, kFixedSize };

  static Kind kind_of(const Sketch& operand) {
    if (operand.is_empty()) return Kind::kEmpty;
    return operand.form == Form::kExact ? Kind::kExact : Kind::kFixedSize;
  }

  uint32_t k_ = Params::kDefaultK;
  uint16_t p_ = Params::kDefaultP;
  Kind kind_ = Kind::kEmpty;
};

}  // namespace hll_minhash
