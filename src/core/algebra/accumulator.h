// The working form of a sketch: it takes hashes and other sketches in any order, and gives the same
// result for the same set. Every build and every union goes through it.
#pragma once

#include <cstdint>
#include <memory>

#include "core/algebra/operand_sizes.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// An accumulator's memory: one flat block without pointers, which a host may copy byte by byte.
//
//   this header | slots | registers, once estimated | pooled derived sketches, encoded
//   slots:  0 .. merged .. filtered .. used .. capacity
//
// The merged slots are ascending and distinct, and the rest are a buffer. A new hash is only
// appended to it, as a position. The other work is done in batches, whose cache misses overlap.
// Filtering, once the set is estimated, updates the registers and keeps only the keys under the
// threshold. Merging sorts the buffer in, when the slots run out.
struct AccumulatorBlock {
  static constexpr uint8_t kLayout = 2;     // changes whenever this struct or its meaning does
  static constexpr uint32_t kBatch = 2048;  // enough to share the cost of fetching the registers

  uint32_t host_word;  // the host's own; PostgreSQL keeps the block's length here
  uint8_t layout;
  bool estimated;
  uint16_t last_bits;  // of the last hash: they spare nearly every row a read of the last slot
  Params params;
  uint32_t merged;
  uint32_t filtered;
  uint32_t used;
  uint32_t capacity;
  uint32_t pooled_size;
  OperandSizes operand_sizes;
  Position last_position;  // no higher position can enter the sample

  [[nodiscard]] size_t register_count() const { return estimated ? params.register_count() : 0; }
  [[nodiscard]] size_t size() const {
    return sizeof(*this) + size_t{capacity} * sizeof(Key) + register_count() + pooled_size;
  }

  uint64_t* slots() { return reinterpret_cast<uint64_t*>(this + 1); }
  Span<uint8_t> registers() {
    return {reinterpret_cast<uint8_t*>(slots() + capacity), register_count()};
  }
  Span<uint8_t> pooled() { return {registers().end(), pooled_size}; }
  Span<uint64_t> buffer() { return {slots() + merged, used - merged}; }

  // The copy takes size() bytes. Its free slots are left untouched until they are cleared.
  AccumulatorBlock* copy_to(void* memory) const;
  void clear_free_slots() { std::fill(slots() + used, slots() + capacity, 0); }

  // The path of nearly every row. If it fails, a batch is due: use Accumulator::add.
  [[nodiscard]] bool try_add(Hash hash) noexcept {
    const uint32_t waiting = used - filtered;
    const auto bits = static_cast<uint16_t>(hash >> 32);
    if (bits == last_bits && waiting != 0 && slots()[used - 1] == position_of(hash)) return true;
    if (waiting >= kBatch || used == capacity) return false;
    last_bits = bits;
    slots()[used++] = position_of(hash);
    return true;
  }
};

// The memory of a full sketch.
constexpr size_t most_bytes_at(Params params) {
  return sizeof(Sketch) + params.register_count() + params.k() * sizeof(Key);
}

class Accumulator {
 public:
  struct Snapshot {
    Vector<Sketch> parts;  // as parts()
    OperandSizes operand_sizes;
  };

  explicit Accumulator(Params params = {});

  // Works in a block of `size` bytes that the caller keeps. When it needs more room it moves to a
  // block of its own, and leaves the caller's valid.
  static Accumulator borrow(void* block, size_t size);

  void add(Hash hash) {
    while (!block_->try_add(hash)) make_room(1);
  }
  void add(Span<const Hash> hashes);
  void add_positions(Span<const Position> positions);

  // Unites, at the smallest p and the smallest k of the operands that are not empty.
  void add(const Sketch& sketch);
  void add(const Accumulator& other) { add(other.parts(), other.operand_sizes()); }
  void add(const Snapshot& other) { add(other.parts, other.operand_sizes); }
  void add(const Vector<Sketch>& other_parts, OperandSizes other_sizes);

  // Does the work that has been put off. It changes no result, but makes reading one cheaper.
  void flush();

  [[nodiscard]] const AccumulatorBlock& block() const { return *block_; }

  [[nodiscard]] Params params() const { return block_->params; }

  [[nodiscard]] OperandSizes operand_sizes() const { return block_->operand_sizes; }

  // An estimated operand's keys above this one cannot matter, and need not be read.
  [[nodiscard]] Key threshold() const { return key_of(block_->last_position); }

  // Sketches whose union is this one's: that of all operands that are not derived, then a few
  // derived ones.
  [[nodiscard]] Vector<Sketch> parts() const;

  // For a UnionQueue.
  [[nodiscard]] Snapshot snapshot() const { return {parts(), operand_sizes()}; }
  [[nodiscard]] static Accumulator emptied() { return Accumulator(); }
  [[nodiscard]] static size_t most_bytes(const Sketch& row) { return most_bytes_at(row.params); }

  // The sketch of all that was added, and of some more hashes, which are not kept.
  [[nodiscard]] Sketch finish(Vector<Hash> more = {}) const;

 private:
  struct GiveBack {
    void operator()(AccumulatorBlock* block) const noexcept {
      host().give_back(block, block->size());
    }
  };

  explicit Accumulator(AccumulatorBlock* borrowed) : block_(borrowed) {}

  [[nodiscard]] bool is_empty() const { return !block_->estimated && block_->used == 0; }
  [[nodiscard]] size_t free_slots() const { return block_->capacity - block_->used; }
  [[nodiscard]] Vector<uint64_t> merged_with(Span<const uint64_t> ascending) const;
  [[nodiscard]] Sketch plain_part(Vector<Hash> more = {}) const;
  [[nodiscard]] Vector<Sketch> pooled_parts() const;

  Span<uint64_t> take_slots(size_t wanted);
  void add_estimated(const Sketch& sketch);
  void add_derived(const Sketch& sketch);

  void make_room(size_t incoming);
  void grow_to(uint32_t capacity);
  void filter_buffer();
  void thin_buffer();
  void merge_in(Span<const uint64_t> ascending);
  void restart_from(const Sketch& plain);
  void rebuild(AccumulatorBlock header, Span<const uint64_t> slots, ByteSpan registers,
               ByteSpan pooled);

  AccumulatorBlock* block_ = nullptr;
  std::unique_ptr<AccumulatorBlock, GiveBack> owned_;
};

// The sketch with one more hash, at the same p and k.
Sketch with_hash(const Sketch& sketch, Hash hash);

}  // namespace hll_minhash
