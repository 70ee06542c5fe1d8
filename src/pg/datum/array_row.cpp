#include "pg/datum/array_row.h"

#include "core/base/host.h"

extern "C" {
#include "access/htup_details.h"
#include "utils/array.h"
#include "utils/memutils.h"
}

namespace hll_minhash::pg {

ArrayRow::ArrayRow(Oid row_type) : row_(static_cast<uint8_t*>(host().allocate(kFirstCapacity))) {
  constexpr size_t kHeader = MAXALIGN(SizeofHeapTupleHeader);
  auto* header = static_cast<HeapTupleHeader>(std::memset(row_, 0, kHeader));
  HeapTupleHeaderSetTypeId(header, row_type);
  HeapTupleHeaderSetTypMod(header, -1);
  ItemPointerSetInvalid(&header->t_ctid);
  header->t_infomask = HEAP_HASVARWIDTH;
  header->t_hoff = kHeader;
  extend(kHeader);
}

void ArrayRow::add_array(Oid element_type, size_t length) {
  auto* header = reinterpret_cast<HeapTupleHeader>(row_);
  const int columns = HeapTupleHeaderGetNatts(header) + 1;
  HeapTupleHeaderSetNatts(header, columns);

  const int dimensions = length == 0 ? 0 : 1;
  const size_t size = ARR_OVERHEAD_NONULLS(dimensions);
  array_offset_ = size_;
  auto* array = static_cast<ArrayType*>(std::memset(extend(size), 0, size));
  SET_VARSIZE(array, size);
  array->ndim = dimensions;
  array->elemtype = element_type;
  if (length == 0) return;
  ARR_DIMS(array)[0] = static_cast<int>(length);
  ARR_LBOUND(array)[0] = 1;
}

void ArrayRow::add_element(ByteSpan payload, size_t bytes_to_come) {
  uint8_t* element = extend(VARHDRSZ + payload.size(), bytes_to_come);
  SET_VARSIZE(element, VARHDRSZ + payload.size());
  std::fill(std::copy(payload.begin(), payload.end(), element + VARHDRSZ), row_ + size_, 0);
  SET_VARSIZE(row_ + array_offset_, size_ - array_offset_);
}

uint8_t* ArrayRow::extend(size_t bytes, size_t bytes_to_come) {
  const size_t start = size_;
  size_ += INTALIGN(bytes);
  if (size_ > capacity_) {
    const size_t expected = size_ + bytes_to_come;
    capacity_ = std::max(size_, std::min<size_t>(expected + expected / 16, MaxAllocSize));
    in_server([&] { row_ = static_cast<uint8_t*>(repalloc(row_, capacity_)); });
  }
  SET_VARSIZE(row_, size_);
  return row_ + start;
}

}  // namespace hll_minhash::pg
