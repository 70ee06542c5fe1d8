// Writes a composite value whose columns are arrays of varlenas. It writes in place, where the
// server's functions would hold the elements, the arrays and the row at once. For use inside
// in_core().
#pragma once

#include "pg/server/server.h"

namespace hll_minhash::pg {

class ArrayRow {
 public:
  explicit ArrayRow(Oid row_type);

  // Begins the next column. Its type must be aligned as an int is.
  void add_array(Oid element_type, size_t length);

  // `bytes_to_come` is a guess at the later elements, which saves moving the row as it grows.
  void add_element(ByteSpan payload, size_t bytes_to_come = 0);

  [[nodiscard]] Datum datum() const { return PointerGetDatum(row_); }

 private:
  static constexpr size_t kFirstCapacity = 256;

  // Lengthens the row by so many bytes and their padding, and returns where they start.
  uint8_t* extend(size_t bytes, size_t bytes_to_come = 0);

  uint8_t* row_;
  size_t capacity_ = kFirstCapacity;
  size_t size_ = 0;
  size_t array_offset_ = 0;
};

}  // namespace hll_minhash::pg
