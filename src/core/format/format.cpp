#include "core/format/format.h"

#include <cinttypes>
#include <cmath>

#include "core/base/byte_stream.h"
#include "core/format/magic.h"
#include "core/format/packing.h"

namespace hll_minhash {
namespace {

constexpr uint8_t kLastPossibleVersion = ' ' - 1;

uint64_t bits_of(double value) {
  uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof(bits));
  return bits;
}

DerivedCount read_derived_count(ByteReader& in) {
  DerivedCount::Fields fields{};
  for (double& field : fields) {
    const auto bits = in.read<uint64_t>();
    std::memcpy(&field, &bits, sizeof(field));
  }
  return DerivedCount::from_fields(fields);
}

Form read_form(ByteReader& in) {
  const auto form = in.read<uint8_t>();
  if (form > static_cast<uint8_t>(Form::kDerived)) {
    throw Error(Fault::kInvalidBytes, "sketch has form %d, expected 0, 1 or 2", form);
  }
  return static_cast<Form>(form);
}

void check_sample_size(const Header& header) {
  const size_t most = header.form == Form::kExact ? header.params.exact_limit() : header.params.k();
  if (header.samples > most) {
    throw Error(Fault::kInvalidBytes, "%s sketch holds %u samples, expected at most %zu",
                name_of(header.form), header.samples, most);
  }
  if (header.threshold > kMaxKey) {
    throw Error(Fault::kInvalidBytes, "sketch has threshold %" PRIu64 ", expected at most %" PRIu64,
                header.threshold, kMaxKey);
  }
  if (header.form == Form::kDerived && header.params.k() == 0) {
    throw Error(Fault::kInvalidBytes, "derived sketch has k = 0, expected a sample");
  }
  if (header.form != Form::kEstimated) return;

  if (header.samples == 0 && header.params.k() != 0) {
    throw Error(Fault::kInvalidBytes, "estimated sketch has k = %u and no sample",
                header.params.k());
  }
  // The threshold of a full sample is its last key, and is checked when that is read.
  const bool full = header.samples == header.params.k() && header.samples != 0;
  const Key expected = header.params.k() == 0 ? 0 : kMaxKey;
  if (!full && header.threshold != expected) {
    throw Error(Fault::kInvalidBytes,
                "sketch with %u of %u samples has threshold %" PRIu64 ", expected %" PRIu64,
                header.samples, header.params.k(), header.threshold, expected);
  }
}

Header read_header(ByteSpan prefix, size_t size) {
  ByteReader in(prefix, "sketch");
  Header header;
  header.size = size;
  read_magic(in, kSketchMagic);
  header.version = in.read<uint8_t>();
  check_version(header.version, "sketch");
  header.form = read_form(in);
  header.params = read_params(in, "sketch");
  header.samples = in.read<uint32_t>();

  uint64_t sample_bytes = uint64_t{header.samples} * sizeof(Hash);
  uint64_t register_bytes = 0;
  if (header.form != Form::kExact) {
    header.threshold = in.read<Key>();
    sample_bytes = in.read<uint32_t>();
  }
  if (header.form == Form::kEstimated) register_bytes = in.read<uint32_t>();
  if (header.form == Form::kDerived) {
    header.derived = read_derived_count(in);
    header.origin = in.read<Hash>();
  }

  const uint64_t expected = in.offset() + register_bytes + sample_bytes;
  if (header.size != expected) {
    throw Error(Fault::kInvalidBytes, "sketch %s: %zu bytes, expected %" PRIu64,
                header.size < expected ? "is cut short" : "has trailing bytes", header.size,
                expected);
  }
  if (header.form == Form::kEstimated && register_bytes < least_register_bytes(header.params.p())) {
    throw Error(Fault::kInvalidBytes,
                "sketch has %" PRIu64 " register bytes, expected at least %zu", register_bytes,
                least_register_bytes(header.params.p()));
  }
  header.registers_offset = in.offset();
  header.samples_offset = header.registers_offset + register_bytes;
  check_sample_size(header);
  return header;
}

// Writes a section of bytes, and then its length in the place that the header kept for it.
template <typename Pack>
void write_section(ByteWriter& out, size_t length_offset, Pack pack) {
  const size_t start = out.size();
  pack();
  out.rewrite(length_offset, static_cast<uint32_t>(out.size() - start));
}

size_t keep_place_for_length(ByteWriter& out) {
  out.write(uint32_t{0});
  return out.size() - sizeof(uint32_t);
}

}  // namespace

void check_version(uint8_t version, const char* subject) {
  // Any text that begins with the magic byte's letter gets this far, as does Redis's "HYLL".
  if (version > kLastPossibleVersion) {
    throw Error(Fault::kInvalidBytes, "not %s %s: second byte is 0x%02x, expected 0x%02x",
                subject[0] == 'a' ? "an" : "a", subject, version, kFormatVersion);
  }
  if (version > kFormatVersion) {
    throw Error(Fault::kUnsupported, "%s has format version %d, and this release reads up to %d",
                subject, version, kFormatVersion)
        .with_hint("It was written by a newer hll_minhash. Upgrade the extension on this server.");
  }
  if (version == 0) {
    throw Error(Fault::kInvalidBytes, "%s has format version 0, expected %d", subject,
                kFormatVersion);
  }
}

Params read_params(ByteReader& in, const char* subject) {
  const auto p = in.read<uint8_t>();
  const auto k = in.read<uint32_t>();
  try {
    return {p, k};
  } catch (const Error& error) {
    throw Error(Fault::kInvalidBytes, "%s's %s", subject, error.what());
  }
}

Bytes encode(const Sketch& sketch) {
  const KeySpan keys = sketch.sample.keys;
  ByteWriter out(Header::kLongest + sketch.positions.size() * sizeof(Hash) +
                 sketch.registers.size() + keys.size() * 5);
  out.append(std::array{kSketchMagic, kFormatVersion, static_cast<uint8_t>(sketch.form),
                        static_cast<uint8_t>(sketch.params.p())});
  out.write(sketch.params.k());
  out.write(static_cast<uint32_t>(sketch.positions.size() + keys.size()));
  if (sketch.form == Form::kExact) {
    pack_hashes(sketch.positions, out);
    return out.finish();
  }

  out.write(sketch.sample.threshold);
  const size_t key_bytes_offset = keep_place_for_length(out);
  if (sketch.form == Form::kEstimated) {
    write_section(out, keep_place_for_length(out), [&] { pack_registers(sketch.registers, out); });
  } else {
    for (const double field : sketch.derived.fields()) out.write(bits_of(field));
    out.write(sketch.origin);
  }
  write_section(out, key_bytes_offset, [&] { pack_keys(keys, out); });
  return out.finish();
}

Sketch decode(ByteSpan bytes) {
  return SketchView(bytes, bytes.size()).read_up_to(kMaxKey).value();
}

SketchView::SketchView(ByteSpan prefix, size_t size)
    : prefix_(prefix), header_(read_header(prefix, size)) {}

SketchSummary SketchView::summary() const {
  SketchSummary summary{header_.params,    header_.form, header_.samples,
                        header_.threshold, {},           header_.derived};
  if (header_.form != Form::kEstimated) return summary;
  const Registers registers = read_registers();
  const ByteSpan front = ByteReader(prefix_, "sketch").take(summary_bytes());
  const Key lowest = std::min(first_key(front.subspan(header_.samples_offset)), header_.threshold);
  summary.describe(registers, {&lowest, 1});
  return summary;
}

size_t SketchView::summary_bytes() const {
  return std::min(header_.size, header_.samples_offset + kFirstKeyBytes);
}

// Keys are spread evenly over positions, so their number under the ceiling is near Poisson. The
// first blocks span many powers of two, and their gaps are a byte or two wider than the rest.
size_t SketchView::likely_bytes(Key ceiling) const {
  if (header_.form != Form::kEstimated || ceiling >= header_.threshold) return header_.size;
  constexpr uint64_t kWideBlocks = 12;
  const double keys = header_.samples * sampling_rate(ceiling) / sampling_rate(header_.threshold);
  const uint64_t blocks = static_cast<size_t>(keys + 4 * std::sqrt(keys)) / kKeysPerBlock + 1;
  const uint64_t key_bytes = header_.size - header_.samples_offset;
  const uint64_t share =
      (blocks * key_bytes / header_.samples + std::min(blocks, kWideBlocks) + 1) * kKeysPerBlock +
      blocks;
  return header_.samples_offset + static_cast<size_t>(std::min(key_bytes, share));
}

std::optional<Sketch> SketchView::read_up_to(Key ceiling) const {
  if (prefix_.size() < (header_.form == Form::kEstimated ? header_.samples_offset : header_.size))
    return std::nullopt;

  Sketch sketch;
  sketch.params = header_.params;
  sketch.form = header_.form;
  if (header_.form == Form::kExact) {
    sketch.positions = unpack_hashes(prefix_.subspan(header_.samples_offset));
    return sketch;
  }

  std::optional<Sample> sample = read_sample(header_.form == Form::kEstimated ? ceiling : kMaxKey);
  if (!sample) return std::nullopt;
  sketch.sample = std::move(*sample);
  if (header_.form == Form::kEstimated) sketch.registers = read_registers();
  sketch.derived = header_.derived;
  sketch.origin = header_.origin;
  return sketch;
}

Registers SketchView::read_registers() const {
  ByteReader in(prefix_, "sketch");
  in.take(header_.registers_offset);
  return unpack_registers(in.take(header_.samples_offset - header_.registers_offset),
                          header_.params.p());
}

std::optional<Sample> SketchView::read_sample(Key ceiling) const {
  Sample sample{std::min(ceiling, header_.threshold), {}};
  Vector<Key>& keys = sample.keys;
  const ByteSpan packed = prefix_.subspan(header_.samples_offset);
  const size_t used = unpack_keys(packed, header_.samples, sample.threshold, keys);

  const Key last = keys.empty() ? 0 : keys.back();
  const bool complete = keys.size() == header_.samples;
  const bool ends_at_threshold =
      header_.form == Form::kEstimated && header_.samples == header_.params.k();
  if (last > header_.threshold || (complete && ends_at_threshold && last != header_.threshold)) {
    throw Error(Fault::kInvalidBytes, "sketch has key %" PRIu64 " for a threshold of %" PRIu64,
                last, header_.threshold);
  }

  const bool reached_ceiling = !keys.empty() && last >= ceiling && ceiling < header_.threshold;
  if (!complete && !reached_ceiling && prefix_.size() < header_.size) return std::nullopt;
  if (complete ? used != header_.size - header_.samples_offset : !reached_ceiling) {
    throw Error(Fault::kInvalidBytes, "sketch has %zu keys in %zu bytes, expected %u in %zu",
                keys.size(), used, header_.samples, header_.size - header_.samples_offset);
  }
  keys.resize(keys_up_to(keys, sample.threshold).size());
  return sample;
}

}  // namespace hll_minhash
