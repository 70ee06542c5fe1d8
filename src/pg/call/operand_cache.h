// Decoded operands, kept between the calls of one expression. In a join the outer row repeats from
// call to call and the inner rows come round again, so most calls fetch and decode nothing.
#pragma once

#include "pg/server/server.h"

#include "core/estimate/operand.h"
#include "pg/datum/arguments.h"

namespace hll_minhash::pg {

struct OperandPair {
  const Operand& a;
  const Operand& b;
  void* cache;  // where they lie
};

// These are for use inside in_core(). They warn of uneven hashes unless their name says otherwise.

// Arguments 0 and 1, or any one argument. They are valid until the next call.
OperandPair operand_arguments(FunctionCallInfo fcinfo);
OperandPair unchecked_operand_arguments(FunctionCallInfo fcinfo);
const Operand& operand_argument(FunctionCallInfo fcinfo, int argument);

// False once the call has been seen to keep results for different operands.
bool may_be_held(const OperandPair& operands);

// Keeps a pair valid until the holder is reset, even if the statement ends first. `record` must
// last until then.
void hold(const OperandPair& operands, MemoryContext holder, MemoryContextCallback& record);

// An operand that is not expected to come again.
Operand read_operand(FunctionCallInfo fcinfo, Datum value);

// An array of them. A NULL sketch is the empty one. `order`, if given, lists the places to read.
Vector<Operand> read_operands(FunctionCallInfo fcinfo, const Elements& sketches,
                              const size_t* order = nullptr);

// These two are for use outside in_core().

// Calls work(a, b) on arguments 0 and 1.
template <typename Work>
auto with_operands(FunctionCallInfo fcinfo, Work work) {
  return in_core([&] {
    const OperandPair operands = operand_arguments(fcinfo);
    return work(operands.a, operands.b);
  });
}

// The answer for a VARIADIC argument. There is none if it is empty or holds a NULL.
template <typename Many, typename Answer>
auto of_operands(FunctionCallInfo fcinfo, Answer answer) {
  const Elements operands = array_argument(fcinfo, 0, kOperandLimit);
  return in_core([&]() -> decltype(std::optional{answer(Many())}) {
    if (operands.values.empty() || operands.has_null()) return std::nullopt;
    Many many;
    for (const Datum operand : operands.values) {
      host().poll();
      many.add(read_operand(fcinfo, operand));
    }
    return answer(many);
  });
}

}  // namespace hll_minhash::pg
