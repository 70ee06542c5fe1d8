// The stored form of a sketch, and its one validator. docs/format.md is the specification.
// Numbers are little-endian; the figures are sizes in bytes.
//
//   every form   magic 1 | version 1 | form 1 | p 1 | k 4 | samples 4
//   exact        ... hashes
//   estimated    ... threshold 8 | key bytes 4 | register bytes 4 | registers | keys
//   derived      ... threshold 8 | key bytes 4 | count 48 | origin 8          | keys
//
// The keys come last and ascend, so a count, or a union whose threshold is already low, reads only
// a prefix.
#pragma once

#include <optional>

#include "core/base/byte_stream.h"
#include "core/sketch/sketch.h"

namespace hll_minhash {

constexpr uint8_t kFormatVersion = 1;

// Refuses a version that this release cannot read. `subject` names the bytes in the message.
void check_version(uint8_t version, const char* subject);

// Reads p in one byte and k in four, and refuses those out of range.
Params read_params(ByteReader& in, const char* subject);

Bytes encode(const Sketch& sketch);

// Refuses all bytes that encode() cannot have made.
Sketch decode(ByteSpan bytes);

// The front of a stored sketch, validated against its full size.
struct Header {
  static constexpr size_t kLongest = 24 + sizeof(DerivedCount::Fields) + sizeof(Hash);

  size_t size = 0;  // of the whole sketch
  uint8_t version = 0;
  Form form = Form::kExact;
  Params params;
  uint32_t samples = 0;
  Key threshold = kMaxKey;
  DerivedCount derived;
  Hash origin = 0;
  size_t registers_offset = 0;
  size_t samples_offset = 0;
};

// A stored sketch of which perhaps only a prefix is at hand. Each part is validated as it is read.
class SketchView {
 public:
  // The prefix holds the header, or else all `size` bytes.
  SketchView(ByteSpan prefix, size_t size);

  [[nodiscard]] const Header& header() const { return header_; }

  // Throws if the prefix is shorter than summary_bytes().
  [[nodiscard]] SketchSummary summary() const;
  [[nodiscard]] size_t summary_bytes() const;

  // The sketch, less an estimated one's keys above `ceiling`, which becomes its threshold if lower.
  // Gives nothing if the prefix is too short; likely_bytes() nearly always is enough.
  [[nodiscard]] std::optional<Sketch> read_up_to(Key ceiling) const;
  [[nodiscard]] size_t likely_bytes(Key ceiling) const;

 private:
  [[nodiscard]] Registers read_registers() const;
  [[nodiscard]] std::optional<Sample> read_sample(Key ceiling) const;

  ByteSpan prefix_;
  Header header_;
};

}  // namespace hll_minhash
