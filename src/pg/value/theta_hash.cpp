// Integers, strings and bytes have the same canonical forms here as in DataSketches. Floats,
// numerics and arrays of integers have rules of their own, which like all others may never change.
#include "pg/value/theta_hash.h"

#include <charconv>

#include "core/format/theta/entry.h"
#include "pg/call/call_site.h"
#include "pg/value/rule.h"

extern "C" {
#include "catalog/pg_type_d.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
}

namespace hll_minhash::pg {
namespace {

// The bits of a double, with one zero and with Java's NaN.
Hash hash_bits(double value, Seed seed) {
  int64_t bits = std::isnan(value) ? 0x7ff8'0000'0000'0000 : 0;
  if (!std::isnan(value) && value != 0) std::memcpy(&bits, &value, sizeof(bits));
  return hash_integer(bits, seed);
}

Hash of_real(Datum value, Scope scope) { return hash_bits(DatumGetFloat4(value), scope.seed); }
Hash of_double(Datum value, Scope scope) { return hash_bits(DatumGetFloat8(value), scope.seed); }

// The C++ library hashes a uint64_t as the int64_t with the same bits, which is all that Java has.
Hash of_numeric(Datum value, Scope scope) {
  const std::string_view text = DatumGetCString(DirectFunctionCall1(numeric_out, value));
  const char* end = text.data() + text.size();
  int64_t negative = 0;
  uint64_t other = 0;
  const auto [rest, fault] = text[0] == '-' ? std::from_chars(text.data(), end, negative)
                                            : std::from_chars(text.data(), end, other);
  if (fault != std::errc() || rest + strspn(rest, ".0") != end) {
    ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
                    errmsg("DataSketches has no hash for a numeric that is not a 64-bit integer"),
                    errhint("Convert it to what the source hashed: double precision or text.")));
  }
  return hash_integer(negative | static_cast<int64_t>(other), scope.seed);
}

// Java's int[] and long[] are their elements in a row, little-endian and not widened.
template <typename Element>
Hash of_integers(Datum value, Scope scope) {
  return hash_detoasted<ArrayType>(value, [&](ArrayType* array) {
    if (ARR_NDIM(array) > 1 || array_contains_nulls(array)) {
      ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                      errmsg("DataSketches has no hash for an array with %s",
                             ARR_NDIM(array) > 1 ? "several dimensions" : "a NULL element")));
    }
    HashStream form(scope.seed);
    for (const Element element : Span(reinterpret_cast<const Element*>(ARR_DATA_PTR(array)),
                                      ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)))) {
      CHECK_FOR_INTERRUPTS();
      std::array<uint8_t, sizeof(Element)> bytes{};
      store_little(bytes.data(), element, bytes.size());
      form.bytes(bytes);
    }
    return form.hash();
  });
}

// Sources differ on how they pass any other type, and a wrong guess would match nothing in silence.
const char* advice_for(Oid type) {
  if (type == UUIDOID) {
    return "Use value::text if the source hashed it as a string, or uuid_send(value) if as 16 "
           "bytes.";
  }
  if (type_is_array(type)) return "To add each of its elements, unnest it first.";
  return "Convert it to what the source hashed: bigint, double precision, text or bytea.";
}

Rule theta_rule_for(Oid type) {
  if (type == InvalidOid) {
    ereport(ERROR, (errcode(ERRCODE_INDETERMINATE_DATATYPE),
                    errmsg("could not determine the type of the value to hash")));
  }
  const Oid base = getBaseType(type);
  switch (base) {
    case INT2OID:
    case INT4OID:
    case INT8OID:
    case TEXTOID:
    case VARCHAROID:
    case BPCHAROID:
    case NAMEOID:
    case CHAROID:
    case BYTEAOID:
      return rule_for(base);
    case FLOAT4OID:
      return of_real;
    case FLOAT8OID:
      return of_double;
    case NUMERICOID:
      return of_numeric;
    case INT4ARRAYOID:
      return of_integers<uint32>;
    case INT8ARRAYOID:
      return of_integers<uint64>;
    default:
      if (type_is_enum(base)) return rule_for(base);
  }
  ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                  errmsg("DataSketches has no hash for type %s", format_type_be(type)),
                  errhint("%s", advice_for(base))));
  pg_unreachable();
}

}  // namespace

std::optional<Hash> theta_hash_argument(FunctionCallInfo fcinfo, int argument, Seed seed) {
  void*& remembered = call_site(fcinfo).value_type;
  if (remembered == nullptr) {
    remembered =
        reinterpret_cast<void*>(theta_rule_for(get_fn_expr_argtype(fcinfo->flinfo, argument)));
  }
  const auto rule = reinterpret_cast<Rule>(remembered);
  return theta::matching_hash(rule(PG_GETARG_DATUM(argument), Scope{PG_GET_COLLATION(), seed}),
                              seed);
}

}  // namespace hll_minhash::pg
