#include "core/base/host.h"

namespace hll_minhash {

Host& host() noexcept {
  static Host current{[](size_t bytes) { return ::operator new(bytes); },
                      [](void* memory) noexcept { ::operator delete(memory); }, [] {},
                      [](size_t bytes) { return host().allocate(bytes); },
                      [](void* memory, size_t /*bytes*/) noexcept { host().release(memory); }};
  return current;
}

}  // namespace hll_minhash
