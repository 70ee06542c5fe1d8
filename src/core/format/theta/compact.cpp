#include "core/format/theta/compact.h"

#include <algorithm>
#include <cinttypes>
#include <string_view>

#include "core/base/byte_stream.h"
#include "core/kernels/key_kernels.h"
#include "core/sketch/params.h"

namespace hll_minhash::theta {
namespace {

constexpr int kCompressedVersion = 4;
constexpr int kCompactFamily = 3;
constexpr int kLastThetaFamily = 6;

enum Flag : uint8_t { kBigEndian = 1, kEmpty = 4, kCompact = 8, kOrdered = 16, kSingle = 32 };

struct Preamble {
  int words = 0;
  int version = 0;
  int width = 64;  // the bits of each entry or gap
  int count_size = 0;
  int flags = 0;
  uint16_t seed_hash = 0;
  size_t count = 0;
  Entry theta = kMaxTheta;

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
};

// No theta sketch begins like any of these: its first byte is 1, 2 or 3.
void refuse_other_formats(ByteSpan bytes) {
  const std::string_view start(reinterpret_cast<const char*>(bytes.data()),
                               std::min<size_t>(bytes.size(), 8));
  const auto begins_with = [start](std::string_view mark) { return start.rfind(mark, 0) == 0; };
  const auto refusal = [](const char* kind, const char* hint) {
    return Error(Fault::kInvalidBytes, "not a theta sketch: this is %s", kind)
        .with_hint("%s", hint);
  };
  if (start.empty()) throw Error(Fault::kInvalidBytes, "theta sketch has no bytes");
  if (begins_with("HYLL")) {
    throw refusal("a Redis HyperLogLog", "It holds no sample. Sketch the values again.");
  }
  if (begins_with("H\x01")) throw refusal("an hll_minhash", "Cast it to hll_minhash.");
  if (start[0] >= 0x10 && start[0] <= 0x14) {
    throw refusal("a postgresql-hll value", "Convert it with hll_minhash_from_hll().");
  }
  const auto is_text = [](char c) { return (c >= ' ' && c <= '~') || (c >= '\t' && c <= '\r'); };
  const bool has_byte_order_mark = begins_with("\xEF\xBB\xBF") || begins_with("\xFF\xFE");
  if (has_byte_order_mark || std::all_of(start.begin(), start.end(), is_text)) {
    throw refusal("text",
                  "Load it as text, and pass decode(value, 'base64') or decode(value, 'hex').");
  }
}

const char* name_of_family(int family) {
  // clang-format off
  switch (family) {
    case 7:  return "HLL";
    case 8:  return "quantiles";
    case 9:  return "tuple";
    case 10: return "frequent items";
    case 15: return "KLL";
    case 16: return "CPC";
    case 17: return "REQ";
    default: return nullptr;
  }
  // clang-format on
}

// Versions 1 and 2 are always compact, but may name the family that they were made from.
void check_family(int family, int version) {
  if (family >= 1 && family <= kLastThetaFamily) {
    if (family == kCompactFamily || version == 1 || version == 2) return;
    throw Error(Fault::kUnsupported, "theta sketch is not compact: its family is %d, expected %d",
                family, kCompactFamily)
        .with_hint("Serialize compact() of a sketch, or getResult() of a set operation.");
  }
  if (const char* name = name_of_family(family)) {
    throw Error(Fault::kInvalidBytes, "not a theta sketch: this is a DataSketches %s sketch", name)
        .with_hint("Sketch the values again, as a theta sketch.");
  }
  throw Error(Fault::kInvalidBytes, "not a theta sketch: its family is %d, expected %d", family,
              kCompactFamily);
}

void check_serial_version(int version) {
  if (version >= 1 && version <= kCompressedVersion) return;
  throw Error(version == 0 ? Fault::kInvalidBytes : Fault::kUnsupported,
              "theta sketch has serial version %d, expected 1 to %d", version, kCompressedVersion);
}

int in_range(const char* field, int value, int least, int most) {
  if (value >= least && value <= most) return value;
  throw least == most
      ? Error(Fault::kInvalidBytes, "theta sketch has %s %d, expected %d", field, value, least)
      : Error(Fault::kInvalidBytes, "theta sketch has %s %d, expected %d to %d", field, value,
              least, most);
}

Preamble read_first_word(ByteReader& in) {
  Preamble preamble;
  const ByteSpan word = in.take(8);
  preamble.version = word[1];
  check_family(word[2], preamble.version);
  check_serial_version(preamble.version);
  const bool is_compressed = preamble.version == kCompressedVersion;
  preamble.words =
      in_range("preamble length", word[0], preamble.version == 1 ? 3 : 1, is_compressed ? 2 : 3);
  if (is_compressed) {
    preamble.width = in_range("entry width", word[3], 1, 63);
    preamble.count_size = in_range("count size", word[4], 1, 4);
  }
  // DataSketches' own readers ignore the flags of versions 1 and 2.
  preamble.flags = preamble.version >= 3 ? word[5] : kCompact | kOrdered;
  preamble.seed_hash = static_cast<uint16_t>(load_little(&word[6], 2));
  return preamble;
}

void check_consistency(const Preamble& preamble) {
  if (preamble.has(kBigEndian)) throw Error(Fault::kUnsupported, "theta sketch is big-endian");
  if (!preamble.has(kCompact)) {
    throw Error(Fault::kInvalidBytes,
                "theta sketch is of the compact family, but not marked compact");
  }
  if ((preamble.has(kEmpty) && preamble.count != 0) ||
      (preamble.has(kSingle) && preamble.count != 1)) {
    throw Error(Fault::kInvalidBytes, "theta sketch is marked %s, but its count is %zu",
                preamble.has(kEmpty) && preamble.count != 0 ? "empty" : "single", preamble.count);
  }
  if (preamble.theta == 0 || preamble.theta > kMaxTheta) {
    throw Error(Fault::kInvalidBytes, "theta sketch has theta %" PRIu64 ", expected 1 to %" PRIu64,
                preamble.theta, kMaxTheta);
  }
}

Preamble read_preamble(ByteReader& in) {
  Preamble preamble = read_first_word(in);
  if (preamble.version == kCompressedVersion) {
    if (preamble.words == 2) preamble.theta = in.read<Entry>();
    preamble.count = load_little(in.take(preamble.count_size).data(), preamble.count_size);
  } else if (preamble.words == 1) {
    preamble.count = preamble.version == 3 && !preamble.has(kEmpty) ? 1 : 0;
  } else {
    preamble.count = static_cast<uint32_t>(in.read<uint64_t>());
    if (preamble.words == 3) preamble.theta = in.read<Entry>();
  }
  check_consistency(preamble);
  return preamble;
}

// A sketch is empty if it is marked so or has the highest theta, and holds nothing. The Java and
// C++ libraries ask little else of one: it suits every seed, its other flags are ignored, and it
// may be padded, or end with its first word. Where either would read entries as none, this does
// not.
bool is_empty(ByteSpan bytes) {
  constexpr size_t kWord = 8;
  constexpr int kLengthBits = 0x3f;  // the Java library keeps a resize factor above them
  if (bytes.size() < kWord) return false;
  const int version = bytes[1];
  const int family = bytes[2];
  const size_t words = version == 1 ? 3 : bytes[0] & kLengthBits;
  if (version < 1 || version > kCompressedVersion || words < 1 || words > 3 || family < 1 ||
      family > (version < 3 ? kLastThetaFamily : kCompactFamily)) {
    return false;
  }
  const auto are_zeros = [bytes](size_t begin, size_t end) {
    const ByteSpan part = bytes.first(std::min(end, bytes.size()));
    return std::all_of(part.begin() + std::min(begin, part.size()), part.end(),
                       [](uint8_t byte) { return byte == 0; });
  };
  const bool is_compressed = version == kCompressedVersion;
  const size_t length = words * kWord;
  if (!are_zeros(length, SIZE_MAX) || !(is_compressed || are_zeros(kWord, kWord + 4))) return false;

  const int flags = version >= 3 ? bytes[5] : 0;
  if ((flags & kEmpty) != 0) return true;
  if (bytes.size() < length + (is_compressed ? bytes[4] : 0) || (flags & kSingle) != 0)
    return false;
  if (version == 3 && words == 1) return bytes.size() == kWord;  // or else an entry follows
  const bool has_theta = words >= (is_compressed ? 2 : 3);
  return !has_theta || load_little(&bytes[length - kWord], kWord) == kMaxTheta;
}

void check_seed(const Preamble& preamble, Seed seed) {
  const auto number = static_cast<int64_t>(seed.value());
  const auto expected = static_cast<uint16_t>(hash_integer(number));
  if (preamble.version == 1 || preamble.seed_hash == expected) return;
  throw Error(Fault::kInvalidParameter,
              "theta sketch was not built with seed %" PRId64
              ": its seed hash is 0x%04x, expected 0x%04x",
              number, preamble.seed_hash, expected)
      .with_hint(
          "Pass the seed that built it to hll_minhash_from_theta and hll_minhash_theta_hash.");
}

[[noreturn]] void refuse_entry(Entry entry, Entry previous, Entry theta) {
  if (entry == 0 || entry >= theta) {
    throw Error(Fault::kInvalidBytes,
                "theta sketch has entry %" PRIu64
                ", expected one above 0 and below theta, %" PRIu64,
                entry, theta);
  }
  throw Error(Fault::kInvalidBytes, "theta sketch %s entry %" PRIu64,
              entry == previous ? "repeats" : "is marked ordered, but is unsorted at", entry);
}

// Checks every entry, and keeps no more than a sketch can hold. `entry_after` takes an entry's
// index and the entry before it.
template <typename EntryAfter>
Vector<Entry> lowest_of(size_t count, Entry theta, EntryAfter entry_after) {
  Entry previous = 0;
  const auto checked = [&](size_t index) {
    const Entry entry = entry_after(index, previous);
    if (entry <= previous) refuse_entry(entry, previous, theta);
    return previous = entry;
  };
  Vector<Entry> lowest(std::min<size_t>(count, Params::kMaxK));
  size_t index = 0;
  for (Entry& entry : lowest) entry = checked(index++);
  for (; index < count; ++index) {
    if (index % Params::kMaxK == 0) host().poll();
    checked(index);
  }
  if (previous >= theta) refuse_entry(previous, previous, theta);
  return lowest;
}

Vector<Entry> read_whole_entries(ByteSpan packed, const Preamble& preamble) {
  const auto stored = [packed](size_t index, Entry /*previous*/) {
    return load_little(&packed[index * sizeof(Entry)], sizeof(Entry));
  };
  if (preamble.has(kOrdered)) return lowest_of(preamble.count, preamble.theta, stored);

  Vector<Entry> sorted(preamble.count);
  for (size_t index = 0; index < sorted.size(); ++index) sorted[index] = stored(index, 0);
  kernels::sort(sorted);
  return lowest_of(preamble.count, preamble.theta,
                   [&sorted](size_t index, Entry /*previous*/) { return sorted[index]; });
}

// The padding lets the last gaps be read like the others. Only a gap of over 57 bits can reach into
// a ninth byte, and only a set of a few hundred values has one.
Vector<Entry> read_gaps(ByteSpan packed, const Preamble& preamble) {
  Bytes padded(packed.size() + sizeof(Entry));
  std::fill(std::copy(packed.begin(), packed.end(), padded.data()), padded.data() + padded.size(),
            0);
  const auto entry_after = [bytes = padded.data(), width = preamble.width](size_t index,
                                                                           Entry previous) {
    const uint64_t bit = uint64_t{index} * width;
    const uint8_t* first = bytes + bit / 8;
    uint64_t bits = __builtin_bswap64(load_little(first, 8)) << bit % 8;
    if (width > 57) bits |= uint64_t{first[8]} << bit % 8 >> 8;
    return previous + (bits >> (64 - width));
  };
  return lowest_of(preamble.count, preamble.theta, entry_after);
}

}  // namespace

Compact read_compact(ByteSpan bytes, Seed seed) {
  if (is_empty(bytes)) return {};
  refuse_other_formats(bytes);
  ByteReader in(bytes, "theta sketch");
  const Preamble preamble = read_preamble(in);
  const uint64_t size = (uint64_t{preamble.count} * preamble.width + 7) / 8;
  const ByteSpan packed = in.take(static_cast<size_t>(std::min<uint64_t>(size, SIZE_MAX / 2)));
  in.expect_end();
  check_seed(preamble, seed);
  return {preamble.theta, preamble.count,
          preamble.version == kCompressedVersion ? read_gaps(packed, preamble)
                                                 : read_whole_entries(packed, preamble)};
}

}  // namespace hll_minhash::theta
