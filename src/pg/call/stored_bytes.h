// Stored sketches that are added as if they were ids, because they were loaded as bytea or text.
// Each then counts as one member. For use outside in_core().
#pragma once

#include "pg/server/server.h"

#include <string_view>

#include "pg/call/given.h"

namespace hll_minhash::pg {

struct StoredBytes {
  const struct SketchKind* kind;
  const struct Encoding* encoding;
};

// These recognise our types, theta sketches and postgresql-hll values, by reading the whole value.
// Text may be in hex, with or without \x, or in base64.
std::optional<StoredBytes> sketch_in_bytes(ByteSpan bytes);
std::optional<StoredBytes> sketch_in_text(std::string_view text);

void notice_stored_bytes(StoredBytes stored, Given given);

}  // namespace hll_minhash::pg
