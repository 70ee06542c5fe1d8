// A short list of sketches as bytes: a count in one byte, then each with its length in four.
#pragma once

#include "core/sketch/sketch.h"

namespace hll_minhash {

Bytes encode_list(const Vector<Sketch>& sketches);
Vector<Sketch> decode_list(ByteSpan bytes);

}  // namespace hll_minhash
