#include "core/algebra/precise_union.h"

#include <utility>

#include "core/algebra/accumulator.h"
#include "core/format/format.h"
#include "core/format/magic.h"
#include "core/format/sketch_list.h"
#include "core/kernels/key_kernels.h"

namespace hll_minhash {
namespace {

constexpr uint8_t kMagic = 'P';
constexpr const char* kSubject = "aggregate state";

void add_sample(PagedUnion& keys, const Sample& sample) {
  keys.lower_threshold(sample.threshold);
  keys.add(sample.keys);
}

Sample sample_of(const PagedUnion& keys, uint32_t max_k) {
  Sample sample{keys.threshold(), keys.numbers()};
  keep_lowest(sample, max_k);
  return sample;
}

PreciseSize read_heading(ByteReader& in) {
  read_state_heading(in, kMagic);
  return PreciseSize::read(in);
}

// A size that its union cannot support would give a sketch that breaks the format.
void check_fits(const Sketch& estimated, const PreciseSize& size) {
  const Params expected = size.in_state(estimated.sample);
  if (estimated.params != expected) {
    throw Error(Fault::kInvalidBytes, "%s has a union at (%d, %u), expected (%d, %u)", kSubject,
                estimated.params.p(), estimated.params.k(), expected.p(), expected.k());
  }
}

}  // namespace

void PreciseUnion::add(const Sketch& row) {
  if (row.form != Form::kDerived) size_.add(row.params, row.form, row.is_empty());
  add_part(row);
}

void PreciseUnion::add(const Snapshot& other) {
  size_.add(other.size);
  for (const Sketch& part : other.parts) add_part(part);
}

void PreciseUnion::flush() {
  plain_.flush();
  derived_keys_.flush();
}

PreciseUnion::Snapshot PreciseUnion::snapshot() const {
  Vector<Sketch> parts = derived_pool().parts();
  parts.insert(parts.begin(), plain_part(false));
  return {size_, std::move(parts)};
}

size_t PreciseUnion::most_bytes(const Sketch& row) const {
  return most_bytes_at({row.form == Form::kExact ? Params::kMaxP : row.params.p(), size_.max_k()});
}

Sketch PreciseUnion::finish() const {
  return unite_derived(plain_part(true), derived_pool(), size_.max_k());
}

Span<uint8_t> PreciseUnion::finish_encoded(size_t headroom) const {
  if (const auto exact = encoded_if_exact(headroom)) return *exact;
  const Bytes bytes = hll_minhash::encode(finish());
  const size_t size = headroom + bytes.size();
  auto* memory = static_cast<uint8_t*>(host().allocate(size));
  std::copy(bytes.begin(), bytes.end(), memory + headroom);
  return {memory, size};
}

// Writes the hashes straight from their pages, which spares a result of megabytes two copies. The
// header of an exact sketch ends with the number of its hashes.
std::optional<Span<uint8_t>> PreciseUnion::encoded_if_exact(size_t headroom) const {
  if (!is_exact() || !whole_derived_.empty() || other_derived_p_) return std::nullopt;
  const Params params = size_.of_exact();
  const Bytes header = hll_minhash::encode(sketch_of({}, params));
  auto* memory = static_cast<uint8_t*>(
      host().allocate(headroom + header.size() + plain_.most_size() * sizeof(Hash)));
  uint8_t* hashes = std::copy(header.begin(), header.end(), memory + headroom);
  size_t count = 0;
  plain_.for_each_piece([&](Span<const Position> piece) {
    kernels::write_flipped(piece, hashes + count * sizeof(Hash));
    count += piece.size();
  });
  if (count > params.exact_limit()) {
    host().release(memory);
    return std::nullopt;
  }
  store_little(hashes - sizeof(uint32_t), count, sizeof(uint32_t));
  return Span<uint8_t>(memory, hashes + count * sizeof(Hash) - memory);
}

// Until it is final, the union keeps the p and the exact values that later rows may call for.
Sketch PreciseUnion::plain_part(bool is_final) const {
  if (is_exact() && is_final) return sketch_of(plain_.numbers(), size_.of_exact());
  if (is_exact()) {
    // The values that wait for a flush may be the ones that outgrow the exact form.
    Sketch sketch = sketch_of(plain_.numbers(), size_.working());
    if (sketch.form == Form::kExact) return sketch;
    const Params params = size_.in_state(sketch.sample);
    return fold(std::move(sketch), params);
  }

  Sketch sketch;
  sketch.form = Form::kEstimated;
  sketch.sample = sample_of(plain_, size_.max_k());
  const Params params = size_.of_estimated(sketch.sample);
  sketch.params = {is_final ? params.p() : p_, params.k()};
  sketch.registers = fold_registers(registers(), sketch.params.p());
  keep_lowest(sketch.sample, params.k());
  return sketch;
}

DerivedPool PreciseUnion::derived_pool() const {
  DerivedPool pool{whole_derived_, std::nullopt};
  if (other_derived_p_) {
    pool.others = {{*other_derived_p_, size_.max_k()}, sample_of(derived_keys_, size_.max_k())};
  }
  return pool;
}

void PreciseUnion::add_part(const Sketch& part) {
  host().poll();
  switch (part.form) {
    case Form::kExact:
      add_positions(part.positions);
      if (is_exact() && plain_.flushed_size() > size_.working().exact_limit()) {
        become_estimated(size_.working().p());
      }
      break;
    case Form::kEstimated:
      add_estimated(part);
      break;
    case Form::kDerived:
      add_derived(part);
      break;
  }
}

void PreciseUnion::add_positions(Span<const Position> positions) {
  if (is_exact()) {
    plain_.add(positions);
    return;
  }
  for (const Position position : positions) {
    update_register(registers_.get(), p_, hash_at(position));
  }
  plain_.add(keys_of(keys_up_to(positions, last_position_of(plain_.threshold()))));
}

void PreciseUnion::add_estimated(const Sketch& sketch) {
  const int p = sketch.params.p();
  if (is_exact()) become_estimated(p);
  if (p < p_) set_registers(fold_registers(registers(), p));
  merge_registers(registers(), sketch.registers);
  add_sample(plain_, sketch.sample);
}

void PreciseUnion::add_derived(const Sketch& sketch) {
  add_sample(derived_keys_, sketch.sample);
  if (const std::optional<Sketch> other = keep_whole_if_large(whole_derived_, sketch)) {
    other_derived_p_ = std::min(other_derived_p_.value_or(Params::kMaxP), other->params.p());
  }
}

void PreciseUnion::set_registers(const Registers& registers) {
  registers_.reset(static_cast<uint8_t*>(host().allocate(registers.size())));
  std::copy(registers.begin(), registers.end(), registers_.get());
  p_ = __builtin_ctzll(registers.size());
}

void PreciseUnion::become_estimated(int p) {
  const Vector<Position> positions = plain_.numbers();
  plain_ = PagedUnion(kMaxKey, size_.max_k());
  set_registers(zero_registers(p));
  add_positions(positions);
}

Bytes PreciseUnion::encode() const {
  const Bytes list = encode_list(snapshot().parts);
  ByteWriter out(Header::kLongest + list.size());
  out.write(kMagic);
  out.write(kFormatVersion);
  size_.write(out);
  out.append(list);
  return out.finish();
}

PreciseUnion PreciseUnion::decode(ByteSpan bytes) {
  ByteReader in(bytes, kSubject);
  PreciseUnion state(read_heading(in).max_k());
  state.add_encoded(bytes);
  return state;
}

void PreciseUnion::add_encoded(ByteSpan bytes) {
  ByteReader in(bytes, kSubject);
  const Snapshot other{read_heading(in), decode_list(in.take(in.left()))};
  for (const Sketch& part : other.parts) {
    if (part.form == Form::kEstimated) check_fits(part, other.size);
  }
  add(other);
}

}  // namespace hll_minhash
