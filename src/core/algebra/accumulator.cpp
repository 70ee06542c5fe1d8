#include "core/algebra/accumulator.h"

#include <tuple>

#include "core/algebra/derived_union.h"
#include "core/format/sketch_list.h"
#include "core/kernels/key_kernels.h"

namespace hll_minhash {
namespace {

// Up to this many slots, growing is cheaper than sorting out the repeats.
constexpr size_t kFewSlots = 120;

// Allocators round a small block up to a power of two, so the slots may as well fill one.
uint32_t capacity_for(size_t slots) {
  constexpr size_t kLargestRounded = 8192;
  size_t bytes = 64;
  while (bytes < sizeof(AccumulatorBlock) + slots * sizeof(Key)) {
    if (bytes == kLargestRounded) return static_cast<uint32_t>(slots);
    bytes *= 2;
  }
  return static_cast<uint32_t>((bytes - sizeof(AccumulatorBlock)) / sizeof(Key));
}

AccumulatorBlock header_for(Params params, bool estimated, size_t slots) {
  AccumulatorBlock header{};
  header.layout = AccumulatorBlock::kLayout;
  header.estimated = estimated;
  header.params = params;
  header.capacity = capacity_for(slots);
  header.ceiling = UINT64_MAX;
  return header;
}

// The size of a union of empty sketches. The defaults yield to any other, since they are what an
// aggregate over no rows has; the choice must not depend on the order.
Params among_empty(Params a, Params b) {
  const auto rank = [](Params x) { return std::tuple(x == Params(), x.p(), x.k()); };
  return rank(a) < rank(b) ? a : b;
}

// Records positions in the registers, and replaces them by the keys of those up to the ceiling.
// Returns how many those are.
size_t filter_positions(Span<uint64_t> entries, uint8_t* registers, int p, Position ceiling) {
  for (const Position position : entries) update_register(registers, p, hash_at(position));
  const Span<uint64_t> kept = entries.first(kernels::keep_at_most(entries, ceiling));
  std::transform(kept.begin(), kept.end(), kept.begin(), key_of);
  return kept.size();
}

}  // namespace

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

// The host may write the block to a file or to another process, so no byte is left undefined.
AccumulatorBlock* Accumulator::release() && {
  if (!owned_) return block_;
  std::fill(block_->slots() + block_->used, block_->slots() + block_->capacity, 0);
  return owned_.release();
}

void Accumulator::add(const Sketch& sketch) {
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
      add_exact(sketch.positions);
    } else {
      add_estimated(sketch);
    }
  }
}

void Accumulator::add(const Accumulator& other) {
  for (const Sketch& part : other.parts()) add(part);
}

Vector<Sketch> Accumulator::parts() const {
  Vector<Sketch> parts = pooled_parts();
  parts.insert(parts.begin(), plain_part());
  return parts;
}

Sketch Accumulator::finish() const {
  return block_->pooled_size == 0 ? plain_part() : unite_derived(plain_part(), pooled_parts());
}

// Reorders `recent`. An estimated set's keys are cut to the k lowest.
Vector<uint64_t> Accumulator::merged_with_settled(Span<uint64_t> recent) const {
  if (!std::is_sorted(recent.begin(), recent.end())) kernels::sort(recent);
  return lowest_in_either({block_->slots(), block_->settled},
                          recent.first(kernels::drop_repeats(recent)),
                          block_->estimated ? params().k() : SIZE_MAX);
}

// Works on copies: the block may be shared, or lie in a page of a table.
Sketch Accumulator::plain_part() const {
  Vector<uint64_t> recent =
      copy_of(block_->slots() + block_->settled, block_->slots() + block_->used);
  if (!block_->estimated) return sketch_of(merged_with_settled(recent), params());

  Sketch sketch;
  sketch.params = params();
  sketch.form = Form::kEstimated;
  sketch.registers = copy_of(block_->registers().begin(), block_->registers().end());
  const size_t screened = block_->screened - block_->settled;
  recent.resize(screened + filter_positions(Span<uint64_t>(recent).subspan(screened),
                                            sketch.registers.data(), params().p(),
                                            block_->ceiling));
  sketch.sample.keys = merged_with_settled(recent);
  keep_lowest(sketch.sample, params().k());
  return sketch;
}

Vector<Sketch> Accumulator::pooled_parts() const {
  return block_->pooled_size == 0 ? Vector<Sketch>() : decode_list(block_->pooled());
}

void Accumulator::add_exact(Span<const Position> positions) {
  if (!block_->estimated) make_room(positions.size());
  if (block_->estimated) {
    for (const Position position : positions) add(hash_at(position));
  } else {
    append(positions);
  }
}

// The operand has k keys under its threshold, or this accumulator has: no higher one is needed.
void Accumulator::add_estimated(const Sketch& sketch) {
  if (!block_->estimated) {
    const Vector<Position> positions = copy_of(block_->slots(), block_->slots() + block_->used);
    restart_from(fold(sketch, params()));
    add_exact(positions);
    return;
  }
  merge_registers(block_->registers(), sketch.registers);
  block_->ceiling = std::min(block_->ceiling, last_position_of(sketch.sample.threshold));
  const KeySpan wanted = keys_up_to(sketch.sample.keys, ceiling());
  const KeySpan keys = wanted.first(std::min<size_t>(wanted.size(), params().k()));
  make_room(keys.size());
  // Merging a long run at once is cheaper than sorting it later, and lowers the ceiling sooner.
  const bool merge_now = block_->settled == block_->used && keys.size() > params().k() / 6;
  append(keys);
  if (merge_now) merge_buffer();
}

void Accumulator::add_derived(const Sketch& sketch) {
  Vector<Sketch> pooled = pooled_parts();
  pooled.push_back(sketch);
  move_to(*block_, encode_list(pool_derived(std::move(pooled))));
}

// Takes entries that need no screening, after make_room().
void Accumulator::append(Span<const uint64_t> entries) {
  std::copy(entries.begin(), entries.end(), block_->slots() + block_->used);
  block_->used += static_cast<uint32_t>(entries.size());
  block_->screened = block_->used;
}

// Leaves at least a third of the slots free, so that each sort is paid for by as many new entries.
void Accumulator::make_room(size_t incoming) {
  filter_buffer();
  const size_t wanted = block_->estimated ? std::max<size_t>(incoming, kFewSlots) : incoming;
  if (wanted <= block_->capacity - block_->used) return;
  const bool few = block_->capacity < kFewSlots;
  if (!few) merge_buffer();

  const size_t used = block_->used;
  if (std::max(wanted, used / 2) <= block_->capacity - used) return;
  AccumulatorBlock header = *block_;
  header.capacity = capacity_for(used + std::max(wanted, few ? 3 * used + 8 : used));
  move_to(header, block_->pooled());
}

void Accumulator::filter_buffer() {
  if (block_->estimated) {
    const Span<uint64_t> waiting(block_->slots() + block_->screened,
                                 block_->used - block_->screened);
    block_->used =
        block_->screened + static_cast<uint32_t>(filter_positions(
                               waiting, block_->registers().data(), params().p(), block_->ceiling));
  }
  block_->screened = block_->used;
}

void Accumulator::merge_buffer() {
  host().poll();
  filter_buffer();
  if (block_->settled == block_->used) return;
  Sample sample{ceiling(), merged_with_settled({block_->slots() + block_->settled,
                                                block_->used - block_->settled})};
  if (block_->estimated) {
    keep_lowest(sample, params().k());
    block_->ceiling = std::min(block_->ceiling, last_position_of(sample.threshold));
  } else if (sample.keys.size() > params().exact_limit()) {
    restart_from(sketch_of(std::move(sample.keys), params()));
    return;
  }
  block_->used = 0;
  append(sample.keys);
  block_->settled = block_->used;
}

void Accumulator::move_to(const AccumulatorBlock& header, ByteSpan pooled) {
  rebuild(header, {block_->slots(), block_->used}, block_->registers(), pooled);
}

// Replaces all but the pooled derived sketches.
void Accumulator::restart_from(const Sketch& plain) {
  const bool estimated = plain.form == Form::kEstimated;
  const Span<const uint64_t> slots = estimated ? plain.sample.keys : plain.positions;
  AccumulatorBlock header = header_for(plain.params, estimated, 2 * slots.size());
  header.settled = header.screened = static_cast<uint32_t>(slots.size());
  header.ceiling = last_position_of(plain.sample.threshold);
  rebuild(header, slots, plain.registers, block_->pooled());
}

// The sources may lie in the current block, which is freed last.
void Accumulator::rebuild(AccumulatorBlock header, Span<const uint64_t> slots, ByteSpan registers,
                          ByteSpan pooled) {
  header.used = static_cast<uint32_t>(slots.size());
  header.pooled_size = pooled.size();
  auto* block = new (host().allocate(header.size())) AccumulatorBlock(header);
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
