// Conversion from and to version 1 of the storage specification of postgresql-hll and its kin
// (github.com/aggregateknowledge/hll-storage-spec).
#pragma once

#include <cstdint>

#include "core/base/host.h"
#include "core/base/span.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

// The four modifiers of an hll column, with their defaults. Two hll values merge only if they agree
// on all four.
struct HllSettings {
  int64_t log2m = 11;
  int64_t regwidth = 5;
  int64_t expthresh = -1;  // the most hashes kept whole; -1 for what the registers' bytes hold
  int64_t sparseon = 1;

  // The specification, and other libraries, allow more than postgresql-hll does.
  [[nodiscard]] bool suit_postgresql_hll() const {
    return log2m <= kMaxLog2m && regwidth <= kMaxRegwidth && expthresh <= kMaxExpthresh;
  }
  static constexpr int kMaxLog2m = 17;
  static constexpr int kMaxRegwidth = 7;
  static constexpr int kMaxExpthresh = 8192;
};

// The result has k = 0, and the p nearest to the value's log2m.
Sketch from_hll(ByteSpan bytes);

// What postgresql-hll would have stored, had it been given the same hashes.
Bytes to_hll(const Sketch& sketch, const HllSettings& settings = {});

}  // namespace hll_minhash
