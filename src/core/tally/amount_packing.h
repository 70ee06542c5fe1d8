// The amounts of a stored tally, packed and unpacked. tally_format.h draws where they go.
// They have one valid encoding, and unpacking refuses every other.
#pragma once

#include "core/base/byte_stream.h"
#include "core/tally/amount.h"

namespace hll_minhash {

// One amount, as a signed varint of millionths.
constexpr size_t kLongestVarint = 18;
void pack_amount(Amount amount, ByteWriter& out);
Amount unpack_amount(ByteReader& in);

// Many amounts: their greatest common divisor, such as a cent or a day, and then the quotients in
// blocks. A block is its least quotient, a width in bits, and each quotient's excess in that width.
// So timestamps take only the bits in which they differ, and an outlier widens only its own block.
constexpr size_t kAmountsPerBlock = 32;
void pack_amounts(Span<const Amount> amounts, ByteWriter& out);
Vector<Amount> unpack_amounts(ByteReader& in, size_t count);

}  // namespace hll_minhash
