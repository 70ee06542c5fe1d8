// The p and k of a precise union, from the sizes of its rows. Neither their order nor their
// grouping matters.
//
//   p   the lowest of the estimated rows'. An exact row fits any p, so it counts only where every
//       row is exact, and then the highest is taken.
//   k   max_k if every row is exact. Otherwise the number of keys up to the lowest threshold, and
//       at most max_k.
//
// Empty rows count only where there are no others. If any other row has k = 0, the size is that of
// an ordinary union: the lowest p of all, and k = 0. So it is without any row: the defaults.
#pragma once

#include "core/base/byte_stream.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

class PreciseSize {
 public:
  // Refuses a max_k that is not a valid k, or is 0.
  explicit PreciseSize(int64_t max_k);

  // The row is exact or estimated.
  void add(Params params, Form form, bool is_empty);

  // Refuses another max_k, as check_max_k() does.
  void add(const PreciseSize& other);
  void check_max_k(int64_t max_k) const;

  [[nodiscard]] uint32_t max_k() const { return max_k_; }

  // The size at which to hold the rows so far: one that can be folded to any later result.
  [[nodiscard]] Params working() const;

  // The size of the result where that is still exact at working().
  [[nodiscard]] Params of_exact() const;

  // The same where it is estimated, and has these keys up to the rows' lowest threshold.
  [[nodiscard]] Params of_estimated(const Sample& sample) const;

  // The size of such a union in an aggregate's state. It keeps the p that later rows may call for.
  [[nodiscard]] Params in_state(const Sample& sample) const {
    return {working().p(), of_estimated(sample).k()};
  }

  void write(ByteWriter& out) const;
  static PreciseSize read(ByteReader& in);

 private:
  // Rows of a later kind overrule those of an earlier one.
  enum class Kind : uint8_t { kNone, kEmpty, kExact, kEstimated };

  void add(Kind kind, Params params);
  [[nodiscard]] Params with_k(uint32_t k) const;

  uint32_t max_k_;
  Kind kind_ = Kind::kNone;
  Params deciding_;                                // from the rows of that kind
  Params smallest_{Params::kMaxP, Params::kMaxK};  // of all rows that are not empty
};

}  // namespace hll_minhash
