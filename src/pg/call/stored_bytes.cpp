#include "pg/call/stored_bytes.h"

#include "core/format/format.h"
#include "core/format/hll/storage.h"
#include "core/format/magic.h"
#include "core/format/theta/compact.h"
#include "core/tally/tally_format.h"

extern "C" {
#include "common/base64.h"
#include "utils/builtins.h"
}

namespace hll_minhash::pg {

struct SketchKind {
  uint8_t lowest_first_byte;
  uint8_t highest_first_byte;
  bool (*is_one)(ByteSpan bytes);  // or else throws Error
  const char* name;
  const char* before;  // the SQL around bytes that converts them
  const char* after;
  const char* aggregate;  // that merges the results
};

struct Encoding {
  std::string_view prefix;
  int (*decode)(std::string_view text, uint8_t* bytes);  // returns their number, or -1
  const char* bytes;                                     // the SQL that decodes `value`
};

namespace {

bool is_sketch(ByteSpan bytes) {
  decode(bytes);
  return true;
}

bool is_tally(ByteSpan bytes) {
  decode_tally(bytes);
  return true;
}

// So little is asked of an empty sketch that \x0102030405060708 is one. It counts only in the form
// that DataSketches writes today.
bool is_theta(ByteSpan bytes) {
  constexpr std::array<uint8_t, 5> kEmptyStart{1, 3, 3, 0, 0};
  try {
    return theta::read_compact(bytes, Seed()).count > 0 ||
           std::equal(kEmptyStart.begin(), kEmptyStart.end(), bytes.begin());
  } catch (const Error& error) {
    return error.fault() == Fault::kInvalidParameter;  // only its seed is another
  }
}

// The format checks too little of a short value: one in 100,000 random uuids passes. So a value no
// longer than a SHA-512 digest must also be a list of hashes, under settings that are in common
// use.
bool is_hll(ByteSpan bytes) {
  constexpr size_t kLongestDigest = 64;
  constexpr uint8_t kDefaultCutoffByte = 0x7f;
  const int p = from_hll(bytes).params.p();
  return bytes.size() > kLongestDigest || (bytes[0] <= 0x12 && bytes[2] == kDefaultCutoffByte &&
                                           p >= 10 && p <= HllSettings::kMaxLog2m);
}

constexpr const char* kUnionAgg = "hll_minhash_union_agg";
constexpr std::array<SketchKind, 4> kKinds{{
    {kSketchMagic, kSketchMagic, is_sketch, "sketch", "", "::hll_minhash", kUnionAgg},
    {kTallyMagic, kTallyMagic, is_tally, "tally", "", "::hll_minhash_tally",
     "hll_minhash_tally_union_agg"},
    {1, 3, is_theta, "theta sketch", "hll_minhash_from_theta(", ")", kUnionAgg},
    {0x11, 0x14, is_hll, "postgresql-hll value", "hll_minhash_from_hll(", ")", kUnionAgg},
}};

int decode_hex(std::string_view text, uint8_t* bytes) {
  const auto is_digit = [](unsigned char digit) { return isxdigit(digit) != 0; };
  if (text.size() % 2 != 0 || !std::all_of(text.begin(), text.end(), is_digit)) return -1;
  return static_cast<int>(hex_decode(text.data(), text.size(), reinterpret_cast<char*>(bytes)));
}

// The server's encode() breaks lines, which this decoder of its own does not expect.
int decode_base64(std::string_view text, uint8_t* bytes) {
  using Byte = std::conditional_t<PG_VERSION_NUM >= 180000, uint8, char>;
  int count = 0;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    const int length = static_cast<int>(line.size());
    const int added =
        pg_b64_decode(line.data(), length, reinterpret_cast<Byte*>(bytes + count), length);
    if (added < 0) return -1;
    count += added;
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return count;
}

constexpr Encoding kBinary{"", nullptr, "value"};
constexpr std::array<Encoding, 3> kTextEncodings{{
    {"\\x", decode_hex, "value::bytea"},
    {"", decode_hex, "decode(value, 'hex')"},
    {"", decode_base64, "decode(value, 'base64')"},
}};

// A longer value is not worth the memory that reading it takes: no sketch of ours comes near.
constexpr size_t kLongestRead = size_t{64} << 20;

const SketchKind* kind_beginning_with(uint8_t first) {
  const auto* kind = std::find_if(kKinds.begin(), kKinds.end(), [first](const SketchKind& other) {
    return first >= other.lowest_first_byte && first <= other.highest_first_byte;
  });
  return kind != kKinds.end() ? kind : nullptr;
}

std::optional<StoredBytes> sketch_in(ByteSpan bytes, const Encoding& encoding) {
  if (bytes.empty() || bytes.size() > kLongestRead) return std::nullopt;
  const SketchKind* kind = kind_beginning_with(bytes[0]);
  const auto is_valid = [&] {
    try {
      return kind->is_one(bytes);
    } catch (const Error&) {
      return false;
    }
  };
  if (kind == nullptr || !in_core(is_valid)) return std::nullopt;
  return StoredBytes{kind, &encoding};
}

// Nearly all text is ruled out by its first four characters.
std::optional<StoredBytes> sketch_in(std::string_view text, const Encoding& encoding) {
  if (text.rfind(encoding.prefix, 0) != 0 || text.size() > kLongestRead) return std::nullopt;
  text.remove_prefix(encoding.prefix.size());
  std::array<uint8_t, 4> start{};
  if (encoding.decode(text.substr(0, start.size()), start.data()) <= 0 ||
      kind_beginning_with(start[0]) == nullptr) {
    return std::nullopt;
  }
  auto* bytes = static_cast<uint8_t*>(palloc(text.size()));
  const size_t count = std::max(encoding.decode(text, bytes), 0);
  const std::optional<StoredBytes> found = sketch_in(ByteSpan(bytes, count), encoding);
  pfree(bytes);
  return found;
}

}  // namespace

std::optional<StoredBytes> sketch_in_bytes(ByteSpan bytes) { return sketch_in(bytes, kBinary); }

std::optional<StoredBytes> sketch_in_text(std::string_view text) {
  for (const Encoding& encoding : kTextEncodings) {
    if (const std::optional<StoredBytes> found = sketch_in(text, encoding)) return found;
  }
  return std::nullopt;
}

void notice_stored_bytes(StoredBytes stored, Given given) {
  const SketchKind& kind = *stored.kind;
  ereport(NOTICE,
          (errmsg("a stored %s is added as one value", kind.name),
           errdetail("It counts as 1, however many members it has."),
           errhint("Convert each, as in %s%s%s, and merge them with %s or ||. If each is meant to "
                   "count as 1, pass %s.",
                   kind.before, stored.encoding->bytes, kind.after, kind.aggregate,
                   hashed_form(given))));
}

}  // namespace hll_minhash::pg
