// The first bytes of a value that may lie in a TOAST table. For use inside in_core().
#pragma once

#include "pg/server/server.h"

namespace hll_minhash::pg {

class StoredPrefix {
 public:
  // Has at least `wanted` bytes, or else all that there are.
  StoredPrefix(Datum value, size_t wanted);

  [[nodiscard]] ByteSpan bytes() const { return bytes_; }
  [[nodiscard]] size_t full_size() const { return full_size_; }

 private:
  struct Free {
    void operator()(varlena* copy) const noexcept { pfree(copy); }
  };

  std::unique_ptr<varlena, Free> copy_;
  ByteSpan bytes_;
  size_t full_size_ = 0;
};

}  // namespace hll_minhash::pg
