// A TallyAccumulator on its way between servers. Its working memory never leaves or enters one, so
// the tally validator guards it too.
//
//   magic 1 | version 1 | gross 1 to 18 | is precise 1 | a PreciseSize, if so | tally
#pragma once

#include "core/tally/tally_accumulator.h"

namespace hll_minhash {

Bytes encode_state(const TallyAccumulator& accumulator);
TallyAccumulator decode_tally_state(ByteSpan bytes);

}  // namespace hll_minhash
