#include "pg/datum/wire.h"

#include "core/format/magic.h"

extern "C" {
#include "libpq/pqformat.h"
#include "utils/builtins.h"
}

namespace hll_minhash::pg {
namespace {

constexpr const char* kWhiteSpace = " \t\n\r\f\v";
constexpr const char* kHexDigits = "0123456789abcdefABCDEF";

// Before PostgreSQL 16 every error is hard.
#ifndef errsave
// NOLINTNEXTLINE(readability-identifier-naming): the server's name for it
#define errsave(escontext, ...) ereport(ERROR, __VA_ARGS__)
#endif

// COPY's text format and an E'' string take \x48 for the letter H, and leave the other digits.
bool has_lost_its_prefix(const char* text) {
  const auto first = static_cast<uint8_t>(text[0]);
  return (first == kSketchMagic || first == kTallyMagic) && text[1] == '0' &&
         strspn(text + 1, kHexDigits) >= 2 * sizeof(uint64_t);
}

}  // namespace

std::optional<ByteSpan> parse_hex(const char* text, const char* type_name,
                                  [[maybe_unused]] Node* escontext) {
  const auto refuse = [&](const char* cause, const char* hint = nullptr) {
    errsave(escontext, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
                        errmsg("invalid input syntax for type %s: %s", type_name, cause),
                        hint != nullptr ? errhint("%s", hint) : 0));
    return std::nullopt;
  };

  const char* start = text + strspn(text, kWhiteSpace);
  if (*start == '\0') return refuse("the input is empty");
  if (has_lost_its_prefix(start)) {
    return refuse("its leading \\x was read as an escape, as COPY's text format does",
                  "Load the file with FORMAT csv, or double the backslash.");
  }
  if (pg_strncasecmp(start, "\\x", 2) != 0) return refuse("it must begin with \\x");

  const char* digits = start + 2;
  const size_t count = strspn(digits, kHexDigits);
  const char* end = digits + count;
  if (end[strspn(end, kWhiteSpace)] != '\0') {
    return refuse(psprintf("character %d is not a hex digit", static_cast<int>(end - text) + 1));
  }
  if (count % 2 != 0) return refuse(psprintf("odd number of hex digits (%zu)", count));

  char* bytes = static_cast<char*>(palloc(count / 2));
  hex_decode(digits, count, bytes);
  return ByteSpan(reinterpret_cast<const uint8_t*>(bytes), count / 2);
}

char* format_hex(ByteSpan bytes) {
  char* text = static_cast<char*>(palloc(2 * bytes.size() + 3));
  text[0] = '\\';
  text[1] = 'x';
  const auto count =
      hex_encode(reinterpret_cast<const char*>(bytes.data()), bytes.size(), text + 2);
  text[2 + count] = '\0';
  return text;
}

ByteSpan receive_bytes(Datum message) {
  auto* buffer = reinterpret_cast<StringInfo>(DatumGetPointer(message));
  const int size = buffer->len - buffer->cursor;
  return {reinterpret_cast<const uint8_t*>(pq_getmsgbytes(buffer, size)),
          static_cast<size_t>(size)};
}

}  // namespace hll_minhash::pg
