#include "pg/call/notices.h"

#include <string_view>

#include "pg/call/call_site.h"

extern "C" {
#include "access/xact.h"
#include "utils/memutils.h"
}

namespace hll_minhash::pg {
namespace {

// The statements that functions and triggers run have the start time of the user's statement. Each
// fetch from a cursor has a new one, but the same portal.
struct UserStatement {
  uint64_t number = 0;
  TimestampTz start = DT_NOBEGIN;
  MemoryContext portal = nullptr;
  unsigned notices = 0;  // a bit for each Notice that has been given
};

UserStatement latest;

unsigned bit_of(Notice notice) { return 1U << static_cast<unsigned>(notice); }

bool is_latest_running() {
  return latest.start == GetCurrentStatementStartTimestamp() ||
         (latest.portal != nullptr && latest.portal == PortalContext);
}

void forget_start(void* /*context*/) { latest.start = DT_NOBEGIN; }

void forget_portal(void* context) {
  if (latest.portal == context) latest.portal = nullptr;
}

void call_at_end(MemoryContext context, MemoryContextCallbackFunction function) {
  if (context == nullptr || reset_argument(context, function) != nullptr) return;
  void* record = MemoryContextAlloc(context, sizeof(MemoryContextCallback));
  on_reset(context, *static_cast<MemoryContextCallback*>(record), function, context);
}

// The statements of one message share a start time too. But the server gives each of them, except
// the last, a memory context that ends with it. Returns that context, or null.
MemoryContext context_within_message() {
  if (MessageContext == nullptr) return nullptr;
  MemoryContext child = MessageContext->firstchild;
  while (child != nullptr && std::string_view(child->name) != "per-parsetree message context") {
    child = child->nextchild;
  }
  return child;
}

UserStatement& running_statement() {
  if (is_latest_running()) return latest;
  call_at_end(context_within_message(), forget_start);
  call_at_end(PortalContext, forget_portal);
  return latest = {latest.number + 1, GetCurrentStatementStartTimestamp(), PortalContext, 0};
}

}  // namespace

bool was_given(FunctionCallInfo fcinfo, Notice notice) noexcept {
  if (Muted::depth != 0) return true;
  if ((latest.notices & bit_of(notice)) != 0 && is_latest_running()) return true;
  const StatementMemo* memo = fcinfo != nullptr ? find_memo(fcinfo) : nullptr;
  return memo != nullptr && (memo->notices & bit_of(notice)) != 0;
}

bool take_turn(FunctionCallInfo fcinfo, Notice notice) {
  if (was_given(fcinfo, notice)) return false;
  if (fcinfo != nullptr) memo_of(fcinfo).notices |= bit_of(notice);
  running_statement().notices |= bit_of(notice);
  return true;
}

uint64_t user_statement_number() { return running_statement().number; }

}  // namespace hll_minhash::pg
