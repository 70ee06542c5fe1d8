#include "pg/datum/sketch_datum.h"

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
    : value_(value),
      prefix_(value, std::max(guess, kHeader)),
      view_(prefix_.bytes(), prefix_.full_size()) {}

SketchSummary StoredSketch::summary() {
  extend_to(view_.summary_bytes());
  return view_.summary();
}

bool StoredSketch::absorbs(Hash hash) {
  // A key above the threshold is no concern of the sample's, so then none of it is read.
  const Key key = key_of(position_of(hash));
  return hll_minhash::absorbs(read_up_to(key <= header().threshold ? key : 0), hash);
}

Sketch StoredSketch::read_up_to(Key threshold) {
  extend_to(view_.likely_bytes(threshold));
  if (std::optional<Sketch> sketch = view_.read_up_to(threshold)) return std::move(*sketch);
  extend_to(header().size);
  return view_.read_up_to(threshold).value();
}

void StoredSketch::extend_to(size_t bytes) {
  if (prefix_.bytes().size() >= bytes) return;
  prefix_ = StoredPrefix(value_, bytes);
  view_ = SketchView(prefix_.bytes(), prefix_.full_size());
}

}  // namespace hll_minhash::pg
