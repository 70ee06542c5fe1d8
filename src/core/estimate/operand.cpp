#include "core/estimate/operand.h"

#include <utility>

#include "core/estimate/count.h"

namespace hll_minhash {

Operand::Operand(Sketch sketch)
    : sketch_(std::move(sketch)),
      summary_(summary_of(sketch_)),
      size_(size_of(summary_)),
      exact_keys_(keys_of(sketch_.positions)) {}

Bounded Operand::bounded_size() const { return bounded_size_of(summary_); }

SampleView Operand::sample() const {
  return is(Form::kExact) ? SampleView{kMaxKey, exact_keys_} : view_of(sketch_.sample);
}

Registers Operand::registers_at(int p) const {
  if (!is(Form::kExact)) return fold_registers(sketch_.registers, p);
  Registers registers = zero_registers(p);
  for (const Position position : sketch_.positions) {
    update_register(registers.data(), p, hash_at(position));
  }
  return registers;
}

bool is_smaller(const Operand& a, const Operand& b) {
  return a.size() != b.size() ? a.size() < b.size() : compare(a.sketch(), b.sketch()) < 0;
}

Params common_params(const Operand& a, const Operand& b) {
  if (a.is(Form::kExact)) return b.sketch().params;
  if (b.is(Form::kExact)) return a.sketch().params;
  return smallest(a.sketch().params, b.sketch().params);
}

}  // namespace hll_minhash
