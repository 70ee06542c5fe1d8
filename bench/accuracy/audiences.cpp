#include "audiences.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"
#include "core/algebra/two_sketches.h"
#include "report.h"

namespace hll_minhash::accuracy {
namespace {

// From 0 to 1, and the same in every trial. It hashes a negative number, which no person is.
double draw(int set, int64_t piece) {
  return 0x1p-64 * static_cast<double>(hash_integer(piece - (int64_t{set + 2} << 32)));
}

Population of_pieces(std::string name, int sets, int64_t pieces,
                     const std::function<int64_t(int piece)>& size_of,
                     const std::function<bool(int set, int piece)>& holds) {
  std::map<std::vector<int>, int64_t> sizes;
  for (int piece = 0; piece < pieces; ++piece) {
    std::vector<int> in;
    for (int set = 0; set < sets; ++set) {
      if (holds(set, piece)) in.push_back(set);
    }
    if (!in.empty()) sizes[in] += size_of(piece);
  }
  Population population{std::move(name), sets, {}};
  for (const auto& [in, size] : sizes) population.regions.push_back({in, size});
  std::stable_sort(population.regions.begin(), population.regions.end(),
                   [](const auto& a, const auto& b) { return a.size > b.size; });
  return population;
}

// Each person joins each set by a draw of their own, so most regions hold a person or two.
Population of_people(std::string name, int sets, int64_t people,
                     const std::function<double(int set, int person)>& chance_of) {
  return of_pieces(
      std::move(name), sets, people, [](int) { return 1; },
      [&](int set, int person) { return draw(set, person) < chance_of(set, person); });
}

// Some people join everything, and some next to nothing. The mean is 1.
double habit_of(int person) { return 3 * std::pow(draw(-1, person), 2); }

// Steps of 1,000,000, 100,000, 5,000 and 100. Piece n is the people who get just that far.
Population funnel_of(const char* name, uint32_t k, const std::function<bool(int)>& is_in_first) {
  constexpr std::array<double, 4> kPieces{900'000, 95'000, 4900, 100};
  return of_pieces(
      name, 4, 4,
      [&](int piece) { return std::max<int64_t>(1, part_of(k, kPieces[piece] / 8192)); },
      [&](int set, int piece) { return set == 0 ? is_in_first(piece) : set <= piece; });
}

}  // namespace

std::vector<Population> segments(int sets, uint32_t k) {
  const auto name = [sets](const char* shape) { return text("%d %s", sets, shape); };
  const auto falling = [sets](double ratio, int set) {
    return std::pow(ratio, set / (sets - 1.0));
  };
  const int64_t people = 48 * int64_t{k};
  return {of_people(name("equal"), sets, people,
                    [&](int, int person) { return habit_of(person) * std::min(0.3, 3.0 / sets); }),
          of_people(name("Zipf"), sets, people, [](int set, int) { return 0.6 / (set + 1); }),
          of_people(
              name("Zipf, with habits"), sets, people,
              [](int set, int person) { return habit_of(person) * 0.3 / std::pow(set + 1, 0.8); }),
          of_people(name("geometric"), sets, people,
                    [&](int set, int) { return 0.5 * falling(0.01, set); }),
          of_pieces(
              name("nested"), sets, people, [](int) { return 1; },
              [&](int set, int person) { return draw(0, person) < falling(0.002, set); }),
          // The small sets draw on a few of the people, of whom the huge one has four in five.
          of_people(name("small, one huge"), sets, 2 * people, [&](int set, int person) {
            if (set == 0) return 0.8;
            return person < static_cast<int>(4 * k) ? 0.2 * falling(0.02, set) : 0;
          })};
}

std::vector<Population> blocks(uint32_t k) {
  const auto units = [k](double size) { return std::max<int64_t>(1, part_of(k, size)); };
  return {of_pieces(
              "10 equal, in blocks", 10, 40, [&](int) { return units(0.5); },
              [](int set, int piece) { return piece == 0 || draw(set, piece) < 0.4; }),
          // Each set has a piece of its own size class, and parts of the smaller classes.
          of_pieces(
              "10 heavy-tailed, in blocks", 10, 30,
              [&](int piece) { return units(0.03 * std::pow(2.2, piece % 10)); },
              [](int set, int piece) {
                const int rank = (set * 7 + 9) % 10;
                return piece == rank || (piece % 10 <= rank && draw(set, piece) < 0.5);
              }),
          of_pieces(
              "10 nearly the same", 10, 21,
              [&](int piece) { return units(piece == 0 ? 10 : 0.02 * (1 + piece % 4)); },
              [](int set, int piece) { return piece == 0 || draw(set, piece) < 0.5; }),
          of_pieces(
              "10 disjoint", 10, 10, [&](int) { return units(4); },
              [](int set, int piece) { return set == piece; })};
}

std::vector<Population> crowds(uint32_t k) {
  return {of_pieces(
              "200 apart", 200, 201, [k](int piece) { return piece == 200 ? k : 3 * k; },
              [](int set, int piece) { return piece == set || piece == 200; }),
          of_pieces(
              "200 from one pool", 200, 400, [k](int) { return k / 4; },
              [](int set, int piece) { return (piece * (2 * set + 1) + set * set) % 401 < 16; })};
}

// The pieces grow from 1 to 20,000 people. A set takes each by a chance of its own, until it is
// full.
Population segments_of_any_size(uint32_t k, bool is_logarithmic) {
  constexpr int kSets = 40;
  constexpr int kPieces = 1200;
  const double scale = k / 8192.0;
  const auto size_of = [scale](int piece) {
    return std::llround(std::pow(20'000 * scale, (piece + 1.0) / kPieces));
  };
  std::vector<std::vector<bool>> holds(kSets, std::vector<bool>(kPieces));
  for (int set = 0; set < kSets; ++set) {
    const double place = (set + draw(set, -1)) / kSets;
    double room = scale * (is_logarithmic ? 100 * std::pow(1e4, place) : 100 + 999'900 * place);
    const double chance = std::max(0.15 + 0.75 * draw(set, -2), room / (2e6 * scale));
    for (int piece = 0; piece < kPieces; ++piece) {
      const auto size = static_cast<double>(size_of(piece));
      holds[set][piece] = size <= room && draw(set, piece) < chance;
      if (holds[set][piece]) room -= size;
    }
  }
  return of_pieces(is_logarithmic ? "even in the logarithm" : "even", kSets, kPieces, size_of,
                   [&](int set, int piece) { return holds[set][piece]; });
}

Population beside_a_large_set(const char* name, uint32_t k, double size,
                              const std::vector<double>& shares) {
  const auto people = [k](double count) { return part_of(k, count / 8192); };
  Population population{name, static_cast<int>(shares.size()) + 1, {{{0}, people(2e6)}}};
  for (int set = 1; set < population.sets; ++set) {
    const int64_t inside = people(size * shares[set - 1]);
    population.regions.front().size -= inside;
    population.regions.push_back({{0, set}, inside});
    population.regions.push_back({{set}, people(size) - inside});
  }
  return population;
}

Population month_of_days(uint32_t k) {
  return of_people("28 days of 10,000", 28, part_of(k, 100'000.0 / 8192),
                   [](int, int) { return 0.1; });
}

Population nested_funnel(uint32_t k) {
  return funnel_of("nested funnel", k, [](int) { return true; });
}

std::vector<Population> misleading_funnels(uint32_t k) {
  return {funnel_of("funnel, last step outside", k, [](int piece) { return piece != 3; }),
          funnel_of("funnel, last step inside", k, [](int piece) { return piece % 3 == 0; })};
}

// A derived set is built with strangers in it, who are then taken out again.
Audiences::Audiences(int trial, const Population& population, const Setting& setting)
    : population_(population) {
  const Params largest = setting.sizes.front();
  std::vector<Hash> hashes;
  std::vector<Accumulator> sets;
  while (static_cast<int>(sets.size()) < population.sets) sets.emplace_back(largest);
  for (const Population::Region& region : population.regions) {
    for (int64_t left = region.size; left > 0; --left) {
      hashes.push_back(hash_of({trial, 0}, static_cast<int64_t>(hashes.size())));
      for (const int set : region.sets) sets[set].add(hashes.back());
    }
  }

  int streams = 0;
  const auto fresh = [&](int64_t size) {
    return snapshots({trial, ++streams}, {size}, largest).at(size);
  };
  Key threshold = kMaxKey;
  for (int set = 0; set < population.sets; ++set) {
    Sketch sketch = fold(sets[set].finish(), setting.sizes[set % setting.sizes.size()]);
    if (setting.derived && set % 3 != 2) {
      const Sketch strangers = fresh(3 * int64_t{largest.k()});
      sketch = difference(Operand(union_of(sketch, strangers)),
                          Operand(union_of(strangers, fresh(2 * int64_t{largest.k()}))));
    }
    if (setting.remake) sketch = setting.remake(std::move(sketch), set);
    threshold = std::min(threshold, operands_.emplace_back(std::move(sketch)).sample().threshold);
  }

  const double rate = sampling_rate(threshold);
  auto next = hashes.begin();
  for (const Population::Region& region : population.regions) {
    const auto drawn = std::count_if(next, next + region.size, [threshold](Hash hash) {
      return key_of(position_of(hash)) < threshold;
    });
    next += region.size;
    const auto size = static_cast<double>(region.size);
    truths_.push_back({size, static_cast<double>(drawn) / rate, size * rate});
  }
}

std::vector<Audiences::Truth> Audiences::truths_by(
    const std::function<size_t(const std::vector<int>& sets)>& class_of) const {
  std::vector<Truth> truths(population_.sets + 1);
  for (size_t region = 0; region < truths_.size(); ++region) {
    truths[class_of(population_.regions[region].sets)] += truths_[region];
  }
  return truths;
}

}  // namespace hll_minhash::accuracy
