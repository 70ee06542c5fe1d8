#include "core/tally/tally_format.h"

#include <numeric>

#include "core/format/format.h"
#include "core/format/magic.h"

namespace hll_minhash {
namespace {

TallyKind read_kind(ByteReader& in) {
  const auto kind = in.read<uint8_t>();
  if (kind > static_cast<uint8_t>(TallyKind::kMax)) {
    throw Error(Fault::kInvalidBytes, "tally has kind %d, expected 0, 1 or 2", kind);
  }
  return static_cast<TallyKind>(kind);
}

Sketch decode_members(ByteSpan bytes) {
  try {
    Sketch members = decode(bytes);
    if (members.form != Form::kDerived) return members;
  } catch (const Error& error) {
    if (error.fault() != Fault::kInvalidBytes) throw;
    throw Error(error.fault(), "in a tally's members, %s", error.what());
  }
  throw Error(Fault::kInvalidBytes, "tally's members are derived, expected exact or estimated");
}

void check_amounts(const Tally& tally) {
  if (tally.members.is_empty() && tally.kind != TallyKind::kSum) {
    throw Error(Fault::kInvalidBytes, "empty tally has kind %d, expected 0",
                static_cast<int>(tally.kind));
  }
  if (tally.kind != TallyKind::kSum) return;
  if (gross_of(tally) >= kAmountLimit) {
    throw Error(Fault::kInvalidBytes, "tally's amounts add up to 10^%d or more", kAmountDigits);
  }
  const bool samples_all = tally.members.sample.threshold == kMaxKey;
  if (samples_all &&
      tally.total != std::accumulate(tally.amounts.begin(), tally.amounts.end(), Amount{})) {
    throw Error(Fault::kInvalidBytes, "tally's total is not the sum of its members' amounts");
  }
}

}  // namespace

Bytes encode(const Tally& tally) {
  const Bytes sketch = encode(tally.members);
  ByteWriter out(2 * TallyHeader::kLongest + sketch.size() + 3 * tally.amounts.size());
  out.append(std::array{kTallyMagic, kFormatVersion, static_cast<uint8_t>(tally.kind)});
  out.write(static_cast<uint32_t>(sketch.size()));
  pack_amount(tally.total, out);
  out.append(sketch);
  pack_amounts(tally.amounts, out);
  return out.finish();
}

Tally decode_tally(ByteSpan bytes) {
  const TallyHeader header = read_tally_header(bytes, bytes.size());
  ByteReader in(bytes, "tally");
  Tally tally;
  tally.kind = header.kind;
  tally.total = header.total;
  tally.members = decode_members(in.take(header.amounts_offset).subspan(header.sketch_offset));
  tally.amounts = unpack_amounts(in, tally.sampled().size());
  in.expect_end();
  check_amounts(tally);
  return tally;
}

TallyHeader read_tally_header(ByteSpan prefix, size_t size) {
  ByteReader in(prefix, "tally");
  read_magic(in, kTallyMagic);
  TallyHeader header;
  header.version = in.read<uint8_t>();
  check_version(header.version, "tally");
  header.kind = read_kind(in);
  const size_t sketch_bytes = in.read<uint32_t>();
  header.total = unpack_amount(in);
  header.sketch_offset = in.offset();
  header.amounts_offset = header.sketch_offset + sketch_bytes;
  if (header.amounts_offset > size) {
    throw Error(Fault::kInvalidBytes, "tally is cut short: %zu bytes, expected at least %zu", size,
                header.amounts_offset);
  }
  if (header.kind != TallyKind::kSum && header.total != Amount{}) {
    throw Error(Fault::kInvalidBytes, "tally of kind %s has a total", name_of(header.kind));
  }
  return header;
}

}  // namespace hll_minhash
