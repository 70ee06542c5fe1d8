// A number hashes by its value, whatever its type: as a bigint if it is one, else as a decimal.
#include "pg/value/rule.h"

#include <charconv>

extern "C" {
#include "utils/fmgrprotos.h"
}

namespace hll_minhash::pg {
namespace {

Hash hash_special(std::string_view name, Seed seed) {
  return tagged(HashStream(seed).bytes(bytes_of(name)), Tag::kDecimal);
}

// The number digits * 10^exponent, where the digits are ASCII and may have zeros at either end.
struct Decimal {
  bool negative;
  std::string_view digits;
  int64_t exponent;
};

std::optional<int64_t> as_bigint(const Decimal& number) {
  constexpr int64_t kMostDigits = 19;  // any 19 digits fit an unsigned word
  const auto length = static_cast<int64_t>(number.digits.size());
  if (number.exponent < 0 || length + number.exponent > kMostDigits) return std::nullopt;
  uint64_t magnitude = 0;
  for (const char digit : number.digits) magnitude = magnitude * 10 + (digit - '0');
  for (int64_t i = 0; i < number.exponent; ++i) magnitude *= 10;
  if (magnitude > uint64_t{INT64_MAX} + (number.negative ? 1 : 0)) return std::nullopt;
  return static_cast<int64_t>(number.negative ? 0 - magnitude : magnitude);
}

Hash hash_decimal(Decimal number, Seed seed) {
  const size_t first = number.digits.find_first_not_of('0');
  if (first == std::string_view::npos) return hash_integer(0, seed);
  number.digits.remove_prefix(first);
  for (; number.digits.back() == '0'; ++number.exponent) number.digits.remove_suffix(1);
  if (const auto integer = as_bigint(number)) return hash_integer(*integer, seed);

  HashStream form(seed);
  if (number.negative) form.byte('-');
  return tagged(form.bytes(bytes_of(number.digits)).integer(number.exponent), Tag::kDecimal);
}

// A double that is no bigint stands for the shortest decimal that reads back as it, so that 0.1
// matches the numeric 0.1. The C++ standard fixes those digits; the server's output does not.
Hash hash_double(double value, Seed seed) {
  if (std::isnan(value)) return hash_special("NaN", seed);
  if (std::isinf(value)) return hash_special(value > 0 ? "Infinity" : "-Infinity", seed);
  if (value >= -0x1p63 && value < 0x1p63 && value == std::trunc(value)) {
    return hash_integer(static_cast<int64_t>(value), seed);
  }

  std::array<char, 32> text{};  // such as 1.25e-07
  char* end =
      std::to_chars(text.data(), &text.back(), std::fabs(value), std::chars_format::scientific).ptr;
  char* mark = std::find(text.data(), end, 'e');
  const int64_t exponent = std::strtol(mark + 1, nullptr, 10);
  const int64_t length = std::remove(text.data(), mark, '.') - text.data();
  return hash_decimal(
      {value < 0, {text.data(), static_cast<size_t>(length)}, exponent - (length - 1)}, seed);
}

// A numeric's binary wire format is big-endian 16-bit words: count, weight, sign, scale, then the
// digits in base 10,000. Unlike its text, it does not spell out the zeros of 1e131071.
Hash hash_sent_numeric(ByteSpan sent, Seed seed) {
  enum Word : size_t { kCount, kWeight, kSign, kScale, kFirstDigit };
  enum Sign : int { kMinus = 0x4000, kNaN = 0xC000, kInfinity = 0xD000, kMinusInfinity = 0xF000 };
  const auto word = [&](size_t index) { return sent[2 * index] << 8 | sent[2 * index + 1]; };

  if (word(kSign) == kNaN) return hash_special("NaN", seed);
  if (word(kSign) == kInfinity) return hash_special("Infinity", seed);
  if (word(kSign) == kMinusInfinity) return hash_special("-Infinity", seed);

  const size_t count = word(kCount);
  auto* digits = static_cast<char*>(palloc(4 * count));
  char* next = digits;
  for (size_t i = 0; i < count; ++i) {
    for (const int place : {1000, 100, 10, 1}) {
      *next++ = static_cast<char>('0' + word(kFirstDigit + i) / place % 10);
    }
  }
  const int64_t last_weight = static_cast<int16_t>(word(kWeight)) + 1 - static_cast<int64_t>(count);
  const Hash hash =
      hash_decimal({word(kSign) == kMinus, {digits, 4 * count}, 4 * last_weight}, seed);
  pfree(digits);
  return hash;
}

}  // namespace

namespace rules {

Hash of_smallint(Datum value, Scope scope) {
  return hash_integer(DatumGetInt16(value), scope.seed);
}
Hash of_integer(Datum value, Scope scope) { return hash_integer(DatumGetInt32(value), scope.seed); }
Hash of_bigint(Datum value, Scope scope) { return hash_integer(DatumGetInt64(value), scope.seed); }

// Widened first, as SQL does to compare a real with any other number.
Hash of_real(Datum value, Scope scope) { return hash_double(DatumGetFloat4(value), scope.seed); }
Hash of_double(Datum value, Scope scope) { return hash_double(DatumGetFloat8(value), scope.seed); }

Hash of_numeric(Datum value, Scope scope) {
  return hash_detoasted(value, [&](const varlena* number) {
    bytea* sent = DatumGetByteaPP(DirectFunctionCall1(numeric_send, PointerGetDatum(number)));
    const Hash hash = hash_sent_numeric(payload_of(sent), scope.seed);
    pfree(sent);
    return hash;
  });
}

}  // namespace rules
}  // namespace hll_minhash::pg
