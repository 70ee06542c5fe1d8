// Sketches, tallies and their aggregates' states as types: their ways in and out, and the modifier.
#include "pg/server/server.h"

#include "core/algebra/state_format.h"
#include "core/tally/tally_state_format.h"
#include "pg/datum/arguments.h"
#include "pg/datum/sketch_datum.h"
#include "pg/datum/state_datum.h"
#include "pg/datum/tally_datum.h"
#include "pg/datum/wire.h"

extern "C" {
#include "utils/array.h"
}

namespace hll_minhash::pg {
namespace {

// A modifier holds p above the 21 bits of k.
constexpr int kTypmodShift = 21;
static_assert(Params::kMaxK < (1U << kTypmodShift));

int32 typmod_of(Params params) {
  return (params.p() << kTypmodShift) | static_cast<int>(params.k());
}

Params params_of(int32 typmod) {
  return {typmod >> kTypmodShift, typmod & ((1 << kTypmodShift) - 1)};
}

// Every way into a type ends in its Validator, which is for use inside in_core().
using Validator = Datum (*)(ByteSpan bytes, int32 typmod);

Datum valid_sketch(ByteSpan bytes, int32 typmod) {
  Sketch sketch = decode(bytes);
  if (typmod < 0 || sketch.params == params_of(typmod)) return varlena_of(bytes);
  return sketch_datum(fold(std::move(sketch), params_of(typmod)));
}

Datum valid_tally(ByteSpan bytes, int32 typmod) {
  Tally tally = decode_tally(bytes);
  if (typmod < 0 || tally.members.params == params_of(typmod)) return varlena_of(bytes);
  return tally_datum(fold(std::move(tally), params_of(typmod)));
}

Datum valid_state(ByteSpan bytes, int32 /*typmod*/) { return state_datum(decode_state(bytes)); }

Datum valid_tally_state(ByteSpan bytes, int32 /*typmod*/) {
  return state_datum(decode_tally_state(bytes));
}

// An input function has a modifier as its third argument, if its type takes one.
int32 typmod_argument(FunctionCallInfo fcinfo) { return PG_NARGS() > 2 ? PG_GETARG_INT32(2) : -1; }

Datum from_text(FunctionCallInfo fcinfo, const char* type_name, Validator validator) {
  const auto bytes = parse_hex(PG_GETARG_CSTRING(0), type_name, fcinfo->context);
  if (!bytes) PG_RETURN_NULL();
  return in_core_softly(fcinfo->context,
                        [&] { return validator(*bytes, typmod_argument(fcinfo)); });
}

Datum from_message(FunctionCallInfo fcinfo, Validator validator) {
  const ByteSpan bytes = receive_bytes(PG_GETARG_DATUM(0));
  return in_core([&] { return validator(bytes, typmod_argument(fcinfo)); });
}

Datum from_bytea(FunctionCallInfo fcinfo, Validator validator) {
  const ByteSpan bytes = payload_of(PG_GETARG_VARLENA_PP(0));
  return in_core([&] { return validator(bytes, -1); });
}

Datum as_text(Datum bytes) { PG_RETURN_CSTRING(format_hex(payload_of(DatumGetByteaPP(bytes)))); }

Datum read_modifiers(FunctionCallInfo fcinfo, const char* type_name) {
  int count = 0;
  const int32* numbers = ArrayGetIntegerTypmods(PG_GETARG_ARRAYTYPE_P(0), &count);
  if (count < 1 || count > 2) {
    ereport(ERROR,
            (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
             errmsg("%s takes the modifiers (p) or (p, k), not %d of them", type_name, count)));
  }
  const int64 k = count == 2 ? numbers[1] : int64{Params::kDefaultK};
  PG_RETURN_INT32(in_core([&] { return typmod_of({numbers[0], k}); }));
}

Datum apply_modifiers(FunctionCallInfo fcinfo, Datum (*fold_to)(Datum, Params)) {
  const int32 typmod = PG_GETARG_INT32(1);
  if (typmod < 0) return PG_GETARG_DATUM(0);
  return in_core([&] { return fold_to(PG_GETARG_DATUM(0), params_of(typmod)); });
}

}  // namespace

SQL_FUNCTION(hll_minhash_in) { return from_text(fcinfo, "hll_minhash", valid_sketch); }
SQL_FUNCTION(hll_minhash_recv) { return from_message(fcinfo, valid_sketch); }
SQL_FUNCTION(hll_minhash_from_bytea) { return from_bytea(fcinfo, valid_sketch); }
SQL_FUNCTION(hll_minhash_typmod_in) { return read_modifiers(fcinfo, "hll_minhash"); }
SQL_FUNCTION(hll_minhash_apply_typmod) { return apply_modifiers(fcinfo, fold_datum); }

SQL_FUNCTION(hll_minhash_tally_in) { return from_text(fcinfo, "hll_minhash_tally", valid_tally); }
SQL_FUNCTION(hll_minhash_tally_recv) { return from_message(fcinfo, valid_tally); }
SQL_FUNCTION(hll_minhash_tally_from_bytea) { return from_bytea(fcinfo, valid_tally); }
SQL_FUNCTION(hll_minhash_tally_typmod_in) { return read_modifiers(fcinfo, "hll_minhash_tally"); }
SQL_FUNCTION(hll_minhash_tally_apply_typmod) { return apply_modifiers(fcinfo, fold_tally_datum); }

// These two serve both sketches and tallies.
SQL_FUNCTION(hll_minhash_out) { return as_text(PG_GETARG_DATUM(0)); }

SQL_FUNCTION(hll_minhash_typmod_out) {
  const int32 typmod = PG_GETARG_INT32(0);
  if (typmod < 0) PG_RETURN_CSTRING(pstrdup(""));
  const Params params = in_core([&] { return params_of(typmod); });
  // SQLAlchemy 1.4 cannot reflect a table in which an unknown type has no space here.
  PG_RETURN_CSTRING(psprintf("(%d, %u)", params.p(), params.k()));
}

SQL_FUNCTION(hll_minhash_state_in) { return from_text(fcinfo, "hll_minhash_state", valid_state); }
SQL_FUNCTION(hll_minhash_state_recv) { return from_message(fcinfo, valid_state); }

SQL_FUNCTION(hll_minhash_state_send) {
  return in_core([&] { return varlena_of(encode_state(borrow_state(PG_GETARG_DATUM(0)))); });
}

SQL_FUNCTION(hll_minhash_state_out) { return as_text(hll_minhash_state_send(fcinfo)); }

SQL_FUNCTION(hll_minhash_tally_state_in) {
  return from_text(fcinfo, "hll_minhash_tally_state", valid_tally_state);
}

SQL_FUNCTION(hll_minhash_tally_state_recv) { return from_message(fcinfo, valid_tally_state); }

SQL_FUNCTION(hll_minhash_tally_state_send) {
  return in_core([&] { return varlena_of(encode_state(borrow_tally_state(PG_GETARG_DATUM(0)))); });
}

SQL_FUNCTION(hll_minhash_tally_state_out) { return as_text(hll_minhash_tally_state_send(fcinfo)); }

}  // namespace hll_minhash::pg
