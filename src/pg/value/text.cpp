// Text of every kind hashes as its UTF-8 bytes, whatever the server's encoding.
#include "pg/value/hash.h"
#include "pg/value/rule.h"

extern "C" {
#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace_d.h"
#include "mb/pg_wchar.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
}

namespace hll_minhash::pg {
namespace {

// The server's own choice of conversion follows search_path, which must not change a hash.
FmgrInfo* conversion_to_utf8() {
  static FmgrInfo conversion;
  if (conversion.fn_oid == InvalidOid) {
    const Oid function =
        FindDefaultConversion(PG_CATALOG_NAMESPACE, GetDatabaseEncoding(), PG_UTF8);
    if (function == InvalidOid) {
      ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                      errmsg("cannot hash text in encoding %s, which has no conversion to UTF8",
                             GetDatabaseEncodingName())));
    }
    fmgr_info_cxt(function, &conversion, TopMemoryContext);
  }
  return &conversion;
}

Hash hash_converted(ByteSpan characters, Seed seed) {
  auto* utf8 = static_cast<char*>(
      MemoryContextAllocHuge(CurrentMemoryContext, characters.size() * MAX_CONVERSION_GROWTH + 1));
  // The last argument asks for an error on failure. PostgreSQL 13 ignores it, and always does so.
  FunctionCall6(conversion_to_utf8(), Int32GetDatum(GetDatabaseEncoding()), Int32GetDatum(PG_UTF8),
                PointerGetDatum(characters.data()), PointerGetDatum(utf8),
                Int32GetDatum(static_cast<int32>(characters.size())), BoolGetDatum(false));
  const Hash hash = hash_bytes(bytes_of(utf8), seed);
  pfree(utf8);
  return hash;
}

// SQL_ASCII does not say what its high bytes mean. Unless they are UTF-8, no other server agrees.
void check_utf8(ByteSpan characters) {
  if (pg_verify_mbstr(PG_UTF8, reinterpret_cast<const char*>(characters.data()),
                      static_cast<int>(characters.size()), true)) {
    return;
  }
  ereport(ERROR, (errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
                  errmsg("cannot hash text that is not valid UTF-8 in a SQL_ASCII database"),
                  errhint("Name its real encoding, as in "
                          "convert(convert_to(value, 'SQL_ASCII'), 'LATIN1', 'UTF8').")));
}

}  // namespace

void check_collation(Oid collation) {
  if (collation == InvalidOid || collation == DEFAULT_COLLATION_OID) return;

  // A collation cannot be altered to be nondeterministic, so these never go stale.
  static std::array<Oid, 32> accepted;
  static size_t next = 0;
  if (std::find(accepted.begin(), accepted.end(), collation) != accepted.end()) return;

  if (!get_collation_isdeterministic(collation)) {
    ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                    errmsg("cannot hash text under nondeterministic collation \"%s\"",
                           get_collation_name(collation)),
                    errhint("Normalize it and change its collation, as in "
                            "lower(value) COLLATE \"C\".")));
  }
  accepted[next++ % accepted.size()] = collation;
}

Hash hash_characters(ByteSpan characters, Seed seed) {
  const int encoding = GetDatabaseEncoding();
  database_is_known_utf8 = encoding == PG_UTF8;
  // Every server encoding agrees with UTF-8 on ASCII.
  const auto is_ascii = [](uint8_t byte) { return byte < 0x80; };
  if (encoding != PG_UTF8 && !std::all_of(characters.begin(), characters.end(), is_ascii)) {
    if (encoding != PG_SQL_ASCII) return hash_converted(characters, seed);
    check_utf8(characters);
  }
  return hash_bytes(characters, seed);
}

Hash hash_any_text(Datum value, Oid collation, Seed seed) {
  check_collation(collation);
  return hash_detoasted<varlena, pg_detoast_datum_packed>(
      value, [&](const varlena* text) { return hash_characters(payload_of(text), seed); });
}

namespace rules {

Hash of_text(Datum value, Scope scope) { return hash_text(value, scope.collation, scope.seed); }

Hash of_padded_text(Datum value, Scope scope) {
  check_collation(scope.collation);
  return hash_detoasted<varlena, pg_detoast_datum_packed>(value, [&](const varlena* text) {
    ByteSpan characters = payload_of(text);
    while (!characters.empty() && characters.back() == ' ') {
      characters = characters.first(characters.size() - 1);
    }
    return hash_characters(characters, scope.seed);
  });
}

Hash of_name(Datum value, Scope scope) {
  check_collation(scope.collation);
  return hash_characters(bytes_of(NameStr(*DatumGetName(value))), scope.seed);
}

// As the cast to text of PostgreSQL 15 and later, which writes a high byte in octal.
Hash of_char(Datum value, Scope scope) {
  const auto byte = static_cast<uint8_t>(DatumGetChar(value));
  std::array<char, sizeof "\\377"> text{static_cast<char>(byte)};
  if (byte >= 0x80) snprintf(text.data(), text.size(), "\\%03o", byte);
  return hash_bytes(bytes_of(text.data()), scope.seed);
}

// The 'a' of ROW(1, 'a') is never given a type.
Hash of_literal(Datum value, Scope scope) {
  return hash_characters(bytes_of(DatumGetCString(value)), scope.seed);
}

Hash of_enum(Datum value, Scope scope) {
  char* label = DatumGetCString(DirectFunctionCall1(enum_out, value));
  const Hash hash = hash_characters(bytes_of(label), scope.seed);
  pfree(label);
  return hash;
}

}  // namespace rules
}  // namespace hll_minhash::pg
