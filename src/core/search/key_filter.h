// Counts how many of an entry's keys the query has too. A search spends most of its time here.
#pragma once

#include "core/search/entry.h"

namespace hll_minhash {

// A Bloom filter in two stages. The first costs one load and lets a few percent of strangers
// through, and the second stops all but a few in ten thousand. A member is never missed.
class KeyFilter {
 public:
  explicit KeyFilter(Words members);

  // For the keys of one entry.
  [[nodiscard]] size_t count_members(Words keys) const;

 private:
  [[nodiscard]] size_t byte_of(ShortKey key) const { return key & (bytes_.size() - 1); }
  [[nodiscard]] size_t bit_of(ShortKey key) const;

  Bytes bytes_;
  Vector<uint64_t> bits_;
};

}  // namespace hll_minhash
