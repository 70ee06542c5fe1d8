// Sketches from and to SQL values. Everything here is for use inside in_core().
#pragma once

#include "pg/server/server.h"

#include "core/format/format.h"
#include "pg/datum/stored_prefix.h"

namespace hll_minhash::pg {

Sketch read_sketch(Datum value);

// The part of a sketch that can change a union with this threshold. See SketchView::read_up_to.
Sketch read_for_union(Datum value, Key threshold);

SketchSummary read_summary(Datum value);
Datum sketch_datum(const Sketch& sketch);

// A sketch that already fits is passed on unread, so an update that keeps it rewrites no TOAST.
Datum fold_datum(Datum value, Params params);

// A sketch that may lie in a TOAST table, from which it fetches only the prefix that is asked for.
class StoredSketch {
 public:
  // Guesses at what to fetch before the header is known. A wrong one costs a second fetch.
  // A TOAST chunk usually holds 1996 bytes, and five hold the registers of a default sketch.
  static constexpr size_t kChunk = 1996;
  static constexpr size_t kHeader = Header::kLongest;
  static constexpr size_t kRegisters = 5 * kChunk;
  static constexpr size_t kWhole = SIZE_MAX;

  // A guess from what a like sketch needed. Their registers differ in length by a few bytes, and
  // the rest of a chunk costs next to nothing.
  static constexpr size_t with_margin(size_t bytes) { return ((bytes + 64) / kChunk + 1) * kChunk; }

  StoredSketch(Datum value, size_t guess);

  [[nodiscard]] const Header& header() const { return view_.header(); }
  [[nodiscard]] size_t likely_bytes(Key threshold) const { return view_.likely_bytes(threshold); }

  SketchSummary summary();

  // Whether adding the hash is known to change nothing.
  bool absorbs(Hash hash);

  // See SketchView::read_up_to.
  Sketch read_up_to(Key threshold);

 private:
  void extend_to(size_t bytes);

  Datum value_;
  StoredPrefix prefix_;
  SketchView view_;
};

}  // namespace hll_minhash::pg
