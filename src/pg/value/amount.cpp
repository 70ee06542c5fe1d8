// An amount is its value, rounded as round(number, 6) rounds it. A float is the shortest decimal
// that reads back as it, and a date or a time is the number that extract(epoch FROM ...) gives.
#include "pg/value/amount.h"

#include <charconv>
#include <limits>

extern "C" {
#include "catalog/pg_type_d.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"
}

namespace hll_minhash::pg {
namespace {

[[noreturn]] void refuse_unless_finite(bool is_nan) {
  ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
                  errmsg("an amount must not be %s", is_nan ? "NaN" : "infinite"),
                  errhint("Leave the row out with FILTER (WHERE ...), or make its amount NULL.")));
  pg_unreachable();
}

[[noreturn]] void refuse_large() {
  ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
                  errmsg("an amount must be less than 10^%d in magnitude", kAmountDigits),
                  errhint("Give the amounts in a larger unit.")));
  pg_unreachable();
}

Amount of_smallint(Datum value) { return Amount::of_units(DatumGetInt16(value)); }
Amount of_integer(Datum value) { return Amount::of_units(DatumGetInt32(value)); }
Amount of_bigint(Datum value) { return Amount::of_units(DatumGetInt64(value)); }

// A numeric as it is stored, in a layout that pg_upgrade keeps from ever changing. The server has
// no function that gives the digits without allocating, which would take longer than the rest of a
// row. It is 16-bit words: a header, the weight unless the header holds it, and digits in base
// 10,000.
Amount of_stored_numeric(ByteSpan stored) {
  enum Header : unsigned {
    kFormMask = 0xC000,
    kNegative = 0x4000,
    kShort = 0x8000,
    kSpecial = 0xC000,  // just this is NaN, and with more bits an infinity
    kShortNegative = 0x2000,
    kShortWeightSign = 0x40,
    kShortWeightMask = 0x3F,
  };
  const auto word = [&](size_t index) {
    uint16_t bits = 0;
    std::memcpy(&bits, &stored[index * sizeof(bits)], sizeof(bits));
    return bits;
  };
  const unsigned header = word(0);
  if ((header & kFormMask) == kSpecial) refuse_unless_finite(header == kSpecial);
  const bool is_short = (header & kFormMask) == kShort;
  const bool negative = (header & (is_short ? kShortNegative : kNegative)) != 0;
  const int weight = is_short ? static_cast<int>(header & kShortWeightMask) -
                                    static_cast<int>(header & kShortWeightSign)
                              : static_cast<int16_t>(word(1));
  const auto digit_at = [&](int power) {
    const size_t index = (is_short ? 1 : 2) + static_cast<size_t>(weight - power);
    return power <= weight && index < stored.size() / 2 ? word(index) : 0;
  };

  constexpr int kBase = 10000;
  if (weight > kAmountDigits / 4) refuse_large();
  Int128 units = 0;
  for (int power = weight; power >= 0; --power) units = units * kBase + digit_at(power);
  const int fraction = (digit_at(-1) * kBase + digit_at(-2) + 50) / 100;
  const Amount magnitude = Amount::of_millionths(units * Amount::kMillionthsPerUnit + fraction);
  if (magnitude >= kAmountLimit) refuse_large();
  return negative ? -magnitude : magnitude;
}

Amount of_digits(const char* text) {
  const Datum number = DirectFunctionCall3(numeric_in, CStringGetDatum(text),
                                           ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
  const Amount amount = amount_of_numeric(number);
  pfree(DatumGetPointer(number));
  return amount;
}

// The server takes an untyped literal or parameter for text here.
Amount of_text(Datum value) { return of_digits(TextDatumGetCString(value)); }

// A float stands for the shortest decimal that reads back as it, so the real 199.99 is not
// 199.990005. That is spelled out only where the float's own error could change the rounding.
template <typename Float>
Amount of_float(Float value) {
  if (!std::isfinite(value)) refuse_unless_finite(std::isnan(value));
  const double scaled = static_cast<double>(value) * Amount::kMillionthsPerUnit;
  const double error = 2 * std::numeric_limits<Float>::epsilon() * std::fabs(scaled);
  if (error < 0.5) {
    const auto nearest = static_cast<int64_t>(scaled + std::copysign(0.5, scaled));
    if (std::fabs(scaled - static_cast<double>(nearest)) + error < 0.5) {
      return Amount::of_millionths(nearest);
    }
  }
  std::array<char, 32> text{};
  std::to_chars(text.data(), &text.back(), value, std::chars_format::scientific);
  return of_digits(text.data());
}

Amount of_real(Datum value) { return of_float(DatumGetFloat4(value)); }
Amount of_double(Datum value) { return of_float(DatumGetFloat8(value)); }

// The server counts from 2000, and an epoch from 1970.
constexpr Int128 kDaysSince1970 = POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE;

Amount of_date(Datum value) {
  if (DATE_NOT_FINITE(DatumGetDateADT(value))) refuse_unless_finite(false);
  return Amount::of_millionths((kDaysSince1970 + DatumGetDateADT(value)) * USECS_PER_DAY);
}

Amount of_timestamp(Datum value) {
  if (TIMESTAMP_NOT_FINITE(DatumGetTimestamp(value))) refuse_unless_finite(false);
  return Amount::of_millionths(kDaysSince1970 * USECS_PER_DAY + DatumGetTimestamp(value));
}

// A whole year has 365.25 days, and each other month 30.
Amount of_interval(Datum value) {
  const Interval* interval = DatumGetIntervalP(value);
#ifdef INTERVAL_NOT_FINITE
  if (INTERVAL_NOT_FINITE(interval)) refuse_unless_finite(false);
#endif
  const Int128 years = interval->month / MONTHS_PER_YEAR;
  const Int128 days = Int128{interval->month % MONTHS_PER_YEAR} * DAYS_PER_MONTH + interval->day;
  return Amount::of_millionths(years * SECS_PER_YEAR * USECS_PER_SEC + days * USECS_PER_DAY +
                               interval->time);
}

AmountRule rule_of_type(Oid type) {
  switch (getBaseType(type)) {
    case INT2OID:
      return of_smallint;
    case INT4OID:
      return of_integer;
    case INT8OID:
      return of_bigint;
    case NUMERICOID:
      return amount_of_numeric;
    case FLOAT4OID:
      return of_real;
    case FLOAT8OID:
      return of_double;
    case DATEOID:
      return of_date;
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
      return of_timestamp;
    case INTERVALOID:
      return of_interval;
    case TEXTOID:
    case VARCHAROID:
      return of_text;
    default:
      return nullptr;
  }
}

}  // namespace

Amount amount_of_numeric(Datum value) {
  auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(value));
  const bool is_packed = VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored);
  return of_stored_numeric(payload_of(is_packed ? pg_detoast_datum_packed(stored) : stored));
}

AmountRule look_up_amount_rule(FunctionCallInfo fcinfo, int argument) {
  const Oid type = get_fn_expr_argtype(fcinfo->flinfo, argument);
  if (type == InvalidOid) {
    ereport(ERROR, (errcode(ERRCODE_INDETERMINATE_DATATYPE),
                    errmsg("could not determine the type of the amount"),
                    errhint("Pass hll_minhash_hash(value) and amount::numeric.")));
  }
  if (const AmountRule rule = rule_of_type(type)) return rule;
  ereport(ERROR,
          (errcode(ERRCODE_DATATYPE_MISMATCH),
           errmsg("an amount cannot be of type %s", format_type_be(type)),
           errhint("An amount is a number, a date, a timestamp or an interval. Cast money to "
                   "numeric, a boolean to integer, and a time to interval.")));
  pg_unreachable();
}

Datum numeric_of(Amount amount) {
  std::array<char, 48> text{};
  char* first = &text.back();
  Int128 rest = magnitude_of(amount).millionths();
  int decimals = Amount::kDecimals;
  for (; decimals > 0 && rest % 10 == 0; --decimals) rest /= 10;
  for (int place = -decimals; place <= 0 || rest != 0; ++place, rest /= 10) {
    if (place == 0) *--first = '.';
    *--first = static_cast<char>('0' + rest % 10);
  }
  if (amount < Amount{}) *--first = '-';
  return DirectFunctionCall3(numeric_in, CStringGetDatum(first), ObjectIdGetDatum(InvalidOid),
                             Int32GetDatum(-1));
}

}  // namespace hll_minhash::pg
