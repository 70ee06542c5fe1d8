// The type hll_minhash: its ways in and out, and its modifier.
#include "pg/server.h"

#include "pg/arguments.h"
#include "pg/sketch_datum.h"
#include "pg/wire.h"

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

// Every way into the type ends here.
Datum validate_input(ByteSpan bytes, int32 typmod, Node* escontext = nullptr) {
  return in_core_softly(escontext, [&] {
    Sketch sketch = decode(bytes);
    if (typmod < 0 || sketch.params == params_of(typmod)) return varlena_of(bytes);
    return sketch_datum(fold(std::move(sketch), params_of(typmod)));
  });
}

// A sketch that already fits is passed on unread, so an update that keeps it rewrites no TOAST.
Datum fold_datum(Datum value, Params params) {
  StoredSketch stored(value, StoredSketch::kHeader);
  if (stored.header().params == params) return value;
  return sketch_datum(fold(stored.read_up_to(kMaxKey), params));
}

}  // namespace

SQL_FUNCTION(hll_minhash_in) {
  const auto bytes = parse_hex(PG_GETARG_CSTRING(0), "hll_minhash", fcinfo->context);
  if (!bytes) PG_RETURN_NULL();
  return validate_input(*bytes, PG_GETARG_INT32(2), fcinfo->context);
}

SQL_FUNCTION(hll_minhash_out) {
  PG_RETURN_CSTRING(format_hex(payload_of(PG_GETARG_VARLENA_PP(0))));
}

SQL_FUNCTION(hll_minhash_recv) {
  return validate_input(receive_bytes(PG_GETARG_DATUM(0)), PG_GETARG_INT32(2));
}

SQL_FUNCTION(hll_minhash_from_bytea) {
  return validate_input(payload_of(PG_GETARG_VARLENA_PP(0)), -1);
}

SQL_FUNCTION(hll_minhash_typmod_in) {
  int count = 0;
  const int32* numbers = ArrayGetIntegerTypmods(PG_GETARG_ARRAYTYPE_P(0), &count);
  if (count < 1 || count > 2) {
    ereport(ERROR,
            (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
             errmsg("hll_minhash takes the modifiers (p) or (p, k), not %d of them", count)));
  }
  const int64 k = count == 2 ? numbers[1] : int64{Params::kDefaultK};
  PG_RETURN_INT32(in_core([&] { return typmod_of({numbers[0], k}); }));
}

SQL_FUNCTION(hll_minhash_typmod_out) {
  const int32 typmod = PG_GETARG_INT32(0);
  if (typmod < 0) PG_RETURN_CSTRING(pstrdup(""));
  const Params params = in_core([&] { return params_of(typmod); });
  // SQLAlchemy 1.4 cannot reflect a table in which an unknown type has no space here.
  PG_RETURN_CSTRING(psprintf("(%d, %u)", params.p(), params.k()));
}

SQL_FUNCTION(hll_minhash_apply_typmod) {
  const int32 typmod = PG_GETARG_INT32(1);
  if (typmod < 0) return PG_GETARG_DATUM(0);
  return in_core([&] { return fold_datum(PG_GETARG_DATUM(0), params_of(typmod)); });
}

SQL_FUNCTION(hll_minhash_fold) {
  const Params params = params_argument(fcinfo, 1);
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  return in_core([&] { return fold_datum(PG_GETARG_DATUM(0), params); });
}

SQL_FUNCTION(hll_minhash_empty) {
  const Params params = params_argument(fcinfo, 0);
  return in_core([&] { return sketch_datum(sketch_of({}, params)); });
}

}  // namespace hll_minhash::pg
