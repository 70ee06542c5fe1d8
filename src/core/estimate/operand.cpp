#include "core/estimate/operand.h"

#include <utility>

namespace hll_minhash {

Operand::Operand(Sketch sketch)
    : sketch_(std::move(sketch)),
      summary_(summary_of(sketch_)),
      size_(summary_),
      form_(sketch_.form),
      params_(sketch_.params),
      exact_keys_(keys_of(sketch_.positions)) {
  if (trusts(Trusted::kSample) || trusts(Trusted::kNeither)) {
    form_ = Form::kDerived;
    params_ = {params_.p(), std::max(params_.k(), Params::kMinK)};
  } else if (uneven_hashes()) {
    params_ = {params_.p(), 0};
  }
}

SampleView Operand::sample() const {
  if (is(Form::kExact)) return {kMaxKey, exact_keys_};
  return has_sample() && !trusts(Trusted::kNeither) ? view_of(sketch_.sample) : SampleView{0, {}};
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
  if (a.is(Form::kExact)) return b.params();
  if (b.is(Form::kExact)) return a.params();
  return smallest(a.params(), b.params());
}

}  // namespace hll_minhash
