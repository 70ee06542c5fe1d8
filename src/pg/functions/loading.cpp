// What runs when the library is loaded, and when the extension is updated.
#include "pg/server/server.h"

#include "pg/planner/index_order.h"
#include "pg/server/host.h"

extern "C" {
#include "utils/inval.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);  // NOLINT: the server's name for it
}

void _PG_init(void) {  // NOLINT: the server's name for it
  hll_minhash::host() = hll_minhash::pg::server_as_host();
  hll_minhash::pg::install_top_n_sort();
}

// Has every session read its tables' and indexes' definitions again. Only upgrade scripts call it.
SQL_FUNCTION(hll_minhash_reload_relations) {
  CacheInvalidateRelcacheAll();
  PG_RETURN_VOID();
}
