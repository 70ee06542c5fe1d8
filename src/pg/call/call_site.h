// What one call in a query remembers from row to row. It hangs from fn_extra, which nothing else
// may use.
#pragma once

#include "pg/server/server.h"

extern "C" {
#include "datatype/timestamp.h"
}

namespace hll_minhash::pg {

// What a call remembers for one statement. An expression lasts too long for that: PL/pgSQL keeps
// one for a whole transaction, during which a stored value can be vacuumed and its TOAST pointer
// given to another. A memo ends with its expression, its statement or its transaction.
struct StatementMemo {
  MemoryContext memory;             // freed with the memo, without running any destructor
  unsigned notices;                 // a bit for each Notice that has been given
  MemoryContextCallback* operands;  // see operand_cache.h
};

struct CallSite {
  void* value_type;   // what the function has looked up about the type of its argument
  void* amount_type;  // the same for a tally's amount
  class FirstValues* first_values;  // see first_values.h

  // The rest is for the functions below.
  StatementMemo* memo;
  MemoryContext portal;
  TimestampTz statement_start;
  TimestampTz transaction_start;
  MemoryContextCallback on_expression_end;
};

inline CallSite* find_call_site(FunctionCallInfo fcinfo) noexcept {
  return fcinfo->flinfo != nullptr ? static_cast<CallSite*>(fcinfo->flinfo->fn_extra) : nullptr;
}

// These three make what is missing, and are for use outside in_core().
CallSite& make_call_site(FunctionCallInfo fcinfo);
StatementMemo& memo_of(FunctionCallInfo fcinfo);

inline CallSite& call_site(FunctionCallInfo fcinfo) {
  CallSite* site = find_call_site(fcinfo);
  return likely(site != nullptr) ? *site : make_call_site(fcinfo);
}

// The memo of this call, or null if the statement has had no need of one yet.
StatementMemo* find_memo(FunctionCallInfo fcinfo) noexcept;

}  // namespace hll_minhash::pg
