// hll_minhash_hash: the hash of a value of any type.
#include "pg/server.h"

#include "pg/value/hash.h"

namespace hll_minhash::pg {

SQL_FUNCTION(hll_minhash_hash) {
  const Seed seed = in_core([&] { return Seed(PG_GETARG_INT32(1)); });
  PG_RETURN_INT64(static_cast<int64>(hash_argument(fcinfo, 0, seed)));
}

}  // namespace hll_minhash::pg
