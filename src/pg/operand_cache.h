// Decoded operands, kept between the calls of one expression. In a join the outer row repeats from
// call to call and the inner rows come round again, so most calls fetch and decode nothing.
#pragma once

#include "pg/server.h"

#include "core/estimate/operand.h"

namespace hll_minhash::pg {

struct OperandPair {
  const Operand& a;
  const Operand& b;
};

// Everything here is for use inside in_core(), warns of uneven hashes, and leaves fn_extra alone.

// Arguments 0 and 1, or any one argument. They are valid until the next call.
OperandPair operand_arguments(FunctionCallInfo fcinfo);
const Operand& operand_argument(FunctionCallInfo fcinfo, int argument);

// An operand that is not expected to come again.
Operand read_operand(FunctionCallInfo fcinfo, Datum value);

}  // namespace hll_minhash::pg
