// The working form of a tally: it takes rows and other tallies in any order, and gives the same
// result for the same rows. Every build and every union goes through it.
//
// Its threshold only falls. So a member of the final sample was under it all along, and has all of
// its rows counted.
#pragma once

#include <memory>
#include <optional>

#include "core/algebra/operand_sizes.h"
#include "core/algebra/precise_size.h"
#include "core/tally/slots.h"

namespace hll_minhash {

// An accumulator's memory: one flat block without pointers, which a host may copy byte by byte.
//
//   this header | slots | registers, once estimated | a PreciseSize, in a precise union
//   slots:  0 .. merged .. used .. capacity
//
// A slot holds a position while the tally is exact, and then a key. The merged slots are ascending
// and distinct. The rest are a buffer, which is merged in when the slots run out.
struct TallyBlock {
  static constexpr uint8_t kLayout = 0x81;  // changes whenever this struct or its meaning does

  uint32_t host_word;  // the host's own; PostgreSQL keeps the block's length here
  uint8_t layout;
  TallyKind kind;  // any, while there is no row
  bool estimated;
  bool wide;  // whether the slots are wide. They are once the gross does not fit a narrow one
  Params params;
  uint32_t merged;
  uint32_t used;
  uint32_t capacity;
  uint32_t precise_bytes;  // of the encoded PreciseSize, or 0
  OperandSizes operand_sizes;
  uint32_t pending;  // a register's index, above the 8 bits of a rank that it has yet to be given
  Position last_position;  // no higher position can enter the sample
  Amount total;
  Amount gross;  // see grown_gross()

  [[nodiscard]] size_t slot_size() const { return wide ? sizeof(WideSlot) : sizeof(NarrowSlot); }
  [[nodiscard]] size_t register_count() const { return estimated ? params.register_count() : 0; }
  [[nodiscard]] size_t size() const {
    return sizeof(*this) + capacity * slot_size() + register_count() + precise_bytes;
  }
  [[nodiscard]] bool is_empty() const { return !estimated && used == 0; }

  // The address of a slot.
  uint8_t* at(size_t slot) { return reinterpret_cast<uint8_t*>(this + 1) + slot * slot_size(); }
  Span<uint8_t> registers() { return {at(capacity), register_count()}; }

  // Calls work(slots) with a pointer to the first slot, of whichever type they are.
  template <typename Work>
  auto with_slots(Work work) {
    return wide ? work(reinterpret_cast<WideSlot*>(this + 1))
                : work(reinterpret_cast<NarrowSlot*>(this + 1));
  }

  // The path of nearly every row. If it fails, nothing has changed: use TallyAccumulator::add.
  [[nodiscard]] bool try_add(TallyKind row_kind, Hash hash, Amount amount) noexcept {
    const Amount grown = grown_gross(row_kind, gross, amount);
    if (row_kind != kind || used == capacity || !can_hold(grown)) return false;
    gross = grown;
    if (row_kind == TallyKind::kSum) total += amount;
    if (estimated) put_off_register(hash);
    put_in_sample(position_of(hash), amount);
    return true;
  }

  // Among many groups a register is seldom in the processor's cache. So it is only fetched now, and
  // is updated at the group's next row.
  void put_off_register(Hash hash) noexcept {
    update_pending_register();
    const size_t index = register_index(hash, params.p());
    pending = static_cast<uint32_t>(index << 8 | register_rank(hash, params.p()));
    __builtin_prefetch(&registers()[index], 1);
  }

  // The tally must be estimated.
  void update_pending_register() noexcept {
    uint8_t& rank = registers()[pending >> 8];
    rank = std::max(rank, static_cast<uint8_t>(pending));
    pending = 0;
  }

  [[nodiscard]] bool can_hold(Amount new_gross) const {
    return wide ? new_gross < kAmountLimit : new_gross.millionths() <= INT64_MAX;
  }

  // Records a member. There must be a free slot.
  void put(Position position, Amount amount) noexcept {
    if (estimated) update_register(registers().data(), params.p(), hash_at(position));
    put_in_sample(position, amount);
  }

  void put_in_sample(Position position, Amount amount) noexcept {
    put_number(estimated ? key_of(position) : position, amount, position <= last_position);
  }

  // The slot is written even if it is not kept, which is faster than a branch on that.
  void put_number(uint64_t number, Amount amount, bool is_kept) noexcept {
    with_slots([&](auto* slots) {
      using Millionths = decltype(slots->millionths);
      const bool repeats = used != 0 && slots[used - 1].number == number;
      if (repeats) {
        const Amount before = Amount::of_millionths(slots[used - 1].millionths);
        slots[used - 1].millionths =
            static_cast<Millionths>(combine(kind, before, amount).millionths());
      } else {
        slots[used] = {number, static_cast<Millionths>(amount.millionths())};
        used += static_cast<uint32_t>(is_kept);
      }
    });
  }
};

class TallyAccumulator {
 public:
  // All that an accumulator knows, in a form that does not depend on the machine.
  struct Snapshot {
    Tally tally;
    Amount gross{};
    std::optional<PreciseSize> precise_size;
    OperandSizes operand_sizes;
  };

  // For rows, or for a union at the smallest p and the smallest k of the tallies that are not
  // empty.
  explicit TallyAccumulator(Params params = {}, TallyKind kind = TallyKind::kSum);

  // For a union at the size that precise_size.h gives it.
  explicit TallyAccumulator(const PreciseSize& size);

  // Works in a block of `size` bytes that the caller keeps. When it needs more room it moves to a
  // block of its own. If it was adding, the caller's is then of no use.
  static TallyAccumulator borrow(void* block, size_t size);

  TallyAccumulator(const TallyAccumulator& other);
  TallyAccumulator(TallyAccumulator&& other) noexcept = default;
  TallyAccumulator& operator=(const TallyAccumulator& other) = delete;
  TallyAccumulator& operator=(TallyAccumulator&& other) noexcept = default;
  ~TallyAccumulator() = default;

  // These refuse to mix kinds, and to let the gross reach kAmountLimit.
  void add(TallyKind kind, TallyRow row);
  void add(TallyRow row) { add(block_->kind, row); }
  void add(Span<const TallyRow> rows);
  void add(const Tally& tally);
  void add(const Snapshot& other);
  void add(const TallyAccumulator& other) { add(other.snapshot()); }

  // Does the work that has been put off. It changes no result, but makes reading one cheaper.
  void flush();

  // Gives up the block, of which no byte is then undefined. One of its own stays borrowed from the
  // host.
  [[nodiscard]] TallyBlock* release() &&;

  [[nodiscard]] const TallyBlock& block() const { return *block_; }
  [[nodiscard]] Params params() const { return block_->params; }
  [[nodiscard]] OperandSizes operand_sizes() const { return block_->operand_sizes; }
  [[nodiscard]] std::optional<PreciseSize> precise_size() const;

  [[nodiscard]] Snapshot snapshot() const;

  // These two are what a UnionQueue asks for.
  [[nodiscard]] TallyAccumulator emptied() const;
  [[nodiscard]] size_t most_bytes(const Tally& row) const;

  // The tally of all that was added, and of some more rows, which are not kept.
  [[nodiscard]] Tally finish() const;
  [[nodiscard]] Tally finish(const Vector<TallyRow>& more) const;

 private:
  struct GiveBack {
    void operator()(TallyBlock* block) const noexcept { host().give_back(block, block->size()); }
  };

  explicit TallyAccumulator(TallyBlock* borrowed) : block_(borrowed) {}

  [[nodiscard]] size_t free_slots() const { return block_->capacity - block_->used; }
  [[nodiscard]] bool is_too_large_to_be_exact() const {
    return !block_->estimated && block_->merged > params().exact_limit();
  }
  [[nodiscard]] Tally working_tally() const;
  void set_precise_size(const PreciseSize& size);

  void admit(TallyKind kind, Amount gross);
  void unite(const Tally& tally, Amount gross);
  void fit(Params params, bool estimated);
  void put_members(const Tally& tally);

  void merge_buffer();
  void make_room(size_t incoming);
  void reshape(Params params, bool estimated);
  void trim_capacity();
  void rebuild(TallyBlock header);

  TallyBlock* block_ = nullptr;
  std::unique_ptr<TallyBlock, GiveBack> owned_;
};

// For a SlidingRows.
inline TallyAccumulator empty_like(const TallyAccumulator& other) {
  return TallyAccumulator(other.params(), other.block().kind);
}

}  // namespace hll_minhash
