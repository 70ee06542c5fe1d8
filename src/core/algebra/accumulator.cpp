#include "core/algebra/accumulator.h"

#include "core/algebra/common_params.h"
#include "core/algebra/derived_union.h"
#include "core/format/sketch_list.h"
#include "core/kernels/key_kernels.h"
#include "core/sketch/sorting.h"

namespace hll_minhash {
namespace {

// Up to this many slots, growing is cheaper than sorting out the repeats.
constexpr size_t kFewSlots = 120;

// A memory context rounds a block of up to 8 KB to a power of two, and keeps it when it is freed.
// So a small block fills one of these sizes, which add up to little once they are outgrown.
constexpr std::array<size_t, 4> kSmallBlocks{64, 256, 1024, 2048};
constexpr size_t kLeastLargeBlock = 8192 + sizeof(Key);

// A longer buffer would be merged less often. At the defaults, both forms take 96 KB with these.
size_t most_slots(Params params, bool estimated) {
  const size_t kept = estimated ? params.k() : params.exact_limit();
  return kept + std::max(kept / (estimated ? 4 : 2), 2 * kFewSlots);
}

uint32_t capacity_for(size_t slots, const AccumulatorBlock& header) {
  const size_t needed = sizeof(header) + slots * sizeof(Key);
  const auto* small = std::lower_bound(kSmallBlocks.begin(), kSmallBlocks.end(), needed);
  const size_t bytes = small != kSmallBlocks.end() ? *small : std::max(needed, kLeastLargeBlock);
  return static_cast<uint32_t>(std::min((bytes - sizeof(header)) / sizeof(Key),
                                        most_slots(header.params, header.estimated)));
}

AccumulatorBlock header_for(Params params, bool estimated, size_t slots) {
  AccumulatorBlock header{};
  header.layout = AccumulatorBlock::kLayout;
  header.estimated = estimated;
  header.params = params;
  header.capacity = capacity_for(slots, header);
  header.last_position = UINT64_MAX;
  return header;
}

// Where operands share their members, most new keys have been merged already, and dropping those is
// far cheaper than sorting them. A few probes tell whether it is so. Returns the number left.
size_t drop_if_mostly_known(Span<Key> keys, KeySpan known) {
  constexpr size_t kProbes = 16;
  size_t found = 0;
  for (size_t probe = 0; probe < kProbes && !keys.empty(); ++probe) {
    const Key key = keys[probe * keys.size() / kProbes];
    found += static_cast<size_t>(std::binary_search(known.begin(), known.end(), key));
  }
  return 2 * found > kProbes ? kernels::drop_known(keys, known) : keys.size();
}

// Records positions in the registers, and replaces them by the keys of those up to `last`.
// Returns how many those are.
size_t filter_positions(Span<uint64_t> entries, uint8_t* registers, int p, Position last) {
  for (const Position position : entries) update_register(registers, p, hash_at(position));
  const Span<uint64_t> kept = entries.first(kernels::keep_at_most(entries, last));
  std::transform(kept.begin(), kept.end(), kept.begin(), key_of);
  return kept.size();
}

}  // namespace

AccumulatorBlock* AccumulatorBlock::copy_to(void* memory) const {
  const auto* from = reinterpret_cast<const uint8_t*>(this);
  auto* to = static_cast<uint8_t*>(memory);
  const auto end_of = [](size_t slots) { return sizeof(AccumulatorBlock) + slots * sizeof(Key); };
  std::copy(from, from + end_of(used), to);
  std::copy(from + end_of(capacity), from + size(), to + end_of(capacity));
  return static_cast<AccumulatorBlock*>(memory);
}

Accumulator::Accumulator(Params params) { rebuild(header_for(params, false, 1), {}, {}, {}); }

Accumulator Accumulator::borrow(void* block, size_t size) {
  auto* header = static_cast<AccumulatorBlock*>(block);
  if (size < sizeof(AccumulatorBlock) || header->layout != AccumulatorBlock::kLayout ||
      header->size() != size) {
    throw Error(Fault::kInvalidBytes, "aggregate state has an unknown layout")
        .with_hint("States are not for storage. Store the finished sketch.");
  }
  return Accumulator(header);
}

void Accumulator::add(Span<const Hash> hashes) {
  while (!hashes.empty()) {
    const Span<uint64_t> slots = take_slots(hashes.size());
    std::transform(hashes.begin(), hashes.begin() + slots.size(), slots.begin(),
                   [](Hash hash) { return position_of(hash); });
    hashes = hashes.subspan(slots.size());
  }
}

void Accumulator::add_positions(Span<const Position> positions) {
  while (!positions.empty()) {
    const Span<uint64_t> slots = take_slots(positions.size());
    std::copy_n(positions.begin(), slots.size(), slots.begin());
    positions = positions.subspan(slots.size());
  }
}

void Accumulator::add(const Sketch& sketch) {
  block_->operand_sizes.add(OperandSizes(sketch));
  if (sketch.form == Form::kDerived) {
    add_derived(sketch);
  } else if (sketch.is_empty()) {
    if (is_empty()) block_->params = among_empty(params(), sketch.params);
  } else if (is_empty()) {
    restart_from(sketch);
  } else {
    const Params common = smallest(params(), sketch.params);
    if (common != params()) restart_from(fold(plain_part(), common));
    if (sketch.form == Form::kExact) {
      add_positions(sketch.positions);
    } else {
      add_estimated(sketch);
    }
  }
}

void Accumulator::add(const Vector<Sketch>& other_parts, OperandSizes other_sizes) {
  OperandSizes sizes = operand_sizes();
  sizes.add(other_sizes);
  for (const Sketch& part : other_parts) {
    host().poll();
    add(part);
  }
  block_->operand_sizes = sizes;
}

Vector<Sketch> Accumulator::parts() const {
  Vector<Sketch> parts = pooled_parts();
  parts.insert(parts.begin(), plain_part());
  return parts;
}

Sketch Accumulator::finish(Vector<Hash> more) const {
  if (block_->pooled_size == 0) return plain_part(std::move(more));
  return unite_derived(plain_part(std::move(more)), DerivedPool::from_parts(pooled_parts()));
}

// An estimated set's keys are cut to the k lowest.
Vector<uint64_t> Accumulator::merged_with(Span<const uint64_t> ascending) const {
  return lowest_in_either({block_->slots(), block_->merged}, ascending,
                          block_->estimated ? params().k() : SIZE_MAX);
}

// Works on copies: the block may be shared, or lie in a page of a table.
Sketch Accumulator::plain_part(Vector<Hash> more) const {
  const auto append = [this](Vector<uint64_t>& entries, uint32_t begin, uint32_t end) {
    entries.resize(entries.size() + end - begin);
    std::copy_backward(block_->slots() + begin, block_->slots() + end, entries.end());
  };
  Vector<uint64_t> buffer = std::move(more);
  std::transform(buffer.begin(), buffer.end(), buffer.begin(), position_of);
  if (!block_->estimated) {
    append(buffer, block_->merged, block_->used);
    buffer.resize(sort_distinct(buffer).size());
    return sketch_of(block_->merged == 0 ? std::move(buffer) : merged_with(buffer), params());
  }

  Sketch sketch;
  sketch.params = params();
  sketch.form = Form::kEstimated;
  sketch.registers = copy_of(block_->registers().begin(), block_->registers().end());
  append(buffer, block_->filtered, block_->used);
  buffer.resize(
      filter_positions(buffer, sketch.registers.data(), params().p(), block_->last_position));
  append(buffer, block_->merged, block_->filtered);
  if (buffer.size() > params().k() / 4) {
    buffer.resize(drop_if_mostly_known(buffer, {block_->slots(), block_->merged}));
  }
  sketch.sample.keys = merged_with(sort_distinct(buffer));
  keep_lowest(sketch.sample, params().k());
  return sketch;
}

Vector<Sketch> Accumulator::pooled_parts() const {
  return block_->pooled_size == 0 ? Vector<Sketch>() : decode_list(block_->pooled());
}

// Slots for the caller to fill with positions: at least one, and at most those wanted.
Span<uint64_t> Accumulator::take_slots(size_t wanted) {
  const bool batch_is_due = block_->used - block_->filtered >= AccumulatorBlock::kBatch;
  if (batch_is_due || wanted > free_slots()) make_room(block_->estimated ? 1 : wanted);
  const Span<uint64_t> slots(block_->slots() + block_->used, std::min(wanted, free_slots()));
  block_->used += static_cast<uint32_t>(slots.size());
  return slots;
}

// The operand has k keys under its threshold, or this accumulator has: no higher one is needed.
void Accumulator::add_estimated(const Sketch& sketch) {
  if (!block_->estimated) {
    const Vector<Position> positions = copy_of(block_->slots(), block_->slots() + block_->used);
    restart_from(fold(sketch, params()));
    add_positions(positions);
    return;
  }
  merge_registers(block_->registers(), sketch.registers);
  block_->last_position =
      std::min(block_->last_position, last_position_of(sketch.sample.threshold));
  const KeySpan wanted = keys_up_to(sketch.sample.keys, threshold());
  const KeySpan keys = wanted.first(std::min<size_t>(wanted.size(), params().k()));

  // Merging a long run at once is cheaper than sorting it later, and lowers the threshold sooner.
  if (keys.size() > params().k() / 4) {
    flush();
    merge_in(keys);
    return;
  }
  // A union of many sketches does little else than merge, so it is worth a buffer of k slots.
  if (keys.size() > free_slots()) grow_to(2 * block_->merged);
  if (keys.size() > free_slots()) thin_buffer();
  make_room(keys.size());
  std::copy(keys.begin(), keys.end(), block_->slots() + block_->used);
  block_->filtered = block_->used += static_cast<uint32_t>(keys.size());
}

void Accumulator::add_derived(const Sketch& sketch) {
  DerivedPool pool = DerivedPool::from_parts(pooled_parts());
  pool.add(sketch);
  rebuild(*block_, {block_->slots(), block_->used}, block_->registers(), encode_list(pool.parts()));
}

// Frees `incoming` slots, or all that a block of the largest capacity has to spare. Below that
// capacity it also frees a third of them, so that each merge is paid for by many new entries.
void Accumulator::make_room(size_t incoming) {
  filter_buffer();
  const size_t wanted = block_->estimated ? std::max(incoming, kFewSlots) : incoming;
  if (wanted <= free_slots()) return;
  if (block_->capacity >= kFewSlots) flush();
  const size_t used = block_->used;
  if (std::max(wanted, used / 2) > free_slots()) {
    grow_to(capacity_for(used + std::max(wanted, used), *block_));
  }
}

// Dropping the keys that have been merged already often leaves too few to be worth a flush.
void Accumulator::thin_buffer() {
  filter_buffer();
  const size_t left = drop_if_mostly_known(block_->buffer(), {block_->slots(), block_->merged});
  block_->filtered = block_->used = block_->merged + static_cast<uint32_t>(left);
  if (left > params().k() / 4) flush();
}

void Accumulator::grow_to(uint32_t capacity) {
  if (capacity <= block_->capacity) return;
  AccumulatorBlock header = *block_;
  header.capacity = capacity;
  rebuild(header, {block_->slots(), block_->used}, block_->registers(), block_->pooled());
}

void Accumulator::filter_buffer() {
  if (block_->estimated && block_->filtered != block_->used) {
    const Span<uint64_t> waiting(block_->slots() + block_->filtered,
                                 block_->used - block_->filtered);
    block_->used = block_->filtered +
                   static_cast<uint32_t>(filter_positions(waiting, block_->registers().data(),
                                                          params().p(), block_->last_position));
  }
  block_->filtered = block_->used;
}

void Accumulator::flush() {
  host().poll();
  filter_buffer();
  if (!block_->buffer().empty()) merge_in(sort_distinct(block_->buffer()));
}

// Empties the buffer, so that must be empty already or be what is merged in.
void Accumulator::merge_in(Span<const uint64_t> ascending) {
  Sample sample{threshold(), merged_with(ascending)};
  if (block_->estimated) {
    keep_lowest(sample, params().k());
    block_->last_position = std::min(block_->last_position, last_position_of(sample.threshold));
  } else if (sample.keys.size() > params().exact_limit()) {
    restart_from(sketch_of(std::move(sample.keys), params()));
    return;
  }
  if (sample.keys.size() > block_->capacity) grow_to(capacity_for(2 * sample.keys.size(), *block_));
  std::copy(sample.keys.begin(), sample.keys.end(), block_->slots());
  block_->merged = block_->filtered = block_->used = static_cast<uint32_t>(sample.keys.size());
}

// Replaces the set of the operands that are not derived.
void Accumulator::restart_from(const Sketch& plain) {
  const bool estimated = plain.form == Form::kEstimated;
  const Span<const uint64_t> slots = estimated ? plain.sample.keys : plain.positions;
  AccumulatorBlock header = header_for(plain.params, estimated, 2 * slots.size());
  header.merged = header.filtered = static_cast<uint32_t>(slots.size());
  header.operand_sizes = operand_sizes();
  header.last_position = last_position_of(plain.sample.threshold);
  rebuild(header, slots, plain.registers, block_->pooled());
}

// The sources may lie in the current block, which is freed last.
void Accumulator::rebuild(AccumulatorBlock header, Span<const uint64_t> slots, ByteSpan registers,
                          ByteSpan pooled) {
  header.used = static_cast<uint32_t>(slots.size());
  header.pooled_size = static_cast<uint32_t>(pooled.size());
  auto* block = new (host().borrow(header.size())) AccumulatorBlock(header);
  std::copy(slots.begin(), slots.end(), block->slots());
  std::copy(registers.begin(), registers.end(), block->registers().data());
  std::copy(pooled.begin(), pooled.end(), block->pooled().data());
  block_ = block;
  owned_.reset(block);
}

Sketch with_hash(const Sketch& sketch, Hash hash) {
  Accumulator accumulator(sketch.params);
  accumulator.add(sketch);
  accumulator.add(hash);
  return accumulator.finish();
}

}  // namespace hll_minhash
