// A tally in memory: a sketch, an amount for each member of its sample, and the exact total.
#pragma once

#include <algorithm>

#include "core/sketch/sketch.h"
#include "core/tally/amount.h"

namespace hll_minhash {

// How the amounts of one member's rows make that member's amount.
enum class TallyKind : uint8_t { kSum = 0, kMin = 1, kMax = 2 };

const char* name_of(TallyKind kind);
const char* plural_of(TallyKind kind);  // sums, minima or maxima

constexpr Amount combine(TallyKind kind, Amount a, Amount b) {
  if (kind == TallyKind::kSum) return a + b;
  return kind == TallyKind::kMin ? std::min(a, b) : std::max(a, b);
}

struct Tally {
  TallyKind kind = TallyKind::kSum;  // an empty tally has this one, and unites with any
  Sketch members;                    // exact or estimated, never derived

  // One for each of sampled(). Members that share a key count as one, with their amounts combined.
  // The magnitudes of a tally of sums add up to less than kAmountLimit.
  Vector<Amount> amounts;

  Amount total{};  // of all rows, sampled or not; 0 unless the amounts are sums

  // The positions of an exact tally, or the keys of an estimated one, which has none if k is 0.
  [[nodiscard]] Span<const uint64_t> sampled() const {
    return members.form == Form::kExact ? members.positions : members.sample.keys;
  }

  // The memory that it takes.
  [[nodiscard]] size_t bytes() const { return members.bytes() + amounts.size() * sizeof(Amount); }
};

// What bounds every amount that can come of uniting tallies: for sums, the sum of the magnitudes
// that went in, and otherwise the largest. It only grows, so whether it reaches kAmountLimit does
// not depend on the order of the rows.
constexpr Amount grown_gross(TallyKind kind, Amount gross, Amount amount) {
  return combine(kind == TallyKind::kSum ? kind : TallyKind::kMax, gross, magnitude_of(amount));
}

// The gross of a tally's amounts, or of its total if that is larger. It is kAmountLimit or more
// only if the tally is not valid.
Amount gross_of(const Tally& tally);

// Keys, ascending and distinct, and the amount of each.
struct KeyedAmounts {
  Vector<Key> keys;
  Vector<Amount> amounts;
};

// The tally's sample by key, whatever its form: positions that share a key are combined.
KeyedAmounts amounts_by_key(const Tally& tally);

// The same rows at another size. An exact tally fits any; an estimated one can only shrink.
Tally fold(Tally tally, Params params);

struct TallyRow {
  Hash hash;
  Amount amount;
};

// The tally of the rows, by its definition: the plain way, which TallyAccumulator must agree with.
// The magnitudes of their amounts must add up to less than kAmountLimit.
Tally tally_of(Vector<TallyRow> rows, TallyKind kind = TallyKind::kSum, Params params = {});

}  // namespace hll_minhash
