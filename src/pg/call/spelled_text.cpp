#include "pg/call/spelled_text.h"

namespace hll_minhash::pg {
namespace {

constexpr std::string_view kDigits = "0123456789";

// If the text begins with the pattern, drops that much of it. 9 stands for a digit, and f for a hex
// digit.
bool take(std::string_view& text, std::string_view pattern) {
  const auto fits = [](char wanted, char found) {
    if (wanted == '9') return found >= '0' && found <= '9';
    return wanted == 'f' ? isxdigit(static_cast<unsigned char>(found)) != 0 : found == wanted;
  };
  if (text.size() < pattern.size() ||
      !std::equal(pattern.begin(), pattern.end(), text.begin(), fits)) {
    return false;
  }
  text.remove_prefix(pattern.size());
  return true;
}

size_t take_digits(std::string_view& text) {
  const size_t count = std::min(text.find_first_not_of(kDigits), text.size());
  text.remove_prefix(count);
  return count;
}

bool take_fraction(std::string_view& text) {
  if (!take(text, ".9")) return false;
  take_digits(text);
  return true;
}

// An md5 digest may happen to be all digits, so a number is shorter than that.
Spelling as_number(std::string_view text) {
  constexpr size_t kDigitsOfBigint = 19;
  constexpr size_t kDigitsOfMd5 = 32;
  take(text, "-");
  const bool fits_bigint = text.size() < kDigitsOfBigint ||
                           (text.size() == kDigitsOfBigint && text <= "9223372036854775807");
  const size_t digits = take_digits(text);
  const bool has_fraction = take_fraction(text);
  if (digits == 0 || digits >= kDigitsOfMd5 || !text.empty()) return Spelling::kOther;
  return fits_bigint && !has_fraction ? Spelling::kInteger : Spelling::kDecimal;
}

// Without its hyphens a uuid cannot be told from an md5 digest.
bool is_uuid(std::string_view text) {
  const bool has_brace = take(text, "{");
  return take(text, "ffffffff-ffff-ffff-ffff-ffffffffffff") && text == (has_brace ? "}" : "");
}

bool take_date(std::string_view& text) {
  const std::string_view date = text;
  if (!take(text, "9999-99-99")) return false;
  const std::string_view month = date.substr(5, 2);
  const std::string_view day = date.substr(8, 2);
  return month >= "01" && month <= "12" && day >= "01" && day <= "31";
}

bool take_zone(std::string_view& text) {
  take(text, " ");
  if (take(text, "Z") || take(text, "UTC")) return true;
  if (!take(text, "+99") && !take(text, "-99")) return false;
  if (!take(text, ":99")) take(text, "99");
  return true;
}

// The forms of ISO 8601 that the server and its drivers write. JDBC gives even a date a zone.
Spelling as_time(std::string_view text) {
  if (!take_date(text)) return Spelling::kOther;
  const bool has_time = take(text, " 99:99") || take(text, "T99:99");
  if (has_time && take(text, ":99")) take_fraction(text);
  const bool has_zone = take_zone(text);
  if (!text.empty()) return Spelling::kOther;
  if (!has_time) return Spelling::kDate;
  return has_zone ? Spelling::kZonedTimestamp : Spelling::kTimestamp;
}

struct Wording {
  Spelling family;
  const char* noun;
  const char* type;
};

Wording wording_of(Spelling spelling) {
  static constexpr std::array<Wording, 7> kWordings{{
      {Spelling::kOther, "", ""},
      {Spelling::kInteger, "a number", "bigint"},
      {Spelling::kInteger, "a number", "numeric"},
      {Spelling::kUuid, "a uuid", "uuid"},
      {Spelling::kDate, "a date", "date"},
      {Spelling::kDate, "a timestamp", "timestamp"},
      {Spelling::kDate, "a timestamp", "timestamptz"},
  }};
  return kWordings[static_cast<size_t>(spelling)];
}

}  // namespace

// Spaces around a value, as char(n) and some CSV files have them, are no obstacle to a cast.
Spelling spelling_of(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  if (is_uuid(text)) return Spelling::kUuid;
  const Spelling number = as_number(text);
  return number != Spelling::kOther ? number : as_time(text);
}

Spelling prevailing(Span<const Spelling> spellings) {
  Spelling widest = Spelling::kOther;
  for (const Spelling spelling : spellings) {
    const size_t alike = std::count_if(spellings.begin(), spellings.end(), [&](Spelling other) {
      return wording_of(other).family == wording_of(spelling).family;
    });
    if (4 * alike >= 3 * spellings.size()) widest = std::max(widest, spelling);
  }
  return widest;
}

// A date's input depends on DateStyle, so the server refuses its cast where a value is stored.
void notice_spelled(Spelling spelling, Given given) {
  const Wording wording = wording_of(spelling);
  const bool is_array = given == Given::kElements;
  const char* cast = psprintf(is_array ? "elements::%s[]" : "value::%s", wording.type);
  const char* cure = wording.family == Spelling::kDate
                         ? psprintf("Store it as %s%s, or in a query cast it, as in %s",
                                    wording.type, is_array ? "[]" : "", cast)
                         : psprintf("Cast it, as in %s", cast);
  ereport(NOTICE, (errmsg("text that spells %s is hashed as text", wording.noun),
                   errdetail("It will not match the same values held as %s.", wording.type),
                   errhint("%s. If text is meant, pass %s.", cure, hashed_form(given))));
}

}  // namespace hll_minhash::pg
