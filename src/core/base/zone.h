// The core knows nothing of PostgreSQL, so no server error can jump over one of its destructors.
// The shim includes core headers too; every other file that has seen postgres.h stops here.
#pragma once

#if defined(POSTGRES_H) && !defined(HLL_MINHASH_SHIM)
#error "src/core must not include PostgreSQL headers; the shim includes pg/server.h first"
#endif
