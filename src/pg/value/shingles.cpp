#include "pg/value/shingles.h"

#include "pg/value/rule.h"

extern "C" {
#include "mb/pg_wchar.h"
#include "miscadmin.h"
}

namespace hll_minhash::pg {
namespace {

int width_argument(FunctionCallInfo fcinfo, int argument) {
  if (PG_ARGISNULL(argument)) {
    ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("width must not be null")));
  }
  const int width = PG_GETARG_INT32(argument);
  if (width < 1) {
    ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("width must be at least 1, not %d", width)));
  }
  return width;
}

}  // namespace

ShingleHashes::ShingleHashes(FunctionCallInfo fcinfo, int first) : is_done_(PG_ARGISNULL(first)) {
  const int width = width_argument(fcinfo, first + 1);
  check_collation(PG_GET_COLLATION());
  if (!is_done_) text_ = payload_of(PG_GETARG_TEXT_PP(first));
  for (int characters = 0; characters < width && end_ < text_.size(); ++characters) {
    CHECK_FOR_INTERRUPTS();
    end_ = after_character(end_);
  }
}

// In every server encoding, a character's first byte gives its length.
inline size_t ShingleHashes::after_character(size_t offset) const {
  if (!IS_HIGHBIT_SET(text_[offset])) return offset + 1;
  const auto* character = reinterpret_cast<const char*>(&text_[offset]);
  return std::min(offset + pg_encoding_mblen(GetDatabaseEncoding(), character), text_.size());
}

Span<const Hash> ShingleHashes::next(Span<Hash> room) {
  size_t filled = 0;
  while (!is_done_ && filled < room.size()) {
    CHECK_FOR_INTERRUPTS();
    room[filled++] = hash_characters(text_.first(end_).subspan(start_), Seed());
    is_done_ = end_ == text_.size();
    if (is_done_) break;
    start_ = after_character(start_);
    end_ = after_character(end_);
  }
  return room.first(filled);
}

}  // namespace hll_minhash::pg
