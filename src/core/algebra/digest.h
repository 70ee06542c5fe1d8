// An aggregate's state keeps a few operands whole, and condenses the others into digests: their
// keys, without a count.
//
// A state is stored as a list of sketches, its parts. A digest's part is a derived sketch with a
// ceiling of 0, which no result has. Its origin holds whatever else the digest knows.
#pragma once

#include "core/sketch/sketch.h"

namespace hll_minhash {

bool is_digest(const Sketch& part);

// The keys that are in any of some derived operands of a union.
struct UnionDigest {
  Params params;
  Sample sample;

  [[nodiscard]] Sketch to_part() const;
};

// The keys that are in all of some operands of an intersection. An operand without a sample leaves
// it a threshold of 0.
struct IntersectionDigest {
  Params params;
  Sample sample;
  uint64_t least_count = 0;  // of the operands that are not derived, or 0 if there is none

  static IntersectionDigest from_part(Sketch part);
  [[nodiscard]] Sketch to_part() const;
};

// What an intersection's operands say for certain, and would be lost when they are combined.
struct SupersetDigest {
  static constexpr uint32_t kKeys = 64;

  Sample sample;               // the lowest keys of the exact operand that reaches furthest down
  double ceiling = kMaxCount;  // the intersection is no larger

  // Whether a digest's part, in the state of an intersection, is of this type.
  static bool is_in(const Sketch& part);
  static SupersetDigest from_part(Sketch part);
  [[nodiscard]] Sketch to_part() const;
};

// The largest count or ceiling that a digest can hold.
constexpr double kLargestInDigest = 0x1p62;

}  // namespace hll_minhash
