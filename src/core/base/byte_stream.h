// Cursors over serialized bytes. The reader checks the size before each read.
#pragma once

#include <cstdint>

#include "core/base/endian.h"
#include "core/base/error.h"
#include "core/base/host.h"
#include "core/base/span.h"

namespace hll_minhash {

class ByteReader {
 public:
  // `subject` names the bytes in error messages.
  ByteReader(ByteSpan bytes, const char* subject) : bytes_(bytes), subject_(subject) {}

  [[nodiscard]] size_t offset() const { return offset_; }
  [[nodiscard]] size_t left() const { return bytes_.size() - offset_; }

  ByteSpan take(size_t size) {
    if (size > left()) {
      throw Error(Fault::kInvalidBytes, "%s is cut short: %zu bytes, expected at least %zu",
                  subject_, bytes_.size(), offset_ + size);
    }
    offset_ += size;
    return bytes_.subspan(offset_ - size).first(size);
  }

  template <typename Unsigned>
  Unsigned read() {
    return static_cast<Unsigned>(load_little(take(sizeof(Unsigned)).data(), sizeof(Unsigned)));
  }

  void expect_end() const {
    if (left() != 0) {
      throw Error(Fault::kInvalidBytes, "%s has trailing bytes: %zu bytes, expected %zu", subject_,
                  bytes_.size(), offset_);
    }
  }

 private:
  ByteSpan bytes_;
  const char* subject_;
  size_t offset_ = 0;
};

class ByteWriter {
 public:
  explicit ByteWriter(size_t expected_size) { bytes_.reserve(expected_size); }

  [[nodiscard]] size_t size() const { return bytes_.size(); }

  // Room for the caller to fill, valid until the next call.
  Span<uint8_t> extend(size_t size) {
    bytes_.resize(bytes_.size() + size);
    return Span<uint8_t>(bytes_).subspan(bytes_.size() - size);
  }

  template <typename Unsigned>
  void write(Unsigned value) {
    store_little(extend(sizeof(Unsigned)).data(), value, sizeof(Unsigned));
  }

  // Fills in a length that was not known when its place was written.
  void rewrite(size_t offset, uint32_t value) {
    store_little(&bytes_[offset], value, sizeof(value));
  }

  void append(ByteSpan bytes) {
    std::copy(bytes.begin(), bytes.end(), extend(bytes.size()).data());
  }

  Bytes finish() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

}  // namespace hll_minhash
