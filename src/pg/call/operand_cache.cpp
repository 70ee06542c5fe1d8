#include "pg/call/operand_cache.h"

#include <utility>

#include "pg/call/call_site.h"
#include "pg/call/doubts.h"
#include "pg/datum/sketch_datum.h"

extern "C" {
#include "utils/memutils.h"
}

namespace hll_minhash::pg {
namespace {

// A stored value is known by its TOAST pointer, which cannot come to mean another value while the
// statement lasts. Any other value is known by its bytes, if it has them.
ByteSpan identity_of(Datum value) {
  const auto* stored = reinterpret_cast<const varlena*>(DatumGetPointer(value));
  if (VARATT_IS_EXTERNAL(stored) && !VARATT_IS_EXTERNAL_ONDISK(stored)) return {};
  return {reinterpret_cast<const uint8_t*>(stored), VARSIZE_ANY(stored)};
}

struct Entry {
  Bytes identity;
  Operand operand;

  // The last byte tells most sketches apart, and is far cheaper to compare than all of them.
  [[nodiscard]] bool is(ByteSpan other) const {
    return !other.empty() && other.size() == identity.size() && other.back() == identity.back() &&
           std::equal(other.begin(), other.end(), identity.begin());
  }

  // An exact operand holds its keys as well as its hashes.
  [[nodiscard]] size_t bytes() const {
    const Sketch& sketch = operand.sketch();
    return identity.size() + sketch.bytes() + sketch.positions.size() * sizeof(Key);
  }
};

// An operand is kept for long only once it has come round a second time, so a plain scan fills no
// memory. None is dropped for a newer one: in a loop over too many, each would go just before its
// turn.
class OperandCache {
 public:
  std::pair<const Operand&, const Operand&> find(Datum a, Datum b) {
    if (misses_in_a_row_ > kMostKept) {  // the join has moved on
      kept_.clear();
      kept_bytes_ = misses_in_a_row_ = 0;
    }
    // The second find must not move the first one's entry.
    if (kept_.capacity() < kept_.size() + 2) kept_.reserve(2 * kept_.size() + 2);
    const Operand& first = find(a, 0, nullptr);
    return {first, a == b ? first : find(b, 1, &first)};
  }

  // The operand if it is here, without changing anything.
  [[nodiscard]] const Operand* peek(Datum value) const {
    const ByteSpan identity = identity_of(value);
    for (const std::optional<Entry>& entry : latest_) {
      if (entry && entry->is(identity)) return &entry->operand;
    }
    for (const Entry& entry : kept_) {
      if (entry.is(identity)) return &entry.operand;
    }
    return nullptr;
  }

 private:
  static constexpr size_t kMostKept = 256;  // they are searched one by one

  // Longer bytes, such as each frame of a precise union has, are copied only if they come again.
  static constexpr size_t kLongestCopiedAtOnce = size_t{1} << 20;

  const Operand& find(Datum value, size_t side, const Operand* in_use) {
    if (const Operand* known = peek(value)) {
      const auto is_it = [&](const auto& entry) { return entry && &entry->operand == known; };
      if (std::none_of(latest_.begin(), latest_.end(), is_it)) misses_in_a_row_ = 0;
      return *known;
    }

    ++misses_in_a_row_;
    const ByteSpan identity = identity_of(value);
    const bool has_come_before = record_visit(identity);
    const bool worth_copying = has_come_before || identity.size() <= kLongestCopiedAtOnce;
    Entry entry{worth_copying ? copy_of(identity.begin(), identity.end()) : Bytes(),
                Operand(read_sketch(value))};
    if (has_come_before && kept_.size() < kMostKept &&
        kept_bytes_ + entry.bytes() <= work_mem_bytes()) {
      kept_bytes_ += entry.bytes();
      return kept_.emplace_back(std::move(entry)).operand;
    }
    if (latest_[side] && &latest_[side]->operand == in_use) side = 1 - side;
    return latest_[side].emplace(std::move(entry)).operand;
  }

  // Records this operand, and returns whether it has probably appeared before. Its length and last
  // bytes stand for it, since they differ most between sketches.
  bool record_visit(ByteSpan identity) {
    const auto mark = static_cast<uint32_t>(
        identity.size() ^
        hash_bytes(identity.subspan(identity.size() - std::min<size_t>(identity.size(), 32))));
    int visits = 0;  // a loop with no exit can be vectorised
    for (const uint32_t seen : seen_) visits += static_cast<int>(seen == mark);
    if (visits != 0) return !identity.empty();
    seen_[seen_count_++ % seen_.size()] = mark;
    return false;
  }

  std::array<std::optional<Entry>, 2> latest_;
  Vector<Entry> kept_;
  size_t kept_bytes_ = 0;
  size_t misses_in_a_row_ = 0;
  std::array<uint32_t, kMostKept> seen_{};
  size_t seen_count_ = 0;
};

// A cache and its memory, which last while a statement's memo or a lazy sketch holds them.
struct SharedCache {
  MemoryContext memory;
  int holders;
  bool may_be_held;
  OperandCache operands;
};

void let_go(void* held) {
  auto* cache = static_cast<SharedCache*>(held);
  if (cache == nullptr) return;
  if (--cache->holders == 0) MemoryContextDelete(cache->memory);
}

// A hold ends with the context. Its argument is the cache, or null.
MemoryContextCallback* new_hold(MemoryContext context) {
  const ContextSwitch to_holder(context);
  auto* hold = static_cast<MemoryContextCallback*>(host().allocate(sizeof(MemoryContextCallback)));
  on_reset(context, *hold, let_go, nullptr);
  return hold;
}

// For use outside in_core(). The memory belongs to its parent only until nothing more can fail.
SharedCache* new_cache(MemoryContext parent, bool may_be_held) {
  // NOLINTNEXTLINE(bugprone-implicit-widening-of-multiplication-result): the server's sizes
  MemoryContext context =
      AllocSetContextCreate(parent, "hll_minhash operands", ALLOCSET_DEFAULT_SIZES);
  auto* cache = new (MemoryContextAlloc(context, sizeof(SharedCache)))
      SharedCache{context, 1, may_be_held, {}};
  MemoryContextSetParent(context, TopMemoryContext);
  return cache;
}

// An argument with bytes to be known by. A lazy sketch is built here.
class FlatArgument {
 public:
  FlatArgument(FunctionCallInfo fcinfo, int argument)
      : given_(PG_GETARG_DATUM(argument)), flat_(given_) {
    if (VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(given_))) {
      in_server([&] { flat_ = PointerGetDatum(PG_DETOAST_DATUM(given_)); });
    }
  }
  FlatArgument(const FlatArgument&) = delete;
  FlatArgument& operator=(const FlatArgument&) = delete;
  ~FlatArgument() {
    if (flat_ != given_) pfree(DatumGetPointer(flat_));
  }

  [[nodiscard]] Datum datum() const { return flat_; }

 private:
  Datum given_;
  Datum flat_;
};

// The last result is nearly always gone by the next call. If not, its cache must not change. The
// one that replaces it is never held, or a caller that keeps every result would keep every operand.
OperandPair find_operands(FunctionCallInfo fcinfo, Datum a, Datum b) {
  StatementMemo* memo = find_memo(fcinfo);
  if (memo == nullptr) in_server([&] { memo = &memo_of(fcinfo); });
  if (memo->operands == nullptr) memo->operands = new_hold(memo->memory);
  void*& own = memo->operands->arg;
  if (own == nullptr) in_server([&] { own = new_cache(memo->memory, true); });

  if (const auto* held = static_cast<SharedCache*>(own); held->holders > 1) {
    const Operand* first = held->operands.peek(a);
    const Operand* second = held->operands.peek(b);
    if (first != nullptr && second != nullptr) return {*first, *second, own};
    in_server([&] { let_go(std::exchange(own, new_cache(memo->memory, false))); });
  }
  SharedCache& cache = *static_cast<SharedCache*>(own);
  const ContextSwitch to_cache(cache.memory);
  const auto [first, second] = cache.operands.find(a, b);
  return {first, second, &cache};
}

}  // namespace

OperandPair unchecked_operand_arguments(FunctionCallInfo fcinfo) {
  return find_operands(fcinfo, FlatArgument(fcinfo, 0).datum(), FlatArgument(fcinfo, 1).datum());
}

OperandPair operand_arguments(FunctionCallInfo fcinfo) {
  const OperandPair operands = unchecked_operand_arguments(fcinfo);
  check_hashes(fcinfo, operands.a.uneven_hashes());
  check_hashes(fcinfo, operands.b.uneven_hashes());
  return operands;
}

const Operand& operand_argument(FunctionCallInfo fcinfo, int argument) {
  const FlatArgument value(fcinfo, argument);
  const Operand& operand = find_operands(fcinfo, value.datum(), value.datum()).a;
  check_hashes(fcinfo, operand.uneven_hashes());
  return operand;
}

bool may_be_held(const OperandPair& operands) {
  return static_cast<SharedCache*>(operands.cache)->may_be_held;
}

void hold(const OperandPair& operands, MemoryContext holder, MemoryContextCallback& record) {
  ++static_cast<SharedCache*>(operands.cache)->holders;
  on_reset(holder, record, let_go, operands.cache);
}

Operand read_operand(FunctionCallInfo fcinfo, Datum value) {
  Operand operand(read_sketch(value));
  check_hashes(fcinfo, operand.uneven_hashes());
  return operand;
}

Vector<Operand> read_operands(FunctionCallInfo fcinfo, const Elements& sketches,
                              const size_t* order) {
  Vector<Operand> operands;
  operands.reserve(sketches.values.size());
  for (size_t i = 0; i < sketches.values.size(); ++i) {
    host().poll();
    const size_t place = order != nullptr ? order[i] : i;
    operands.push_back(sketches.nulls[place] ? Operand(Sketch())
                                             : read_operand(fcinfo, sketches.values[place]));
  }
  return operands;
}

}  // namespace hll_minhash::pg
