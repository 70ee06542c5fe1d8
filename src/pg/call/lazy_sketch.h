// The result of a || b, a & b or a - b, before it is built or encoded. Building takes several times
// as long as counting, and most results are only counted or passed to the next operator. To the
// server it is an expanded datum, which it flattens when anything else reads it. What may throw is
// for use inside in_core().
#pragma once

#include "pg/server/server.h"

#include "pg/call/operand_cache.h"

namespace hll_minhash::pg {

// Neither function may refuse the operands: an error must come from the operator's own call.
struct Operation {
  Sketch (*build)(const Operand& a, const Operand& b);
  double (*count)(FunctionCallInfo fcinfo, const Operand& a, const Operand& b);
};

// `operands` are arguments 0 and 1, which may then be freed. The result is built at once if they
// cannot be kept.
Datum lazy_sketch(FunctionCallInfo fcinfo, const Operation& operation, const OperandPair& operands);

// An argument as the result. If it is lazy, the next call may free it wherever this one could.
Datum passed_on(FunctionCallInfo fcinfo, int argument) noexcept;

// The count of argument 0 if it is a lazy sketch, which may then be freed.
std::optional<double> count_if_lazy(FunctionCallInfo fcinfo);

// Whether the call comes after the first few of a chain, such as a || b || c || d || e. If each
// of those kept its operands, the chain's memory would grow with its length.
bool is_late_in_chain(FunctionCallInfo fcinfo) noexcept;

// The result of such a call on arguments 0 and 1. It keeps neither, and frees the result of the
// call before it.
Datum next_in_chain(FunctionCallInfo fcinfo,
                    Sketch (*build)(FunctionCallInfo fcinfo, const Operand& a, const Operand& b));

}  // namespace hll_minhash::pg
