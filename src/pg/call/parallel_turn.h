// Lets the processes of a parallel query agree on which of them does something, such as raise a
// notice. For use outside in_core().
#pragma once

#include "pg/server/server.h"

namespace hll_minhash::pg {

// Whether this process is the first, of a leader and its workers, to ask about this subject since
// the user's statement began. In doubt the answer is yes, so one of them always hears it.
bool take_parallel_turn(int subject);

}  // namespace hll_minhash::pg
