// The hashes of a text's shingles: every run of so many characters, as substr() cuts them.
#pragma once

#include "pg/server/server.h"

#include "core/sketch/hash.h"

namespace hll_minhash::pg {

// For use outside in_core(). It refuses the texts and collations that hll_minhash_add_agg does.
class ShingleHashes {
 public:
  // Arguments `first` and `first + 1` are the text and the width. A text of no more characters than
  // that is one shingle, and NULL has none.
  ShingleHashes(FunctionCallInfo fcinfo, int first);

  // Hashes the next shingles, as many as fit. Gives none after the last.
  Span<const Hash> next(Span<Hash> room);

 private:
  [[nodiscard]] size_t after_character(size_t offset) const;

  ByteSpan text_;
  size_t start_ = 0;  // of the next shingle, in bytes
  size_t end_ = 0;
  bool is_done_;
};

}  // namespace hll_minhash::pg
