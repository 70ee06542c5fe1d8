#include "pg/server/host.h"

#include <new>

#include "pg/server/scratch.h"

extern "C" {
#include "miscadmin.h"
#include "utils/memutils.h"
}

namespace hll_minhash::pg {
namespace {

// The core's memory belongs to the current memory context, so the server accounts for it and
// frees whatever a query leaves behind.
void* allocate(size_t bytes) {
  void* memory = AllocSizeIsValid(bytes) ? palloc_extended(bytes, MCXT_ALLOC_NO_OOM) : nullptr;
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void release(void* memory) noexcept { pfree(memory); }

void poll() {
  if (InterruptPending != 0) in_server([] { CHECK_FOR_INTERRUPTS(); });
}

}  // namespace

Host server_as_host() noexcept { return {allocate, release, poll, borrow_scratch, return_scratch}; }

}  // namespace hll_minhash::pg
