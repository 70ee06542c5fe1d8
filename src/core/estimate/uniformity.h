// Whether a sketch's hashes are uniform and, if they are not, which half of it can be trusted. The
// registers read a hash's low bits and the sample its high bits, so hashes that were chosen or cut
// by one end leave the other half sound.
#pragma once

#include "core/sketch/sketch.h"

namespace hll_minhash {

// A count, and the inverse of its relative variance.
struct Measurement {
  double size;
  double precision;
};

// How unlikely the counts' difference is: chance gives a surprise above s less often than 2 e^-s.
double surprise_at(Measurement one, Measurement other);

// A surprise above this proves that the hashes are not uniform. 2 e^-36 is 5 in 10^16.
constexpr double kMostSurprise = 36;

// So does an imbalance above this, at which Chernoff's bound on chi-squared is e^-36.
constexpr double kMostImbalance = 118;

enum class Trusted {
  kSample,     // as after `hash % 10 = 0`
  kRegisters,  // as with a hash of 32 bits, or after `hash > 0`
  kEither,     // each half agrees with itself, as after `hash < threshold`
  kNeither,    // as after `hash % 10 = 3`, which only positive hashes pass
};

struct UnevenHashes {
  double by_sample;  // 0 if k is 0
  double by_registers;
  Trusted trusted;
  bool may_be_sample_count;  // the sample agrees with itself, so the bounds must hold its count
};

// For an estimated sketch that one of the limits above has shown to be uneven.
UnevenHashes diagnose(const SketchSummary& summary, Measurement by_sample,
                      Measurement by_registers);

// An exact set counts right whatever its hashes are, but beside an estimated one it stands in for
// registers and a sample. These read a few of its ascending positions, and see only gross faults.
bool has_uneven_low_bits(Span<const Position> positions);
bool has_uneven_high_bits(Span<const Position> positions);

}  // namespace hll_minhash
