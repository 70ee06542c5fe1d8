#pragma once

#include <optional>

#include "core/base/error.h"

namespace hll_minhash {

// The fault of the error that the work throws, if it throws one.
template <typename Work>
std::optional<Fault> fault_of(Work work) {
  try {
    work();
  } catch (const Error& error) {
    return error.fault();
  }
  return std::nullopt;
}

}  // namespace hll_minhash
