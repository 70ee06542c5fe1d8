// The two numbers that size a sketch: 2^p registers and a sample of k keys.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "core/base/error.h"

namespace hll_minhash {

class Params {
 public:
  static constexpr int kMinP = 4;        // the register estimator's constants assume 16 or more
  static constexpr int kMaxP = 20;       // 0.1% error, from a megabyte of working memory
  static constexpr uint32_t kMinK = 16;  // fewer keys give no usable bounds
  static constexpr uint32_t kMaxK = 1U << 20;  // 40-bit keys begin to collide past this
  static constexpr int kDefaultP = 14;
  static constexpr uint32_t kDefaultK = 8192;

  constexpr Params() = default;

  Params(int64_t p, int64_t k) : p_(static_cast<int>(p)), k_(static_cast<uint32_t>(k)) {
    if (!allows_p(p)) {
      throw Error(Fault::kInvalidParameter, "p must be between %d and %d, not %lld", kMinP, kMaxP,
                  static_cast<long long>(p));
    }
    if (!allows_k(k)) {
      throw Error(Fault::kInvalidParameter, "k must be 0 or between %u and %u, not %lld", kMinK,
                  kMaxK, static_cast<long long>(k));
    }
  }

  static constexpr bool allows_p(int64_t p) { return p >= kMinP && p <= kMaxP; }
  static constexpr bool allows_k(int64_t k) { return k == 0 || (k >= kMinK && k <= kMaxK); }

  [[nodiscard]] constexpr int p() const { return p_; }
  [[nodiscard]] constexpr uint32_t k() const { return k_; }
  [[nodiscard]] constexpr size_t register_count() const { return size_t{1} << p_; }

  // The most distinct hashes that a sketch keeps whole.
  [[nodiscard]] constexpr size_t exact_limit() const {
    return std::max<size_t>(k_, register_count() / 8);
  }

  // The largest size that both can be folded to.
  friend constexpr Params smallest(Params a, Params b) {
    a.p_ = std::min(a.p_, b.p_);
    a.k_ = std::min(a.k_, b.k_);
    return a;
  }

  friend constexpr bool operator==(Params a, Params b) { return a.p_ == b.p_ && a.k_ == b.k_; }
  friend constexpr bool operator!=(Params a, Params b) { return !(a == b); }

 private:
  int p_ = kDefaultP;
  uint32_t k_ = kDefaultK;
};

}  // namespace hll_minhash
