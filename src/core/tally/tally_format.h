// The stored form of a tally, and its one validator. docs/format.md is the specification.
// The figures are sizes in bytes.
//
//   magic 1 | version 1 | kind 1 | sketch bytes 4 | total 1 to 18 | sketch | amounts
//
// The sketch is the members' own, as format.h stores it. amount_packing.h has the rest.
#pragma once

#include "core/tally/amount_packing.h"
#include "core/tally/tally.h"

namespace hll_minhash {

Bytes encode(const Tally& tally);

// Refuses all bytes that encode() cannot have made.
Tally decode_tally(ByteSpan bytes);

// The front of a stored tally.
struct TallyHeader {
  static constexpr size_t kLongest = 7 + kLongestVarint;

  uint8_t version = 0;
  TallyKind kind = TallyKind::kSum;
  Amount total{};
  size_t sketch_offset = 0;
  size_t amounts_offset = 0;  // where the sketch ends
};

// The prefix holds the header, or else all `size` bytes.
TallyHeader read_tally_header(ByteSpan prefix, size_t size);

}  // namespace hll_minhash
