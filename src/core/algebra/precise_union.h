// The union of sketches at the largest k that they support, where an Accumulator takes their
// smallest. It equals a direct build from the values, at the size that precise_size.h gives it.
// With a derived row it is derived, has k = max_k, and still keeps every key up to the lowest
// threshold. Order, repeats and uniting some rows beforehand do not change it.
#pragma once

#include <memory>
#include <optional>

#include "core/algebra/derived_union.h"
#include "core/algebra/paged_union.h"
#include "core/algebra/precise_size.h"

namespace hll_minhash {

class PreciseUnion {
 public:
  // The rows so far: the union of those that are not derived, and then a few derived sketches.
  struct Snapshot {
    PreciseSize size;
    Vector<Sketch> parts;
  };

  explicit PreciseUnion(int64_t max_k = Params::kMaxK)
      : size_(max_k), derived_keys_(kMaxKey, size_.max_k()) {}

  // Two unions must agree on max_k.
  void add(const Sketch& row);
  void add(const Snapshot& other);

  // A union on its way between processes or servers: a magic byte, the format version, its size,
  // and a list of sketches. Reading validates it.
  [[nodiscard]] Bytes encode() const;
  static PreciseUnion decode(ByteSpan bytes);
  void add_encoded(ByteSpan bytes);

  // Does the work that has been put off. It changes no result, but makes reading one cheaper.
  void flush();

  [[nodiscard]] const PreciseSize& size() const { return size_; }

  // An estimated row's keys above this one cannot matter, and need not be read.
  [[nodiscard]] Key threshold() const { return is_exact() ? kMaxKey : plain_.threshold(); }

  // For a UnionQueue.
  [[nodiscard]] Snapshot snapshot() const;
  [[nodiscard]] PreciseUnion emptied() const { return PreciseUnion(size_.max_k()); }
  [[nodiscard]] size_t most_bytes(const Sketch& row) const;

  [[nodiscard]] Sketch finish() const;

  // The bytes of encode(finish()), after `headroom` bytes for the caller, all from host().allocate.
  [[nodiscard]] Span<uint8_t> finish_encoded(size_t headroom) const;

 private:
  struct Release {
    void operator()(uint8_t* memory) const noexcept { host().release(memory); }
  };

  [[nodiscard]] Span<uint8_t> registers() const { return {registers_.get(), size_t{1} << p_}; }
  [[nodiscard]] bool is_exact() const { return registers_ == nullptr; }
  [[nodiscard]] Sketch plain_part(bool is_final) const;
  [[nodiscard]] std::optional<Span<uint8_t>> encoded_if_exact(size_t headroom) const;
  [[nodiscard]] DerivedPool derived_pool() const;

  void add_part(const Sketch& part);
  void add_positions(Span<const Position> positions);
  void add_estimated(const Sketch& sketch);
  void add_derived(const Sketch& sketch);
  void become_estimated(int p);
  void set_registers(const Registers& registers);

  PreciseSize size_;
  PagedUnion plain_{UINT64_MAX};  // positions while the union is exact, and then keys

  // None while the union is exact. They are allocated, so that a hash aggregate counts them.
  std::unique_ptr<uint8_t, Release> registers_;
  int p_ = 0;

  PagedUnion derived_keys_;  // of all derived rows
  Vector<Sketch> whole_derived_;
  std::optional<int> other_derived_p_;  // the lowest p of those that are not kept whole, if any
};

}  // namespace hll_minhash
