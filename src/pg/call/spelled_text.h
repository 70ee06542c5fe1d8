// Ids that arrive as text, from a CSV file or as a driver's untyped parameters. They do not match
// the same ids in their own type, and nothing later can tell. For use outside in_core().
#pragma once

#include "pg/server/server.h"

#include <string_view>

#include "pg/call/given.h"

namespace hll_minhash::pg {

// What a text can spell. Among numbers, and among times, each can hold those before it.
enum class Spelling { kOther, kInteger, kDecimal, kUuid, kDate, kTimestamp, kZonedTimestamp };

Spelling spelling_of(std::string_view text);

// The widest spelling of the family that three quarters of the values belong to, if any does.
Spelling prevailing(Span<const Spelling> spellings);

void notice_spelled(Spelling spelling, Given given);

}  // namespace hll_minhash::pg
