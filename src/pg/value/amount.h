// From a SQL value to a tally's amount, rounded to millionths, and back. For use outside in_core().
#pragma once

#include "pg/server/server.h"

#include "core/tally/amount.h"
#include "pg/call/call_site.h"

namespace hll_minhash::pg {

// Refuses NaN, an infinity, and a magnitude of kAmountLimit or more.
using AmountRule = Amount (*)(Datum value);

Amount amount_of_numeric(Datum value);

// Refuses a type that is no amount.
AmountRule look_up_amount_rule(FunctionCallInfo fcinfo, int argument);

// The rule for an argument's type, which its call site remembers.
inline AmountRule amount_rule(FunctionCallInfo fcinfo, int argument) {
  void*& remembered = call_site(fcinfo).amount_type;
  if (unlikely(remembered == nullptr)) {
    remembered = reinterpret_cast<void*>(look_up_amount_rule(fcinfo, argument));
  }
  return reinterpret_cast<AmountRule>(remembered);
}

// A numeric with the fewest decimals that hold the amount.
Datum numeric_of(Amount amount);

}  // namespace hll_minhash::pg
