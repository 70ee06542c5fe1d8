// A sketch with all that can be worked out before its partner is known. Keep it when it repeats.
#pragma once

#include "core/estimate/count.h"
#include "core/estimate/sample_count.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

class Operand {
 public:
  explicit Operand(Sketch sketch);

  [[nodiscard]] const Sketch& sketch() const { return sketch_; }
  [[nodiscard]] const SketchSummary& summary() const { return summary_; }

  // The form in which it is compared. An estimated sketch whose registers cannot be trusted is left
  // with a count and a sample, as a derived one is. Its sketch() stays as it was stored.
  [[nodiscard]] bool is(Form form) const { return form_ == form; }

  // Whether an intersection is held to its size(). That of a derived sketch is no better than the
  // intersection's own, and taking the lower of the two would make a chain of them sink.
  [[nodiscard]] bool limits_intersection() const { return sketch_.form != Form::kDerived; }

  [[nodiscard]] double size() const { return size_.estimate(); }
  [[nodiscard]] Bounded bounded_size() const { return size_.bounded(); }

  [[nodiscard]] const std::optional<UnevenHashes>& uneven_hashes() const {
    return size_.uneven_hashes();
  }
  [[nodiscard]] bool trusts(Trusted half) const {
    return uneven_hashes() && uneven_hashes()->trusted == half;
  }

  // k is 0 where uneven hashes leave the registers to be compared alone.
  [[nodiscard]] Params params() const { return params_; }

  // An exact sketch's sample is all of its keys, whatever its k. If neither half of a sketch can be
  // trusted, its sample is empty, so that comparisons give the widest bounds.
  [[nodiscard]] bool has_sample() const { return is(Form::kExact) || params().k() != 0; }
  [[nodiscard]] SampleView sample() const;

  // For an exact sketch any p will do; an estimated one can only fold.
  [[nodiscard]] Registers registers_at(int p) const;

 private:
  Sketch sketch_;
  SketchSummary summary_;
  SetSize size_;
  Form form_;
  Params params_;
  Vector<Key> exact_keys_;
};

// By size, then by content. Operands are taken in this order, so theirs cannot change a result.
bool is_smaller(const Operand& a, const Operand& b);

// The size at which two operands, not both exact, are compared. An exact one sets no limit.
Params common_params(const Operand& a, const Operand& b);

}  // namespace hll_minhash
