#include "pg/datum/large_state.h"

#include "pg/datum/arguments.h"

extern "C" {
#include "nodes/execnodes.h"
#include "utils/memutils.h"
}

namespace hll_minhash::pg {
namespace {

constexpr size_t kFirstBlock = size_t{8} << 10;
constexpr size_t kLargestBlock = size_t{64} << 10;
constexpr const char* kSharedName = "hll_minhash hashed states";

MemoryContext new_context(MemoryContext aggregate, const char* name) {
  return AllocSetContextCreateInternal(aggregate, name, 0, kFirstBlock, kLargestBlock);
}

bool is_shared(MemoryContext context) { return strcmp(context->name, kSharedName) == 0; }

// The groups of a hash aggregate cannot have a context each: it walks all its contexts for every
// new group, which would take quadratic time. Sharing is safe there. Only the executor holds these
// states, and it deletes one's context only if a step returns another state, which none does.
MemoryContext shared_context(MemoryContext aggregate) {
  for (MemoryContext child = aggregate->firstchild; child != nullptr; child = child->nextchild) {
    if (is_shared(child)) return child;
  }
  return new_context(aggregate, kSharedName);
}

bool is_hashing(const Node* executor) {
  if (!IsA(executor, AggState)) return false;
  const auto* aggregate = reinterpret_cast<const AggState*>(executor);
  return aggregate->curaggcontext == aggregate->hashcontext;
}

}  // namespace

StateMemory memory_for_states(FunctionCallInfo fcinfo) {
  MemoryContext aggregate = check_aggregate_call(fcinfo);
  MemoryContext context = is_hashing(fcinfo->context) ? shared_context(aggregate)
                                                      : new_context(aggregate, "hll_minhash state");
  return {context, keeping_in(context)};
}

// A hash aggregate must see its memory, to know when to spill. The others hold one group at a time.
Keeping keeping_in(MemoryContext context) noexcept {
  return is_shared(context) ? Keeping::kAllocated : Keeping::kBorrowed;
}

LargeState::LargeState(StateMemory memory, uint32_t inbox_size)
    : inbox_size_(inbox_size), kept_(memory.keeping) {
  static constexpr ExpandedObjectMethods kMethods{flat_size, flatten};
  EOH_init_header(&header_, &kMethods, memory.context);
}

LargeState& LargeState::make(StateMemory memory, Inbox inbox) {
  // Where only one group is held, a larger inbox costs nothing and is emptied less often.
  const size_t with_inbox = memory.keeping == Keeping::kAllocated ? 2048 : 8192;
  const size_t bytes = inbox == Inbox::kForHashes ? with_inbox : sizeof(LargeState);
  const ContextSwitch to_state(memory.context);
  return *new (host().allocate(bytes))
      LargeState(memory, static_cast<uint32_t>((bytes - sizeof(LargeState)) / sizeof(Position)));
}

Accumulator LargeState::open() {
  if (waiting_ != 0) {
    Accumulator accumulator = kept_.open();
    accumulator.add_positions({inbox(), waiting_});
    keep(accumulator);
    waiting_ = 0;
  }
  return kept_.open();
}

void LargeState::keep(const Accumulator& changed) {
  const ContextSwitch to_state(header_.eoh_context);
  params_ = changed.params();
  kept_.keep(changed);
}

// The server may ask from a memory context that cannot free, such as that of a sort's rows.
Size LargeState::flat_size(ExpandedObjectHeader* header) {
  return in_core([&] {
    const ContextSwitch to_state(header->eoh_context);
    return reinterpret_cast<LargeState*>(header)->open().block().size();
  });
}

// The server may write the result to a file or to another process, so no byte is left undefined.
void LargeState::flatten(ExpandedObjectHeader* header, void* result, Size size) {
  if (size != flat_size(header)) elog(ERROR, "aggregate state has changed its size");
  in_core([&] {
    reinterpret_cast<LargeState*>(header)->open().block().copy_to(result)->clear_free_slots();
  });
  SET_VARSIZE(result, size);
}

}  // namespace hll_minhash::pg
