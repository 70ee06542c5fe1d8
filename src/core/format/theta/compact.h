// Reads the compact theta sketch of Apache DataSketches. Numbers are little-endian; the figures are
// sizes in bytes. The preamble's length is in words of 8 bytes, and says which [fields] follow.
//
//   all      length 1 | version 1 | family 1 | width 1 | count size 1 | flags 1 | seed hash 2
//
//   1 to 3   ... [count 4 | unused 4] | [theta 8] | entries, 8 each
//
//   4        ... [theta 8] | count | gaps between entries, `width` bits each, high bit first
//
// Only version 4 uses the width and the count size, and version 1 has no seed hash. With no count,
// a sketch is empty or, in version 3, holds a single entry.
#pragma once

#include "core/base/host.h"
#include "core/base/span.h"
#include "core/format/theta/entry.h"

namespace hll_minhash::theta {

struct Compact {
  Entry theta = kMaxTheta;
  size_t count = 0;
  Vector<Entry> lowest;  // ascending: all of the entries, or the Params::kMaxK lowest
};

// Refuses bytes that are cut, padded or inconsistent, another seed, and another kind of sketch.
// Only an empty sketch may be as loose as DataSketches' own readers allow.
Compact read_compact(ByteSpan bytes, Seed seed);

}  // namespace hll_minhash::theta
