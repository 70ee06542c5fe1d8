// Dates and times hash as whole days and microseconds, which holds each of their ranges.
#include "pg/value/rule.h"

extern "C" {
#include "utils/date.h"
#include "utils/timestamp.h"
}

namespace hll_minhash::pg {
namespace {

// Carries whole days out of the microseconds, leaving them from 0 to just under a day.
Hash hash_days(int64_t days, int64_t microseconds, Tag tag, Seed seed) {
  days += microseconds / USECS_PER_DAY;
  microseconds %= USECS_PER_DAY;
  if (microseconds < 0) {
    microseconds += USECS_PER_DAY;
    --days;
  }
  return tagged(HashStream(seed).integer(days).integer(microseconds), tag);
}

Hash hash_infinity(bool future, Seed seed) {
  return hash_days(future ? INT64_MAX : INT64_MIN, 0, Tag::kTimestamp, seed);
}

}  // namespace

namespace rules {

// A date equals the timestamp of its midnight.
Hash of_date(Datum value, Scope scope) {
  const DateADT date = DatumGetDateADT(value);
  if (DATE_NOT_FINITE(date)) return hash_infinity(DATE_IS_NOEND(date), scope.seed);
  return hash_days(date, 0, Tag::kTimestamp, scope.seed);
}

// With a time zone or without: the first is stored in UTC.
Hash of_timestamp(Datum value, Scope scope) {
  const Timestamp time = DatumGetTimestamp(value);
  if (TIMESTAMP_NOT_FINITE(time)) return hash_infinity(TIMESTAMP_IS_NOEND(time), scope.seed);
  return hash_days(0, time, Tag::kTimestamp, scope.seed);
}

// A time equals the interval since midnight.
Hash of_time(Datum value, Scope scope) {
  return hash_days(0, DatumGetTimeADT(value), Tag::kInterval, scope.seed);
}

// Two are equal only if their zones are too. The server counts a zone's seconds westward.
Hash of_time_with_zone(Datum value, Scope scope) {
  const TimeTzADT* time = DatumGetTimeTzADTP(value);
  return tagged(HashStream(scope.seed).integer(time->time).integer(-int64_t{time->zone}),
                Tag::kTimeWithZone);
}

// Equality takes a month for 30 days, and a day for 24 hours. The infinite intervals of
// PostgreSQL 17 have every field at its extreme, which no other interval adds up to.
Hash of_interval(Datum value, Scope scope) {
  const Interval* interval = DatumGetIntervalP(value);
  const int64_t days = int64_t{interval->month} * DAYS_PER_MONTH + interval->day;
  return hash_days(days, interval->time, Tag::kInterval, scope.seed);
}

}  // namespace rules
}  // namespace hll_minhash::pg
