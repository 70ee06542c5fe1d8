// The intersection of any number of sketches, in bounded memory. The result does not depend on
// their order, on repeats, or on how they were split between intersections that were then merged.
#pragma once

#include <optional>
#include <utility>

#include "core/algebra/digest.h"
#include "core/estimate/operand.h"

namespace hll_minhash {

// The exact operands are intersected exactly, and count as one. Two small operands are then
// compared, and the result is scaled by the share of their common keys that the others hold, from
// the highest threshold to the lowest. Where no common key is left, the share is that of the
// smallest known superset of the result so far that has a key.
class Intersection {
 public:
  static constexpr size_t kMostParts = 11;

  Intersection() = default;

  // Any valid sketches will do.
  static Intersection from_parts(Vector<Sketch> parts);

  void add(Operand operand);
  void add(Sketch sketch) { add(Operand(std::move(sketch))); }
  void merge(Intersection other);

  // The state, as at most kMostParts sketches; none if there is no operand.
  [[nodiscard]] Vector<Sketch> parts() const;

  // Whether the result is known to be empty, whatever else is added.
  [[nodiscard]] bool is_empty() const { return exact_ && exact_->sketch().is_empty(); }

  // These need an operand. size() is that of sketch(), and also answers for two operands that have
  // no sample.
  [[nodiscard]] Bounded size() const;
  [[nodiscard]] Sketch sketch() const;

 private:
  // The operands to compare, and what is known of the others.
  struct Plan {
    const Operand* first = nullptr;  // alone where it is the answer
    const Operand* second = nullptr;
    Vector<IntersectionDigest> others;
  };

  void add_exact(Operand operand);
  void offer_superset(SampleView exact);
  void offer_superset(const SupersetDigest& other);
  [[nodiscard]] Plan plan() const;
  [[nodiscard]] Bounded size_of_pair(const Plan& plan) const;
  [[nodiscard]] Bounded size_by(const Plan& plan, Sample& all) const;

  std::optional<Operand> exact_;
  Vector<Operand> compared_;           // of the rest, at most two, likely the smallest first
  Vector<IntersectionDigest> others_;  // one for each band of thresholds, highest first
  SupersetDigest superset_;
};

}  // namespace hll_minhash
