// The first byte of a stored value, which tells this extension's types from each other and from
// those of other libraries.
#pragma once

#include "core/base/byte_stream.h"

namespace hll_minhash {

constexpr uint8_t kSketchMagic = 'H';
constexpr uint8_t kTallyMagic = 'T';

// Reads the first byte and refuses all but `expected`. If the bytes look like another type's, the
// hint says what to do with them.
void read_magic(ByteReader& in, uint8_t expected);

// Reads the magic byte and the format version with which every aggregate state begins.
void read_state_heading(ByteReader& in, uint8_t expected);

}  // namespace hll_minhash
