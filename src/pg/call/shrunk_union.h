// The notice that an exact or derived operand has lowered the p or k of a union that is not exact.
// For use inside in_core().
#pragma once

#include "pg/server/server.h"

#include "core/algebra/operand_sizes.h"
#include "core/estimate/operand.h"

namespace hll_minhash::pg {

struct OperandType {
  const char* noun;
  const char* fold;  // the SQL function that enlarges one
};

constexpr OperandType kSketchOperands{"sketch", "hll_minhash_fold"};
constexpr OperandType kTallyOperands{"tally", "hll_minhash_tally_fold"};

void notice_if_shrunk(FunctionCallInfo fcinfo, OperandSizes operands, const Sketch& united,
                      const OperandType& type = kSketchOperands);

// Finishes an Accumulator or a SlidingUnion, with the notice if it is due.
template <typename Union>
Sketch finish_union(FunctionCallInfo fcinfo, const Union& operands) {
  Sketch united = operands.finish();
  notice_if_shrunk(fcinfo, operands.operand_sizes(), united);
  return united;
}

// The notice for a report that rests on the count of its operands' union, unless they are all
// exact.
void notice_if_union_shrinks(FunctionCallInfo fcinfo, Span<const Operand> operands);

}  // namespace hll_minhash::pg
