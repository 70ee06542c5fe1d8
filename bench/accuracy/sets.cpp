#include "sets.h"

#include <cmath>

#include "core/algebra/accumulator.h"

namespace hll_minhash::accuracy {

Snapshots snapshots(Stream stream, const Sizes& sizes, Params params) {
  Snapshots taken;
  Accumulator accumulator(params);
  int64_t added = 0;
  for (const int64_t size : sizes) {
    for (; added < size; ++added) accumulator.add(hash_of(stream, added));
    taken.emplace(size, accumulator.finish());
  }
  return taken;
}

const Sketch& Pieces::sketch(Piece piece, Params params) {
  const auto [whole, is_new] = largest_.try_emplace(piece);
  if (is_new) {
    whole->second = snapshots({trial_, piece.stream}, {piece.size}, {16, 8192}).at(piece.size);
  }
  const auto [folded, needs_fold] = folded_.try_emplace({piece, params.p(), params.k()});
  if (needs_fold) folded->second = fold(whole->second, params);
  return folded->second;
}

int64_t part_of(int64_t size, double share) {
  return std::llround(static_cast<double>(size) * share);
}

}  // namespace hll_minhash::accuracy
