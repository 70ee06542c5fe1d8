#include "pg/datum/stored_prefix.h"

extern "C" {
#include "access/detoast.h"
}

namespace hll_minhash::pg {

StoredPrefix::StoredPrefix(Datum value, size_t wanted) {
  auto* plain = reinterpret_cast<varlena*>(DatumGetPointer(value));
  if (VARATT_IS_EXTERNAL(plain) || VARATT_IS_COMPRESSED(plain)) {
    in_server([&] {
      full_size_ = toast_raw_datum_size(value) - VARHDRSZ;
      plain = wanted < full_size_ ? detoast_attr_slice(plain, 0, static_cast<int32>(wanted))
                                  : detoast_attr(plain);
    });
    copy_.reset(plain);
  } else {
    full_size_ = VARSIZE_ANY_EXHDR(plain);
  }
  bytes_ = payload_of(plain);
}

}  // namespace hll_minhash::pg
