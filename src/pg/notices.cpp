#include "pg/notices.h"

extern "C" {
#include "access/xact.h"
}

namespace hll_minhash::pg {
namespace {

// A notice that was given. It lives in its call site's memory, and leaves the list when that is
// freed. PL/pgSQL keeps a call site for a whole transaction, so the statement is noted too.
struct Given {
  const FmgrInfo* site;
  Notice notice;
  TimestampTz statement;
  Given* next;
  MemoryContextCallback on_free;
};

Given* all_given = nullptr;

Given* find(const FmgrInfo* site, Notice notice) {
  Given* given = all_given;
  while (given != nullptr && (given->site != site || given->notice != notice)) given = given->next;
  return given;
}

void forget(void* given) {
  Given** link = &all_given;
  while (*link != given) link = &(*link)->next;
  *link = (*link)->next;
}

}  // namespace

bool was_given(FunctionCallInfo fcinfo, Notice notice) noexcept {
  const Given* given = find(fcinfo->flinfo, notice);
  return given != nullptr && given->statement == GetCurrentStatementStartTimestamp();
}

bool take_turn(FunctionCallInfo fcinfo, Notice notice) {
  const FmgrInfo* site = fcinfo->flinfo;
  if (site == nullptr || was_given(fcinfo, notice)) return false;
  Given* given = find(site, notice);
  if (given == nullptr) {
    given = static_cast<Given*>(MemoryContextAlloc(site->fn_mcxt, sizeof(Given)));
    *given = {site, notice, 0, all_given, {forget, given, nullptr}};
    MemoryContextRegisterResetCallback(site->fn_mcxt, &given->on_free);
    all_given = given;
  }
  given->statement = GetCurrentStatementStartTimestamp();
  return true;
}

}  // namespace hll_minhash::pg
