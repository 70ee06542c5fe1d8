// Tallies, and the states of their aggregates, from and to SQL values. Everything here is for use
// inside in_core().
#pragma once

#include "pg/server/server.h"

#include "core/format/format.h"
#include "core/tally/tally_accumulator.h"
#include "core/tally/tally_format.h"

namespace hll_minhash::pg {

Tally tally_of_datum(Datum value);
Datum tally_datum(const Tally& tally);

// The tally's members as an hll_minhash: a copy of the stored bytes, which are not decoded.
Datum members_datum(Datum value);

// The headers of a tally and of its members. Only the first bytes of the value are fetched.
struct TallyHeaders {
  size_t size;  // of the whole tally
  TallyHeader tally;
  Header members;
};

TallyHeaders read_tally_headers(Datum value);

// A tally that already fits is passed on unread, so an update that keeps it rewrites no TOAST.
Datum fold_tally_datum(Datum value, Params params);

// A state is an accumulator's block as a varlena. This works in the state's own memory: change it
// only in an aggregate call.
TallyAccumulator borrow_tally_state(Datum state);

// What a transition returns, once it has changed the state in its first argument or made one. A new
// block is scratch memory, which the server must copy and not free, as an aggregate does.
Datum next_state(TallyAccumulator changed);

// The same state in memory of its own.
Datum state_datum(TallyAccumulator accumulator);

// The body of a combine function, for use outside in_core(). Either state may be NULL. `check`, if
// given, sees the parameters of both.
Datum combine_tally_states(FunctionCallInfo fcinfo, void (*check)(Params, Params) = nullptr);

}  // namespace hll_minhash::pg
