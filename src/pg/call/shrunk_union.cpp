#include "pg/call/shrunk_union.h"

#include "pg/call/notices.h"

namespace hll_minhash::pg {
namespace {

// Only an exact operand can have shrunk an estimated union.
void notice_shrunk(FunctionCallInfo fcinfo, Params from, Params to, Form form,
                   const OperandType& type) {
  if (was_given(fcinfo, Notice::kShrunkUnion)) return;
  in_server([&] {
    if (!take_turn(fcinfo, Notice::kShrunkUnion)) return;
    const char* blamed = form == Form::kDerived ? "exact or derived" : "exact";
    ereport(NOTICE,
            (errmsg("an %s %s lowers the size of this union from (%d, %u) to (%d, %u)", blamed,
                    type.noun, from.p(), from.k(), to.p(), to.k()),
             errdetail("A union takes the lowest p and k of its operands, and cannot grow "
                       "again once it is not exact."),
             errhint("Build every operand with p = %d and k = %u, or enlarge the %s ones "
                     "with %s(%s, %d, %u).",
                     from.p(), from.k(), blamed, type.fold, type.noun, from.p(), from.k())));
  });
}

}  // namespace

void notice_if_shrunk(FunctionCallInfo fcinfo, OperandSizes operands, const Sketch& united,
                      const OperandType& type) {
  if (!operands.shrank(united)) return;
  notice_shrunk(fcinfo, operands.attainable(), united.params, united.form, type);
}

void notice_if_union_shrinks(FunctionCallInfo fcinfo, Span<const Operand> operands) {
  OperandSizes sizes;
  Params united(Params::kMaxP, Params::kMaxK);
  Form form = Form::kExact;
  for (const Operand& operand : operands) {
    sizes.add(OperandSizes(operand.sketch()));
    if (!operand.sketch().is_empty()) united = smallest(united, operand.sketch().params);
    form = std::max(form, operand.sketch().form);
  }
  const Params attainable = sizes.attainable();
  const bool is_lower = form == Form::kDerived ? united.k() < attainable.k() : united != attainable;
  if (form != Form::kExact && is_lower)
    notice_shrunk(fcinfo, attainable, united, form, kSketchOperands);
}

}  // namespace hll_minhash::pg
