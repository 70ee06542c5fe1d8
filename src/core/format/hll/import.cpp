#include <algorithm>
#include <cmath>

#include "core/format/hll/layout.h"
#include "core/format/hll/storage.h"

namespace hll_minhash {
namespace {

// Reads fields from the top bit down. The caller checks left() first.
class FieldReader {
 public:
  explicit FieldReader(ByteSpan bytes) : bytes_(bytes) {}

  [[nodiscard]] uint64_t left() const { return uint64_t{bytes_.size() - next_} * 8 + held_; }

  // Up to 56 bits.
  uint64_t read(int width) {
    for (; held_ < width; held_ += 8) {
      if (next_ % kPollBytes == 0) host().poll();
      buffer_ = buffer_ << 8 | bytes_[next_++];
    }
    held_ -= width;
    return (buffer_ >> held_) & ((uint64_t{1} << width) - 1);
  }

  int read_int(int width) { return static_cast<int>(read(width)); }

  // Whether nothing is left but the zeros that fill the last byte.
  [[nodiscard]] bool at_padding() const {
    return next_ == bytes_.size() && (buffer_ & ((uint64_t{1} << held_) - 1)) == 0;
  }

 private:
  static constexpr size_t kPollBytes = size_t{1} << 16;

  ByteSpan bytes_;
  size_t next_ = 0;
  uint64_t buffer_ = 0;
  int held_ = 0;  // unread bits at the bottom of buffer_
};

struct HllHeader {
  hll::Type type;
  int regwidth;
  int log2m;

  [[nodiscard]] Params params() const {
    return {std::clamp(log2m, Params::kMinP, Params::kMaxP), 0};
  }
};

HllHeader read_header(FieldReader& reader) {
  if (reader.left() / 8 < hll::kHeaderBytes) {
    throw Error(Fault::kInvalidBytes, "hll value must have at least %d bytes, not %d",
                hll::kHeaderBytes, static_cast<int>(reader.left() / 8));
  }
  const int version = reader.read_int(4);
  if (version != hll::kVersion) {
    throw Error(Fault::kInvalidBytes, "hll value must have schema version %d, not %d",
                hll::kVersion, version);
  }
  const int type = reader.read_int(4);
  if (type > static_cast<int>(hll::Type::kFull)) {
    throw Error(Fault::kInvalidBytes, "hll value has unknown type %d", type);
  }
  const int regwidth = reader.read_int(3) + 1;
  const int log2m = reader.read_int(5);
  const bool padded = reader.read(2) <= 1;
  const int cutoff = reader.read_int(6);
  if (!padded || (cutoff > hll::kMaxCutoff && cutoff != hll::kAutomaticCutoff)) {
    throw Error(Fault::kInvalidBytes, "hll value has an invalid cutoff byte");
  }
  return {static_cast<hll::Type>(type), regwidth, log2m};
}

void check_data_size(const FieldReader& reader, const char* type, uint64_t expected_bits) {
  if (reader.left() == expected_bits) return;
  throw Error(Fault::kInvalidBytes, "%s hll value must have %llu bytes of data, not %llu", type,
              static_cast<unsigned long long>(expected_bits / 8),
              static_cast<unsigned long long>(reader.left() / 8));
}

// Signed order is the order of positions, so the hashes need no sorting.
Vector<Position> read_explicit(FieldReader& reader) {
  if (reader.left() % 64 != 0) {
    throw Error(Fault::kInvalidBytes, "EXPLICIT hll value ends in the middle of a hash");
  }
  Vector<Position> positions;
  positions.reserve(reader.left() / 64);
  while (reader.left() > 0) {
    const uint64_t high = reader.read(32);
    const Position position = position_of(high << 32 | reader.read(32));
    if (!positions.empty() && position <= positions.back()) {
      throw Error(Fault::kInvalidBytes, "hashes of an EXPLICIT hll value are not ascending");
    }
    positions.push_back(position);
  }
  return positions;
}

// Takes an hll's registers one at a time, so that any number of them folds into at most 2^kMaxP.
class RegisterImport {
 public:
  explicit RegisterImport(const HllHeader& header) : header_(header), params_(header.params()) {
    if (header.log2m < Params::kMinP) {
      throw Error(Fault::kUnsupported, "cannot import the registers of an hll with log2m = %d",
                  header.log2m)
          .with_hint("A sketch needs a log2m of at least %d.", Params::kMinP);
    }
  }

  void add(uint64_t index, int rank) {
    if (rank == 0) return;
    if (rank > max_rank(header_.log2m)) {
      throw Error(Fault::kInvalidBytes, "hll register must be at most %d with log2m = %d, not %d",
                  max_rank(header_.log2m), header_.log2m, rank);
    }
    if (rank == hll::ceiling_of(header_.regwidth)) ++at_ceiling_;
    if (registers_.empty()) registers_.assign(params_.register_count(), 0);

    // Index bits that the fold drops become the first bits of the rank.
    const uint64_t dropped = index >> params_.p();
    const int folded =
        dropped != 0 ? __builtin_ctzll(dropped) + 1 : rank + header_.log2m - params_.p();
    uint8_t& target = registers_[index % params_.register_count()];
    target = std::max(target, static_cast<uint8_t>(folded));
  }

  Sketch finish() && {
    const double share = std::ldexp(static_cast<double>(at_ceiling_), -header_.log2m);
    if (hll::is_saturated(share, params_.p())) {
      throw Error(Fault::kUnsupported,
                  "cannot import an hll that has outgrown regwidth %d: %.0f%% of its registers are "
                  "at their maximum",
                  header_.regwidth, 100 * share)
          .with_hint("Its count would be too low. Build the sketch again from the values.");
    }
    Sketch sketch = sketch_of({}, params_);
    if (registers_.empty()) return sketch;
    sketch.form = Form::kEstimated;
    sketch.registers = std::move(registers_);
    keep_lowest(sketch.sample, 0);
    return sketch;
  }

 private:
  HllHeader header_;
  Params params_;
  Registers registers_;  // none until one is in use
  uint64_t at_ceiling_ = 0;
};

// An entry of under 8 bits could fit in the padding. A register in use is never 0, so zeros at the
// end of the last byte are always padding.
Sketch read_sparse(FieldReader& reader, const HllHeader& header) {
  RegisterImport registers(header);
  for (uint64_t least_index = 0; !reader.at_padding();) {
    if (reader.left() < static_cast<uint64_t>(header.log2m) + header.regwidth) {
      throw Error(Fault::kInvalidBytes, "SPARSE hll value ends in the middle of a register");
    }
    const uint64_t index = reader.read(header.log2m);
    if (index < least_index) {
      throw Error(Fault::kInvalidBytes, "registers of a SPARSE hll value are not ascending");
    }
    registers.add(index, reader.read_int(header.regwidth));
    least_index = index + 1;
  }
  return std::move(registers).finish();
}

Sketch read_full(FieldReader& reader, const HllHeader& header) {
  RegisterImport registers(header);
  const uint64_t count = uint64_t{1} << header.log2m;
  check_data_size(reader, "FULL", count * header.regwidth);
  for (uint64_t index = 0; index < count; ++index) {
    registers.add(index, reader.read_int(header.regwidth));
  }
  return std::move(registers).finish();
}

}  // namespace

Sketch from_hll(ByteSpan bytes) {
  FieldReader reader(bytes);
  const HllHeader header = read_header(reader);
  switch (header.type) {
    case hll::Type::kEmpty:
      check_data_size(reader, "EMPTY", 0);
      return sketch_of({}, header.params());
    case hll::Type::kExplicit:
      return sketch_of(read_explicit(reader), header.params());
    case hll::Type::kSparse:
      return read_sparse(reader, header);
    case hll::Type::kFull:
      return read_full(reader, header);
    case hll::Type::kUndefined:
      break;
  }
  throw Error(Fault::kUnsupported, "cannot import an UNDEFINED hll, which stands for no set")
      .with_hint("Leave such values out with hll_type(value) <> 0.");
}

}  // namespace hll_minhash
