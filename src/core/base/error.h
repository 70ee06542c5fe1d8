// How the core fails. The shim turns each Fault into a SQLSTATE.
#pragma once

#include <array>
#include <exception>

#include "core/base/zone.h"

namespace hll_minhash {

enum class Fault {
  kInvalidParameter,  // an argument is out of range, or does not fit its operand
  kInvalidBytes,      // a serialized value breaks its format
  kUnsupported,       // the request is well formed, but the data cannot answer it
  kLimitExceeded,     // a documented limit was passed
  kOutOfRange,        // a number is too large, or is not finite
};

// Holds its text inline, so that it can be thrown when memory is short and copied out of a catch.
class Error : public std::exception {
 public:
  static constexpr int kTextSize = 256;

  Error(Fault fault, const char* format, ...) __attribute__((format(printf, 3, 4)));

  // Adds a full sentence that says what to do instead.
  [[nodiscard]] Error with_hint(const char* format, ...) const
      __attribute__((format(printf, 2, 3)));

  [[nodiscard]] Fault fault() const noexcept { return fault_; }
  [[nodiscard]] const char* what() const noexcept override { return message_.data(); }
  [[nodiscard]] const char* hint() const noexcept { return hint_.data(); }

 private:
  Fault fault_;
  std::array<char, kTextSize> message_{};
  std::array<char, kTextSize> hint_{};
};

}  // namespace hll_minhash
