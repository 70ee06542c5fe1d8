// A union takes the lowest p and k of its operands. An exact or derived operand can be enlarged,
// so where its size wins, accuracy is lost for no reason. This keeps what it takes to tell the user
// so.
#pragma once

#include "core/base/byte_stream.h"
#include "core/format/format.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// Neither the order of the operands nor their grouping matters. It may be copied byte by byte.
class OperandSizes {
 public:
  OperandSizes() : OperandSizes(Params(), Kind::kEmpty) {}
  explicit OperandSizes(const Sketch& operand) : OperandSizes(operand.params, kind_of(operand)) {}

  void add(OperandSizes other) {
    if (other.kind_ > kind_) {
      *this = other;
    } else if (other.kind_ == kind_) {
      const bool keeps_largest = kind_ == Kind::kEnlargeable;
      if ((other.p_ > p_) == keeps_largest) p_ = other.p_;
      if ((other.k_ > k_) == keeps_largest) k_ = other.k_;
    }
  }

  // The size that the union would have if every operand that can were enlarged to match the others.
  [[nodiscard]] Params attainable() const { return {p_, k_}; }

  // Whether such an operand has cost accuracy to this union of the operands. A derived union has no
  // registers, and loses only the keys that do not fit.
  [[nodiscard]] bool shrank(const Sketch& united) const {
    if (kind_ == Kind::kEmpty || united.form == Form::kExact) return false;
    if (united.form == Form::kEstimated) return united.params != attainable();
    return united.params.k() < k_ && united.sample.keys.size() == united.params.k();
  }

  void write(ByteWriter& out) const {
    out.write(static_cast<uint8_t>(kind_));
    out.write(static_cast<uint8_t>(p_));
    out.write(static_cast<uint32_t>(k_));
  }

  static OperandSizes read(ByteReader& in) {
    const auto kind = static_cast<Kind>(in.read<uint8_t>());
    if (kind > Kind::kEstimated) {
      throw Error(Fault::kInvalidBytes, "aggregate state has operands of an unknown kind");
    }
    return {read_params(in, "aggregate state"), kind};
  }

 private:
  // What is kept is the smallest size of the estimated operands or, while there is none, the
  // largest of the others.
  enum class Kind : uint32_t { kEmpty, kEnlargeable, kEstimated };

  OperandSizes(Params params, Kind kind) : k_(params.k()), p_(params.p()), kind_(kind) {}

  static Kind kind_of(const Sketch& operand) {
    if (operand.is_empty()) return Kind::kEmpty;
    return operand.form == Form::kEstimated ? Kind::kEstimated : Kind::kEnlargeable;
  }

  uint32_t k_ : 24;
  uint32_t p_ : 6;
  Kind kind_ : 2;
};

}  // namespace hll_minhash
