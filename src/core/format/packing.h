// The three bulk parts of a stored sketch, packed and unpacked. format.h draws where they go.
// Each has one valid encoding, and its unpacking refuses every other.
#pragma once

#include "core/base/byte_stream.h"
#include "core/sketch/registers.h"
#include "core/sketch/sample.h"

namespace hll_minhash {

// Hashes: 8 bytes each, in ascending signed order.
void pack_hashes(Span<const Position> positions, ByteWriter& out);
Vector<Position> unpack_hashes(ByteSpan packed);

// Registers: the lowest value, half a byte each for the excess over it, and then a whole byte for
// each of the few whose excess is 15 or more.
constexpr size_t least_register_bytes(int p) { return 1 + (size_t{1} << p) / 2; }
void pack_registers(ByteSpan registers, ByteWriter& out);
Registers unpack_registers(ByteSpan packed, int p);

// Keys: blocks of up to 128, each a width in bytes and then a gap of that width for each key.
// Whole bytes take about 5% more room than the fewest bits would, and unpack by plain vector loads.
constexpr size_t kKeysPerBlock = 128;
constexpr size_t kWidestGap = 6;
void pack_keys(KeySpan keys, ByteWriter& out);

// Unpacks `count` keys, or stops after the first block that reaches `ceiling`, or before one that
// runs past the end of `packed`. Returns the bytes that it used.
size_t unpack_keys(ByteSpan packed, size_t count, Key ceiling, Vector<Key>& keys);

// The first key alone, from the first kFirstKeyBytes, or 0 if there is none. It checks nothing.
constexpr size_t kFirstKeyBytes = 1 + kWidestGap;
Key first_key(ByteSpan packed);

}  // namespace hll_minhash
