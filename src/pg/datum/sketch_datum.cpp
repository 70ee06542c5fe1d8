#include "pg/datum/sketch_datum.h"

extern "C" {
#include "access/detoast.h"
}

namespace hll_minhash::pg {

Sketch read_sketch(Datum value) {
  return StoredSketch(value, StoredSketch::kWhole).read_up_to(kMaxKey);
}

// Once the union's threshold is low, most of an operand's sample stays in its TOAST table. Rows
// tend to be alike, so what the last one needed is the guess for the next. No result depends on it.
Sketch read_for_union(Datum value, Key threshold) {
  static size_t last_needed = StoredSketch::kRegisters;
  StoredSketch stored(value, threshold == kMaxKey ? StoredSketch::kWhole : last_needed);
  if (stored.header().form == Form::kEstimated) {
    last_needed = StoredSketch::with_margin(stored.likely_bytes(threshold));
  }
  return stored.read_up_to(threshold);
}

SketchSummary read_summary(Datum value) {
  return StoredSketch(value, StoredSketch::kRegisters).summary();
}

Datum sketch_datum(const Sketch& sketch) { return varlena_of(encode(sketch)); }

Datum fold_datum(Datum value, Params params) {
  StoredSketch stored(value, StoredSketch::kHeader);
  if (stored.header().params == params) return value;
  return sketch_datum(fold(stored.read_up_to(kMaxKey), params));
}

StoredSketch::StoredSketch(Datum value, size_t guess)
    : value_(reinterpret_cast<varlena*>(DatumGetPointer(value))),
      view_(fetch(std::max(guess, kHeader))) {}

SketchSummary StoredSketch::summary() {
  extend_to(header().samples_offset);
  return view_.summary();
}

bool StoredSketch::absorbs(Hash hash) {
  // A key above the threshold is no concern of the sample's, so then none of it is read.
  const Key key = key_of(position_of(hash));
  return hll_minhash::absorbs(read_up_to(key <= header().threshold ? key : 0), hash);
}

Sketch StoredSketch::read_up_to(Key ceiling) {
  extend_to(view_.likely_bytes(ceiling));
  if (std::optional<Sketch> sketch = view_.read_up_to(ceiling)) return std::move(*sketch);
  extend_to(header().size);
  return view_.read_up_to(ceiling).value();
}

void StoredSketch::extend_to(size_t bytes) {
  if (fetched_ < bytes) view_ = fetch(bytes);
}

SketchView StoredSketch::fetch(size_t bytes) {
  varlena* plain = value_;
  size_t size = 0;
  if (VARATT_IS_EXTERNAL(value_) || VARATT_IS_COMPRESSED(value_)) {
    in_server([&] {
      size = toast_raw_datum_size(PointerGetDatum(value_)) - VARHDRSZ;
      plain = bytes < size ? detoast_attr_slice(value_, 0, static_cast<int32>(bytes))
                           : detoast_attr(value_);
    });
    copy_.reset(plain);
  } else {
    size = VARSIZE_ANY_EXHDR(value_);
  }
  fetched_ = VARSIZE_ANY_EXHDR(plain);
  return {payload_of(plain), size};
}

}  // namespace hll_minhash::pg
