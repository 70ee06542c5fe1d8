// The server's memory and cancellation, in the form that the core asks for.
#pragma once

#include "pg/server/server.h"

#include "core/base/host.h"

namespace hll_minhash::pg {

Host server_as_host() noexcept;

}  // namespace hll_minhash::pg
