// The server turns citext into text unasked, which does not keep its equality. Whether that cast
// can be seen depends on the plan, so it is never refused: the value hashes as its text, with a
// notice where the cast shows. For use outside in_core().
#pragma once

#include "pg/server/server.h"

#include "pg/call/given.h"

namespace hll_minhash::pg {

// Whether this is an extension's string type that passes for text, or a domain over one.
bool is_like_citext(Oid type);

void notice_hashed_as_text(FunctionCallInfo fcinfo, Oid type, Given given);

// Gives the notice if the call's expression shows that the value, which follows the sketch or the
// state, was such a type. Needs no fn_expr.
void notice_if_citext(FunctionCallInfo fcinfo);

}  // namespace hll_minhash::pg
