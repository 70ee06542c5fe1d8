#include <algorithm>
#include <iterator>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/estimate/comparison.h"
#include "report.h"
#include "scenarios.h"

namespace hll_minhash::accuracy {
namespace {

// A sketch, with the disjoint pieces that its set really consists of.
struct Known {
  Sketch sketch;
  std::set<Piece> pieces;

  [[nodiscard]] double size() const {
    int64_t size = 0;
    for (const Piece piece : pieces) size += piece.size;
    return static_cast<double>(size);
  }
};

Known any_of(const std::vector<Known>& sets) {
  Known result;
  Accumulator accumulator;
  for (const Known& set : sets) {
    accumulator.add(set.sketch);
    result.pieces.insert(set.pieces.begin(), set.pieces.end());
  }
  result.sketch = accumulator.finish();
  return result;
}

std::set<Piece> pieces_of(const Known& a, const Known& b, bool in_b) {
  std::set<Piece> pieces;
  std::copy_if(a.pieces.begin(), a.pieces.end(), std::inserter(pieces, pieces.end()),
               [&](Piece piece) { return (b.pieces.count(piece) != 0) == in_b; });
  return pieces;
}

Known all_of(const std::vector<Known>& sets) {
  Known result = sets.front();
  Intersection intersection;
  for (const Known& set : sets) {
    intersection.add(set.sketch);
    result.pieces = pieces_of(result, set, true);
  }
  result.sketch = intersection.sketch();
  return result;
}

Known operator|(const Known& a, const Known& b) { return any_of({a, b}); }
Known operator&(const Known& a, const Known& b) { return all_of({a, b}); }
Known operator-(const Known& a, const Known& b) {
  return {difference(Operand(a.sketch), Operand(b.sketch)), pieces_of(a, b, false)};
}

Answer count_of(const char* family, const Known& set) {
  return {family, Operand(set.sketch).bounded_size(), set.size()};
}

// Sets made of random choices among pieces. The choices are the same in every trial.
struct Population {
  const char* name;
  int64_t core;      // values that every set has
  int64_t piece;     // the size of each of kPieces others
  double chance;     // that a set has such a piece
  int64_t first;     // if not 0, the first set is the core and only so many other values
  int64_t outsider;  // values that only the second set has
};

constexpr int kPieces = 24;
constexpr int kSets = 20;

constexpr std::array<Population, 6> kPopulations{
    {{"half shared", 10'000, 2'000, 0.5, 0, 0},
     {"small core", 200, 2'000, 0.3, 0, 0},
     {"one tiny set", 100, 2'000, 0.5, 100, 0},
     {"nothing shared by all", 0, 2'000, 0.15, 0, 0},
     {"nearly equal", 50'000, 50, 0.5, 0, 0},
     {"one huge set", 1'000, 100, 0.5, 0, 10'000'000}}};

std::vector<Known> sets_of(Pieces& pieces, const Population& population,
                           const std::vector<Params>& params) {
  std::vector<Known> sets;
  for (int set = 0; set < kSets; ++set) {
    const auto known = [&](Piece piece) {
      return Known{pieces.sketch(piece, params[set % params.size()]), {piece}};
    };
    const bool is_tiny = set == 0 && population.first != 0;
    std::vector<Known> parts{known({1, population.core})};
    if (is_tiny) parts.push_back(known({2, population.first}));
    if (set == 1) parts.push_back(known({0, population.outsider}));
    for (int piece = 0; piece < kPieces && !is_tiny; ++piece) {
      const double draw = 0x1p-64 * static_cast<double>(hash_integer(set * kPieces + piece));
      if (draw < population.chance) parts.push_back(known({3 + piece, population.piece}));
    }
    sets.push_back(any_of(parts));
  }
  return sets;
}

void add_nested(std::vector<Answer>& answers, const std::vector<Known>& sets) {
  const auto& [a, b, c, d] = std::tie(sets[0], sets[1], sets[2], sets[3]);
  const Known ab = a & b;
  const Known cd = c & d;
  const Known a_only = a - b;
  Known kept = ab;
  Known left = a;
  for (int set = 2; set < 10; ++set) {
    kept = kept & sets[set];
    if (set < 6) left = left - sets[set];
  }
  for (const Known& result :
       {((a | b) & c) - d, ab & cd, ab - cd, c - ab, a - ab, ab & a, a_only & c, kept, left}) {
    answers.push_back(count_of("Nested expression", result));
  }
  for (const Known& result : {ab | cd, ab | a_only, a_only | (b - a), ab | c, a_only | b}) {
    answers.push_back(count_of("Union with derived sketches", result));
  }

  for (const Known& other : {c, cd}) {
    const Operand one(ab.sketch);
    const Operand two(other.sketch);
    const Bounded unknown{0, {0, 0}, {1, 1}, 1};
    answers.push_back({"Jaccard index of a derived sketch",
                       Comparison(one, two).bounded_jaccard().value_or(unknown),
                       (ab & other).size() / std::max(1.0, (ab | other).size()), true});
    answers.push_back({"Containment of a derived sketch",
                       Comparison(one, two).bounded_containment(one).value_or(unknown),
                       (ab & other).size() / std::max(1.0, ab.size()), true});
  }
}

// More operands than a union keeps whole, in one call and one after another.
void add_long_unions(std::vector<Answer>& answers, const std::vector<Known>& sets) {
  std::vector<Known> retained;
  std::vector<Known> gained;
  for (int set = 1; set < kSets; ++set) {
    retained.push_back(sets[set] & sets[set - 1]);
    gained.push_back(sets[set] - sets[set - 1]);
  }
  for (const std::vector<Known>& operands : {retained, gained}) {
    Known chain;
    for (const Known& operand : operands) chain = chain | operand;
    answers.push_back(count_of("Union of 19 derived sketches", any_of(operands)));
    answers.push_back(count_of("Union of 19 derived sketches", chain));
  }
}

// Sets so small beside another that their results seldom keep a key.
std::vector<Answer> small_results(Pieces& pieces, Params params) {
  constexpr int kSmallSets = 40;
  const auto known = [&](Piece piece) { return Known{pieces.sketch(piece, params), {piece}}; };
  std::vector<Known> inside;
  std::vector<Known> outside;
  for (int set = 0; set < kSmallSets; ++set) {
    inside.push_back(known({3 + set, 1 + set % 7 * 15}));
    outside.push_back(known({3 + kSmallSets + set, 1 + set % 7 * 15}));
  }
  const Known large = any_of(inside) | known({0, 400'000});
  for (Known& set : inside) set = set & large;
  for (Known& set : outside) set = set - large;

  std::vector<Answer> answers;
  for (const std::vector<Known>& results : {inside, outside}) {
    Known chain;
    for (const Known& result : results) chain = chain | result;
    const Known all = any_of(results);
    for (const Known& set : {all, chain, any_of({results.begin(), results.begin() + 7}),
                             chain | results[6] | results[6], all - results[6]}) {
      answers.push_back(count_of("Union of many small derived sketches", set));
    }
  }
  return answers;
}

std::vector<Answer> answers_for(const std::vector<Known>& sets) {
  std::vector<Answer> answers;
  for (const int operands : {3, 4, 6, 10}) {
    answers.push_back(
        count_of("Intersection of 3 to 10 sets", all_of({sets.begin(), sets.begin() + operands})));
  }
  add_nested(answers, sets);
  add_long_unions(answers, sets);
  return answers;
}

}  // namespace

std::vector<Scenario> expression_scenarios(bool is_quick) {
  std::vector<std::pair<const char*, std::vector<Params>>> sizes{
      {"(10, 256)", {{10, 256}}}, {"mixed sizes", {{12, 1024}, {8, 64}, {10, 256}}}};
  if (!is_quick) {
    sizes.insert(sizes.end(),
                 {{"(4, 16)", {{4, 16}}}, {"(12, 32)", {{12, 32}}}, {"(14, 8192)", {Params()}}});
  }

  std::vector<Scenario> scenarios;
  for (const auto& size : sizes) {
    scenarios.push_back({text("small results at %s", size.first), [=](Pieces& pieces) {
                           return small_results(pieces, size.second.front());
                         }});
    for (const Population& population : kPopulations) {
      if (is_quick && population.outsider != 0) continue;
      scenarios.push_back({text("%s at %s", population.name, size.first), [=](Pieces& pieces) {
                             return answers_for(sets_of(pieces, population, size.second));
                           }});
    }
  }
  return scenarios;
}

}  // namespace hll_minhash::accuracy
