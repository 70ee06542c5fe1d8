// Values that are bits or bytes already.
#include "pg/value/hash.h"
#include "pg/value/rule.h"

#include <sys/socket.h>  // utils/inet.h needs AF_INET

extern "C" {
#include "utils/inet.h"
#include "utils/varbit.h"
}

namespace hll_minhash::pg {
namespace {

Hash hash_mac_address(const std::array<uint8_t, 8>& address, Seed seed) {
  return tagged(HashStream(seed).bytes(address), Tag::kMacAddress);
}

}  // namespace

namespace rules {

Hash of_hashval(Datum value, Scope scope) {
  if (scope.seed.value() != 0) {
    ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("cannot apply a seed to a value that is already hashed"),
                    errhint("Give the seed when the value is first hashed.")));
  }
  return static_cast<Hash>(DatumGetInt64(value));
}

Hash of_boolean(Datum value, Scope scope) {
  return tagged(HashStream(scope.seed).byte(DatumGetBool(value) ? 1 : 0), Tag::kBoolean);
}

Hash of_bytea(Datum value, Scope scope) {
  return hash_detoasted<varlena, pg_detoast_datum_packed>(
      value, [&](const varlena* bytes) { return hash_bytes(payload_of(bytes), scope.seed); });
}

Hash of_uuid(Datum value, Scope scope) { return hash_uuid(value, scope.seed); }

// The server keeps the unused bits of the last byte at zero.
Hash of_bits(Datum value, Scope scope) {
  return hash_detoasted<VarBit>(value, [&](VarBit* bits) {
    HashStream form(scope.seed);
    form.integer(VARBITLEN(bits)).bytes({VARBITS(bits), VARBITBYTES(bits)});
    return tagged(form, Tag::kBits);
  });
}

Hash of_network(Datum value, Scope scope) {
  return hash_detoasted<inet, pg_detoast_datum_packed>(value, [&](inet* address) {
    const size_t size = ip_maxbits(address) / 8;
    return tagged(HashStream(scope.seed).bytes({ip_addr(address), size}).byte(ip_bits(address)),
                  Tag::kNetwork);
  });
}

// Widened as its cast to macaddr8 does.
Hash of_macaddr(Datum value, Scope scope) {
  const auto [a, b, c, d, e, f] = *DatumGetMacaddrP(value);
  return hash_mac_address({a, b, c, 0xFF, 0xFE, d, e, f}, scope.seed);
}

Hash of_macaddr8(Datum value, Scope scope) {
  const auto [a, b, c, d, e, f, g, h] = *DatumGetMacaddr8P(value);
  return hash_mac_address({a, b, c, d, e, f, g, h}, scope.seed);
}

}  // namespace rules
}  // namespace hll_minhash::pg
