// The type hll_minhash_state, and the final step of the aggregates that use it.
#include "pg/server.h"

#include "core/algebra/state_format.h"
#include "pg/shrunk_union.h"
#include "pg/sketch_datum.h"
#include "pg/state_datum.h"
#include "pg/wire.h"

namespace hll_minhash::pg {
namespace {

// The server may pfree what an input function returns, so that is a copy.
Datum validate_state(ByteSpan bytes, Node* escontext = nullptr) {
  return in_core_softly(escontext, [&] {
    const Datum state = state_datum(decode_state(bytes));
    return varlena_of(payload_of(reinterpret_cast<varlena*>(DatumGetPointer(state))));
  });
}

Datum serialize_state(Datum state) {
  return in_core([&] { return varlena_of(encode_state(borrow_state(state))); });
}

}  // namespace

SQL_FUNCTION(hll_minhash_state_in) {
  const auto bytes = parse_hex(PG_GETARG_CSTRING(0), "hll_minhash_state", fcinfo->context);
  if (!bytes) PG_RETURN_NULL();
  return validate_state(*bytes, fcinfo->context);
}

SQL_FUNCTION(hll_minhash_state_out) {
  PG_RETURN_CSTRING(format_hex(payload_of(DatumGetByteaPP(serialize_state(PG_GETARG_DATUM(0))))));
}

SQL_FUNCTION(hll_minhash_state_recv) { return validate_state(receive_bytes(PG_GETARG_DATUM(0))); }

SQL_FUNCTION(hll_minhash_state_send) { return serialize_state(PG_GETARG_DATUM(0)); }

SQL_FUNCTION(hll_minhash_state_final) {
  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(Sketch());
    return sketch_datum(finish_union(fcinfo, borrow_state(PG_GETARG_DATUM(0))));
  });
}

}  // namespace hll_minhash::pg
