#include "core/tally/tally_accumulator.h"

#include <array>

#include "core/algebra/common_params.h"

namespace hll_minhash {
namespace {

// A memory context rounds a block of up to 8 KB to a power of two, and keeps it when it is freed.
// With narrow slots these capacities fill 128, 512, 2,048 and 4,096 bytes, and the last is well
// past that limit. Each block is twice the size of a sketch's for as many values.
constexpr std::array<size_t, 5> kSmallCapacities{3, 27, 123, 251, 1020};
static_assert(sizeof(TallyBlock) + kSmallCapacities[0] * sizeof(NarrowSlot) == 128);

// Up to this many slots, growing is cheaper than sorting out the repeats.
constexpr size_t kFewSlots = 120;

// A longer buffer would be merged less often. These keep a block within three times a sketch's.
uint32_t capacity_for(size_t slots, const TallyBlock& header) {
  const size_t kept = header.estimated ? header.params.k() : header.params.exact_limit();
  const size_t most = kept + std::max(kept / (header.wide ? 4 : 2), 2 * kFewSlots);
  const auto* small = std::lower_bound(kSmallCapacities.begin(), kSmallCapacities.end(), slots);
  return static_cast<uint32_t>(std::min(small != kSmallCapacities.end() ? *small : slots, most));
}

TallyBlock empty_header(Params params, TallyKind kind) {
  TallyBlock header{};
  header.layout = TallyBlock::kLayout;
  header.kind = kind;
  header.params = params;
  header.capacity = capacity_for(1, header);
  header.last_position = UINT64_MAX;
  return header;
}

// Unlike the object itself, these have no padding, which would be undefined.
Bytes bytes_of(const PreciseSize& size) {
  ByteWriter out(sizeof(size));
  size.write(out);
  return out.finish();
}

}  // namespace

TallyAccumulator::TallyAccumulator(Params params, TallyKind kind) {
  rebuild(empty_header(params, kind));
}

TallyAccumulator::TallyAccumulator(const PreciseSize& size) {
  TallyBlock header = empty_header(size.working(), TallyKind::kSum);
  header.precise_bytes = static_cast<uint32_t>(bytes_of(size).size());
  rebuild(header);
  set_precise_size(size);
}

TallyAccumulator::TallyAccumulator(const TallyAccumulator& other) : block_(other.block_) {
  rebuild(*block_);
}

TallyAccumulator TallyAccumulator::borrow(void* block, size_t size) {
  auto* header = static_cast<TallyBlock*>(block);
  if (size < sizeof(TallyBlock) || header->layout != TallyBlock::kLayout ||
      header->size() != size) {
    throw Error(Fault::kInvalidBytes, "aggregate state has an unknown layout")
        .with_hint("States are not for storage. Store the finished tally.");
  }
  return TallyAccumulator(header);
}

void TallyAccumulator::add(TallyKind kind, TallyRow row) {
  if (block_->try_add(kind, row.hash, row.amount)) return;
  admit(kind, magnitude_of(row.amount));
  if (kind == TallyKind::kSum) block_->total += row.amount;
  if (free_slots() == 0) make_room(1);
  block_->put(position_of(row.hash), row.amount);
}

void TallyAccumulator::add(Span<const TallyRow> rows) {
  for (const TallyRow& row : rows) add(row);
}

void TallyAccumulator::add(const Tally& tally) {
  if (std::optional<PreciseSize> size = precise_size()) {
    size->add(tally.members.params, tally.members.form, tally.members.is_empty());
    set_precise_size(*size);
  } else {
    block_->operand_sizes.add(OperandSizes(tally.members));
  }
  unite(tally, gross_of(tally));
}

void TallyAccumulator::add(const Snapshot& other) {
  std::optional<PreciseSize> size = precise_size();
  if (size.has_value() != other.precise_size.has_value()) {
    throw Error(Fault::kInvalidParameter, "cannot combine the states of different aggregates");
  }
  if (size) {
    size->add(*other.precise_size);
    set_precise_size(*size);
  }
  block_->operand_sizes.add(other.operand_sizes);
  unite(other.tally, other.gross);
}

void TallyAccumulator::flush() {
  merge_buffer();
  if (!is_too_large_to_be_exact()) return;
  reshape(params(), true);
  merge_buffer();
  trim_capacity();
}

void TallyAccumulator::merge_buffer() {
  host().poll();
  TallyBlock& block = *block_;
  if (block.estimated) block.update_pending_register();
  block.with_slots([&](auto* slots) {
    size_t count = merge_slots({slots, block.used}, block.merged, block.kind);
    if (block.estimated) {
      const Key threshold = key_of(block.last_position);
      const auto is_sampled = [&](const auto& slot) { return slot.number <= threshold; };
      count = std::partition_point(slots, slots + count, is_sampled) - slots;
      if (count >= block.params.k()) {
        count = block.params.k();
        block.last_position = last_position_of(count == 0 ? 0 : slots[count - 1].number);
      }
    }
    block.merged = block.used = static_cast<uint32_t>(count);
  });
}

TallyBlock* TallyAccumulator::release() && {
  if (!owned_) return block_;
  std::fill(block_->at(block_->used), block_->at(block_->capacity), 0);
  return owned_.release();
}

std::optional<PreciseSize> TallyAccumulator::precise_size() const {
  if (block_->precise_bytes == 0) return std::nullopt;
  ByteReader in({block_->registers().end(), block_->precise_bytes}, "aggregate state");
  return PreciseSize::read(in);
}

void TallyAccumulator::set_precise_size(const PreciseSize& size) {
  const Bytes bytes = bytes_of(size);
  std::copy(bytes.begin(), bytes.end(), block_->registers().end());
}

// A precise union keeps the p and the exact values that later rows may call for. Only its k is set
// now, so that the tally is a valid one.
TallyAccumulator::Snapshot TallyAccumulator::snapshot() const {
  Snapshot state{working_tally(), block_->gross, precise_size(), operand_sizes()};
  const Sketch& members = state.tally.members;
  if (state.precise_size && members.form == Form::kEstimated) {
    const Params params(members.params.p(), state.precise_size->of_estimated(members.sample).k());
    state.tally = fold(std::move(state.tally), params);
  }
  return state;
}

TallyAccumulator TallyAccumulator::emptied() const {
  const std::optional<PreciseSize> size = precise_size();
  return size ? TallyAccumulator(PreciseSize(size->max_k())) : TallyAccumulator();
}

size_t TallyAccumulator::most_bytes(const Tally& row) const {
  const Params params = block_->precise_bytes != 0 ? this->params() : row.members.params;
  return sizeof(Snapshot) + params.register_count() +
         params.exact_limit() * (sizeof(Key) + sizeof(Amount));
}

Tally TallyAccumulator::finish(const Vector<TallyRow>& more) const {
  TallyAccumulator with_more(*this);
  with_more.add(more);
  with_more.flush();
  return with_more.finish();
}

Tally TallyAccumulator::finish() const {
  Tally tally = working_tally();
  const std::optional<PreciseSize> size = precise_size();
  if (!size) return tally;
  const Params params = tally.members.form == Form::kExact
                            ? size->of_exact()
                            : size->of_estimated(tally.members.sample);
  return fold(std::move(tally), params);
}

// Merges in a copy: the block may be shared, or lie in a page of a table.
Tally TallyAccumulator::working_tally() const {
  std::optional<TallyAccumulator> copy;
  const bool is_settled =
      block_->merged == block_->used && block_->pending == 0 && !is_too_large_to_be_exact();
  if (!is_settled) copy.emplace(*this).flush();
  TallyBlock& block = is_settled ? *block_ : *copy->block_;

  Tally tally;
  if (!block.is_empty()) tally.kind = block.kind;
  tally.total = block.total;
  Sketch& members = tally.members;
  members.params = block.params;
  members.form = block.estimated ? Form::kEstimated : Form::kExact;
  members.registers = copy_of(block.registers().begin(), block.registers().end());
  members.sample.threshold = key_of(block.last_position);

  Vector<uint64_t>& numbers = block.estimated ? members.sample.keys : members.positions;
  numbers.resize(block.used);
  tally.amounts.resize(block.used);
  block.with_slots([&](const auto* slots) {
    for (size_t i = 0; i < numbers.size(); ++i) {
      numbers[i] = slots[i].number;
      tally.amounts[i] = Amount::of_millionths(slots[i].millionths);
    }
  });
  return tally;
}

// Makes the block ready for amounts of this kind and this gross.
void TallyAccumulator::admit(TallyKind kind, Amount gross) {
  if (kind != block_->kind && !block_->is_empty()) {
    throw Error(Fault::kInvalidParameter, "cannot unite a tally of %s with a tally of %s",
                plural_of(std::min(kind, block_->kind)), plural_of(std::max(kind, block_->kind)))
        .with_hint(
            "Keep each kind in a column of its own. hll_minhash_tally_info() shows the kind.");
  }
  const Amount grown = grown_gross(kind, block_->gross, gross);
  if (grown >= kAmountLimit) {
    throw Error(Fault::kOutOfRange, "amounts add up to 10^%d or more, without their signs",
                kAmountDigits)
        .with_hint("Give the amounts in a larger unit.");
  }
  if (!block_->can_hold(grown)) {
    flush();
    TallyBlock header = *block_;
    header.wide = true;
    header.capacity = capacity_for(header.capacity, header);
    rebuild(header);
  }
  block_->kind = kind;
  block_->gross = grown;
}

void TallyAccumulator::unite(const Tally& tally, Amount gross) {
  const Sketch& members = tally.members;
  const bool is_precise = block_->precise_bytes != 0;
  if (members.is_empty() && !is_precise) {
    if (block_->is_empty()) block_->params = among_empty(params(), members.params);
    return;
  }
  if (!members.is_empty()) admit(tally.kind, gross);
  block_->total += tally.total;

  const bool estimated = members.form == Form::kEstimated;
  if (is_precise) {
    const Params working = smallest(params(), precise_size()->working());
    fit({estimated ? std::min(working.p(), members.params.p()) : working.p(), working.k()},
        estimated);
  } else {
    fit(block_->is_empty() ? members.params : smallest(params(), members.params), estimated);
  }
  put_members(tally);
}

// Changes the size, which only an empty tally can raise, and makes the tally estimated if asked to.
void TallyAccumulator::fit(Params params, bool estimated) {
  estimated = estimated || block_->estimated;
  if (params == block_->params && estimated == block_->estimated) return;
  reshape(params, estimated);
  flush();
  trim_capacity();
}

// Folds the registers, or makes them and turns positions into keys. It drops no slot.
void TallyAccumulator::reshape(Params params, bool estimated) {
  const bool was_estimated = block_->estimated;
  if (was_estimated) block_->update_pending_register();
  TallyBlock header = *block_;
  header.params = params;
  header.estimated = estimated;
  rebuild(header);

  TallyBlock& block = *block_;
  if (estimated && !was_estimated) {
    const uint32_t count = std::exchange(block.used, 0);
    const uint32_t ascending = block.merged;
    block.with_slots([&](const auto* slots) {
      for (uint32_t i = 0; i < count; ++i) {
        block.put(slots[i].number, Amount::of_millionths(slots[i].millionths));
        if (i < ascending) block.merged = block.used;
      }
    });
  }
}

// The buffer must be empty.
void TallyAccumulator::trim_capacity() {
  TallyBlock header = *block_;
  header.capacity = capacity_for(header.capacity, header);
  if (header.capacity != block_->capacity) rebuild(header);
}

// An estimated tally has every key up to its threshold, so no higher one can enter the union.
void TallyAccumulator::put_members(const Tally& tally) {
  const bool has_keys = tally.members.form == Form::kEstimated;
  Span<const uint64_t> numbers = tally.sampled();
  if (has_keys) {
    merge_registers(block_->registers(), tally.members.registers);
    const Position last = last_position_of(tally.members.sample.threshold);
    block_->last_position = std::min(block_->last_position, last);
  }
  for (size_t done = 0;;) {
    if (has_keys) numbers = keys_up_to(numbers, key_of(block_->last_position));
    if (done >= numbers.size()) return;
    if (free_slots() == 0) {
      make_room(numbers.size() - done);
      continue;
    }
    for (const size_t end = std::min(numbers.size(), done + free_slots()); done < end; ++done) {
      if (has_keys) {
        block_->put_number(numbers[done], tally.amounts[done], true);
      } else {
        block_->put(numbers[done], tally.amounts[done]);
      }
    }
  }
}

// Frees `incoming` slots, or all that a block of the largest capacity has to spare. Below that
// capacity it also frees a third of them, so that each merge is paid for by many new entries.
void TallyAccumulator::make_room(size_t incoming) {
  if (block_->capacity >= kFewSlots) flush();
  const size_t used = block_->used;
  if (std::max(incoming, used / 2) <= free_slots()) return;
  TallyBlock header = *block_;
  header.capacity = capacity_for(used + std::max(incoming, used), header);
  if (header.capacity > block_->capacity) rebuild(header);
}

// Moves to a block with this header, which may differ in all that decides the layout. Slots can
// only widen, and registers only fold.
void TallyAccumulator::rebuild(TallyBlock header) {
  auto* block = new (host().borrow(header.size())) TallyBlock(header);
  std::unique_ptr<TallyBlock, GiveBack> owned(block);
  std::fill(block->registers().begin(), block->registers().end(), 0);
  if (TallyBlock* old = block_) {
    if (old->wide == block->wide) {
      std::copy(old->at(0), old->at(old->used), block->at(0));
    } else {
      const auto* narrow = reinterpret_cast<const NarrowSlot*>(old->at(0));
      std::transform(narrow, narrow + old->used, reinterpret_cast<WideSlot*>(block->at(0)),
                     [](NarrowSlot slot) {
                       return WideSlot{slot.number, slot.millionths};
                     });
    }
    if (old->estimated) merge_registers(block->registers(), old->registers());
    std::copy_n(old->registers().end(), old->precise_bytes, block->registers().end());
  }
  block_ = block;
  owned_ = std::move(owned);
}

}  // namespace hll_minhash
