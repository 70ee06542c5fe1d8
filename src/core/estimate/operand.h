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
  [[nodiscard]] bool is(Form form) const { return sketch_.form == form; }

  [[nodiscard]] double size() const { return size_.estimate(); }
  [[nodiscard]] Bounded bounded_size() const { return size_.bounded(); }

  // A sketch with uneven hashes is compared as if its k were 0.
  [[nodiscard]] const std::optional<UnevenHashes>& uneven_hashes() const {
    return size_.uneven_hashes();
  }
  [[nodiscard]] Params params() const {
    return uneven_hashes() ? Params(sketch_.params.p(), 0) : sketch_.params;
  }

  // An exact sketch's sample is all of its keys, whatever its k.
  [[nodiscard]] bool has_sample() const { return is(Form::kExact) || params().k() != 0; }
  [[nodiscard]] SampleView sample() const;

  // For an exact sketch any p will do; an estimated one can only fold.
  [[nodiscard]] Registers registers_at(int p) const;

 private:
  Sketch sketch_;
  SketchSummary summary_;
  SetSize size_;
  Vector<Key> exact_keys_;
};

// By size, then by content. Operands are taken in this order, so theirs cannot change a result.
bool is_smaller(const Operand& a, const Operand& b);

// The size at which two operands, not both exact, are compared. An exact one sets no limit.
Params common_params(const Operand& a, const Operand& b);

}  // namespace hll_minhash
