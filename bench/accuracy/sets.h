// Sets of known size and overlap, sketched by the real hash function and the real accumulator.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <tuple>

#include "core/sketch/sketch.h"

namespace hll_minhash::accuracy {

// Consecutive integers, as ids are. No two streams share a value, and there is no other seed.
struct Stream {
  int trial;
  int number;
};

// The hash of the stream's value at a place from 0.
constexpr Hash hash_of(Stream stream, int64_t place) {
  return hash_integer((int64_t{stream.trial} << 44) + (int64_t{stream.number} << 32) + place);
}

using Sizes = std::set<int64_t>;
using Snapshots = std::map<int64_t, Sketch>;

// The sketch of a stream's first n values for each n, from one pass.
Snapshots snapshots(Stream stream, const Sizes& sizes, Params params);

// The first `size` values of one of a trial's streams.
struct Piece {
  int stream;
  int64_t size;

  friend bool operator<(Piece a, Piece b) {
    return std::tie(a.stream, a.size) < std::tie(b.stream, b.size);
  }
};

// One trial's pieces, each hashed only once however many sets use it.
class Pieces {
 public:
  explicit Pieces(int trial) : trial_(trial) {}

  // p is at most 16, and k at most 8192.
  const Sketch& sketch(Piece piece, Params params);

 private:
  int trial_;
  std::map<Piece, Sketch> largest_;
  std::map<std::tuple<Piece, int, uint32_t>, Sketch> folded_;
};

// A share of a size, as a whole number.
int64_t part_of(int64_t size, double share);

}  // namespace hll_minhash::accuracy
