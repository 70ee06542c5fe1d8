// What reading and writing an hll value share. Fields are packed from the top bit of each byte:
//
//   byte 0   version (4 bits), type (4)
//   byte 1   regwidth - 1 (3), log2m (5)
//   byte 2   zero (1), sparseon (1), cutoff (6): 0, log2(expthresh) + 1, or 63 for automatic
//   then     EXPLICIT   hashes (64 each), ascending as signed numbers
//            SPARSE     index (log2m) and value (regwidth) of each register in use, ascending
//            FULL       the value (regwidth) of every register
//   and zeros up to a whole byte
#pragma once

#include <cmath>
#include <cstdint>

#include "core/base/error.h"

namespace hll_minhash::hll {

constexpr int kVersion = 1;
constexpr int kHeaderBytes = 3;
constexpr int kMaxCutoff = 31;
constexpr int kAutomaticCutoff = 63;

enum class Type { kUndefined = 0, kEmpty = 1, kExplicit = 2, kSparse = 3, kFull = 4 };

// A register that reaches this value stays there, whatever the rank.
constexpr int ceiling_of(int regwidth) { return (1 << regwidth) - 1; }

// If a share f of the registers is at the ceiling, a count from them is low by about f^2 / 4: their
// true weight in the harmonic mean is two thirds of what they show. That is let pass up to a
// quarter of the standard error of 2^p registers, which it reaches near f = 2^(-p / 4).
inline bool is_saturated(double share, int p) {
  return std::ldexp(share * share * share * share, p) > 1;
}

}  // namespace hll_minhash::hll
