#include "pg/call/parallel_turn.h"

#include <atomic>

#include "core/sketch/hash_stream.h"

extern "C" {
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lwlock.h"
#include "storage/proc.h"
#include "storage/shmem.h"
}

namespace hll_minhash::pg {
namespace {

// The hashes of the turns that were taken last, in the whole server. A newer one may replace one
// that is still in use, which is then taken twice.
using Turns = std::array<std::atomic<Hash>, 128>;
static_assert(std::atomic<Hash>::is_always_lock_free, "or it cannot be shared between processes");

// The server keeps spare shared memory for small needs like this one, so the library need not be
// preloaded. But a lock table that has overflowed may have used it up, and then this returns null.
Turns* attach() {
  MemoryContext caller = CurrentMemoryContext;
  void* volatile memory = nullptr;
  bool exists = false;
  LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
  const uint32 interrupts_held = InterruptHoldoffCount;
  PG_TRY();
  { memory = ShmemInitStruct("hll_minhash notices", sizeof(Turns), &exists); }
  PG_CATCH();
  {
    if (geterrcode() != ERRCODE_OUT_OF_MEMORY) PG_RE_THROW();
    MemoryContextSwitchTo(caller);
    FlushErrorState();
    InterruptHoldoffCount = interrupts_held;  // an error resets it
  }
  PG_END_TRY();
  if (memory != nullptr && !exists) new (memory) Turns{};
  LWLockRelease(AddinShmemInitLock);
  return static_cast<Turns*>(memory);
}

}  // namespace

// Workers take over their leader's start time for the statement.
bool take_parallel_turn(int subject) {
  static Turns* turns = nullptr;
  if (turns == nullptr) turns = attach();
  if (turns == nullptr) return true;
  const PGPROC* leader = MyProc->lockGroupLeader != nullptr ? MyProc->lockGroupLeader : MyProc;
  HashStream name{Seed()};
  const Hash turn = name.integer(leader->pid)
                        .integer(GetCurrentStatementStartTimestamp())
                        .integer(subject)
                        .hash();
  return (*turns)[turn % turns->size()].exchange(turn) != turn;
}

}  // namespace hll_minhash::pg
