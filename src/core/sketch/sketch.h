// A sketch in memory. format.h turns it into bytes and back; accumulator.h builds and unites them.
#pragma once

#include <cstdint>

#include "core/base/host.h"
#include "core/sketch/derived_count.h"
#include "core/sketch/params.h"
#include "core/sketch/registers.h"
#include "core/sketch/sample.h"

namespace hll_minhash {

enum class Form : uint8_t {
  kExact = 0,      // every hash, up to Params::exact_limit() of them
  kEstimated = 1,  // registers and the k lowest keys
  kDerived = 2,    // an intersection or a difference: member keys and a count, no registers
};

const char* name_of(Form form);

// Each form leaves the members of the others empty.
struct Sketch {
  Params params;
  Form form = Form::kExact;

  Vector<Position> positions;  // exact: ascending and distinct
  Registers registers;         // estimated: 2^p of them, not all zero

  // Estimated: as keep_lowest() leaves it. It has fewer than k keys, and kMaxKey as its threshold,
  // only where hashes share a key. Derived: at most k keys, where k is not 0.
  Sample sample;

  DerivedCount derived;

  // Derived: a hash of the operation and its operands. Small results often have no key and the same
  // count, and only this tells two different ones from one that was given twice.
  Hash origin = 0;

  [[nodiscard]] bool is_empty() const { return form == Form::kExact && positions.empty(); }

  // The memory that it takes.
  [[nodiscard]] size_t bytes() const {
    return sizeof(*this) + registers.size() + (positions.size() + sample.keys.size()) * sizeof(Key);
  }
};

// All that a count needs. It comes from the front of a stored sketch, up to its first key.
struct SketchSummary {
  Params params;
  Form form = Form::kExact;
  uint32_t samples = 0;     // the positions or keys held
  Key threshold = kMaxKey;  // the sample's
  Histogram histogram{};    // estimated only
  DerivedCount derived;     // derived only

  // Estimated only: what shows whether each half is that of uniform hashes.
  double imbalance = 0;  // see imbalance.h
  Key lowest_key = 0;

  // Fills in all that only an estimated sketch has. Of the keys, only the first is read.
  void describe(ByteSpan registers, KeySpan keys);
};

SketchSummary summary_of(const Sketch& sketch);

// The sketch of ascending, distinct positions: exact if they fit, else estimated.
Sketch sketch_of(Vector<Position> positions, Params params);

// The same set at another size. An estimated sketch can only shrink.
Sketch fold(Sketch sketch, Params params);

// Whether the sketch already reflects the hash, so that adding it would change nothing.
bool absorbs(const Sketch& sketch, Hash hash);

// A total order in which only identical sketches tie: negative, zero or positive.
int compare(const Sketch& a, const Sketch& b);

}  // namespace hll_minhash
