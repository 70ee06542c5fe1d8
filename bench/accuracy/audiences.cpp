#include "audiences.h"

#include <cmath>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"

namespace hll_minhash::accuracy {
namespace {

// A choice that is the same in every trial.
bool by_chance(int set, int piece, double chance) {
  return 0x1p-64 * static_cast<double>(hash_integer(set * 10'000 + piece)) < chance;
}

}  // namespace

std::vector<Layout> layouts() {
  return {
      {"equal sizes", 10, 40, [](int) { return 0.5; },
       [](int set, int piece) { return piece == 0 || by_chance(set, piece, 0.4); }},
      // Each set has a piece of its own size class, and parts of the smaller classes.
      {"heavy-tailed sizes", 10, 30, [](int piece) { return 0.03 * std::pow(2.2, piece % 10); },
       [](int set, int piece) {
         const int rank = (set * 7 + 9) % 10;
         return piece == rank || (piece % 10 <= rank && by_chance(set, piece, 0.5));
       }},
      {"nested", 10, 10, [](int piece) { return 12 * std::pow(0.55, piece); },
       [](int set, int piece) { return piece >= set; }},
      {"nearly equal", 10, 21, [](int piece) { return piece == 0 ? 10 : 0.02 * (1 + piece % 4); },
       [](int set, int piece) { return piece == 0 || by_chance(set, piece, 0.5); }},
      {"disjoint", 10, 10, [](int) { return 4; }, [](int set, int piece) { return set == piece; }},
  };
}

std::vector<Layout> crowded_layouts() {
  return {
      {"200 apart", 200, 201, [](int piece) { return piece == 200 ? 1 : 3; },
       [](int set, int piece) { return piece == set || piece == 200; }},
      {"200 from one pool", 200, 400, [](int) { return 0.25; },
       [](int set, int piece) { return (piece * (2 * set + 1) + set * set) % 401 < 16; }},
  };
}

// A derived set is built with strangers in it, who are then taken out again.
Audiences::Audiences(int trial, const Layout& layout, const Setting& setting) {
  const Params largest = setting.sizes.front();
  int streams = 0;
  const auto fresh = [&](double units) {
    const int64_t size = part_of(largest.k(), units);
    return std::pair(size, snapshots({trial, streams++}, {size}, largest).at(size));
  };

  std::vector<Accumulator> sets(layout.sets);
  for (int piece = 0; piece < layout.pieces; ++piece) {
    const auto [size, sketch] = fresh(layout.size_of(piece));
    std::vector<bool> in(layout.sets);
    for (int set = 0; set < layout.sets; ++set) {
      in[set] = layout.holds(set, piece);
      if (in[set]) sets[set].add(sketch);
    }
    parts_.push_back({static_cast<double>(size), Operand(sketch), in});
  }
  for (int set = 0; set < layout.sets; ++set) {
    Sketch sketch = fold(sets[set].finish(), setting.sizes[set % setting.sizes.size()]);
    if (setting.derived && set % 3 != 2) {
      const Sketch strangers = fresh(3).second;
      sketch =
          difference(Operand(unite(sketch, strangers)), Operand(unite(strangers, fresh(2).second)));
    }
    operands_.emplace_back(std::move(sketch));
  }
}

Audiences::Truth Audiences::truth_of(const Filter& filter, Key threshold) const {
  const double rate = sampling_rate(threshold);
  Truth truth{0, 0, 0};
  for (const Part& part : parts_) {
    if (!filter(part.in)) continue;
    truth.size += part.size;
    truth.theta += static_cast<double>(count_drawn(part.sketch.sample().keys, threshold)) / rate;
  }
  truth.keys = truth.size * rate;
  return truth;
}

}  // namespace hll_minhash::accuracy
