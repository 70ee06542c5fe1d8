#include "core/base/error.h"

#include <cstdarg>
#include <cstdio>

namespace hll_minhash {

Error::Error(Fault fault, const char* format, ...) : fault_(fault) {
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(message_.data(), message_.size(), format, arguments);
  va_end(arguments);
}

Error Error::with_hint(const char* format, ...) const {
  Error hinted = *this;
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(hinted.hint_.data(), hinted.hint_.size(), format, arguments);
  va_end(arguments);
  return hinted;
}

}  // namespace hll_minhash
