// How often two sketches share a band. It fails if the promised recall is missed, or the chance
// departs from the formula.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "../accuracy/sets.h"
#include "../accuracy/studies.h"
#include "../accuracy/tallies.h"
#include "core/algebra/accumulator.h"
#include "core/algebra/derived.h"
#include "core/algebra/difference.h"
#include "core/algebra/two_sketches.h"
#include "core/estimate/quantiles.h"
#include "core/search/bands.h"

namespace hll_minhash::accuracy {
namespace {

constexpr uint64_t kSeed = 20130710;  // fixed, so that a study repeats

// Disjoint sets of one size, each hashed once, from which the trials draw. Hashing ten million
// fresh values for each of thousands of trials would take far longer than the rest.
class Pool {
 public:
  Pool(int number, int64_t piece_size, const Report& report) {
    const int64_t values = report.is_quick() ? 20'000'000 : 400'000'000;
    for (int piece = 0; piece < std::min<int64_t>(2000, values / piece_size); ++piece) {
      pieces_.push_back(snapshots({number, piece}, {piece_size}, Params()).at(piece_size));
    }
  }

  // Puts every piece back.
  void begin_trial() { drawn_ = 0; }

  // The union of so many pieces, none of which this trial has drawn before.
  Sketch draw(int count) {
    Accumulator accumulator;
    for (; count > 0; --count, ++drawn_) {
      std::swap(pieces_[drawn_], pieces_[drawn_ + random_() % (pieces_.size() - drawn_)]);
      accumulator.add(pieces_[drawn_]);
    }
    return accumulator.finish();
  }

 private:
  std::vector<Sketch> pieces_;
  size_t drawn_ = 0;
  std::mt19937_64 random_{kSeed};
};

// How many pieces are in both sets, and in each alone.
struct Shape {
  int both;
  int only_a;
  int only_b;

  [[nodiscard]] int pieces() const { return both + only_a + only_b; }
  [[nodiscard]] double jaccard() const { return static_cast<double>(both) / pieces(); }
};

struct Pair {
  Sketch a;
  Sketch b;
};

Pair draw_pair(Pool& pool, Shape shape) {
  pool.begin_trial();
  const Sketch both = pool.draw(shape.both);
  return {union_of(both, pool.draw(shape.only_a)), union_of(both, pool.draw(shape.only_b))};
}

class Matches {
 public:
  void add(const Operand& a, const Operand& b, Banding banding) {
    ++trials_;
    pairs_ += count_common(bands_of(a, banding), bands_of(b, banding)) > 0 ? 1 : 0;
  }

  [[nodiscard]] double share() const {
    return static_cast<double>(pairs_) / static_cast<double>(trials_);
  }

  // Among a few hundred cells, chance alone then leaves all inside their intervals.
  [[nodiscard]] Interval interval() const {
    return binomial_interval(pairs_, trials_, Confidence(0.9999));
  }

 private:
  size_t pairs_ = 0;
  size_t trials_ = 0;
};

// Too many matches are a fault as well: they are the candidates that a query must then test.
class Formula {
 public:
  void check(const Matches& matches, Banding banding, double jaccard, int64_t size) {
    const double chance = 1 - std::pow(1 - std::pow(jaccard, banding.width()), banding.bands());
    criterion_.check(
        holds(matches.interval(), chance),
        text("%s values, J = %g, b = %u, r = %u: %g for %g", std::to_string(size).c_str(), jaccard,
             banding.bands(), banding.width(), matches.share(), chance));
    worst_ = std::max(worst_, std::abs(matches.share() - chance));
  }

  void conclude(Report& report) const { report.conclude(criterion_, text("within %.3f", worst_)); }

 private:
  Criterion criterion_{"With default sketches, the chance of a match is that of the formula"};
  double worst_ = 0;
};

// The ways in which a pair of sets is sketched.
enum Kind { kDefault, kMixed, kLeast, kDerived };
constexpr std::array kKinds{"default", "mixed", "least", "derived"};

// The same two sets, the first as a difference and the second as an intersection.
Pair as_derived(const Pair& pair, Pool& pool) {
  const Sketch x = pool.draw(2);
  const Operand one(union_of(pair.b, x));
  const Operand other(union_of(pair.b, pool.draw(4)));
  return {difference(Operand(union_of(pair.a, x)), Operand(x)), intersection_of(one, other)};
}

// The first set is never the smaller, so with the smaller k its sample is the one that ends first.
Sketch first_as(Kind kind, const Pair& pair, Banding banding) {
  if (kind == kMixed) return fold(pair.a, Params(10, 2048));
  if (kind == kLeast) return fold(pair.a, Params(Params::kMinP, banding.keys_needed()));
  return pair.a;
}

constexpr std::array kRecalls{0.5, 0.99};

class PromiseStudy {
 public:
  PromiseStudy(Report& report, Formula& formula)
      : report_(report),
        formula_(formula),
        table_(report.table("promise", "size;similarity;kind;forms;recall;trials;found")) {}

  void run() {
    Pool singles(0, 1, report_);
    study(singles, 1, {2, 1, 0});
    int pools = 1;
    for (const int64_t piece_size : {1, 4, 200, 1000, 2000, 20'000, 200'000, 2'000'000}) {
      if (report_.is_quick() && piece_size > 20'000) break;
      Pool pool(pools++, piece_size, report_);
      study(pool, piece_size, {4, 1, 0});
      study(pool, piece_size, {3, 1, 1});
    }
    report_.conclude(promise_, text("%.1f%% at the least, where 99%% is promised", 100 * least_));
  }

 private:
  struct Cell {
    Kind kind;
    double recall;
    Matches matches;
    std::string forms;
  };

  // A kind is left out where it would give two exact sketches, as the default does.
  static std::vector<Cell> cells_for(int64_t size) {
    std::vector<Cell> cells;
    for (const Kind kind : {kDefault, kMixed, kLeast, kDerived}) {
      if (kind != kDefault && size < (kind == kDerived ? 10'000 : 5000)) break;
      for (const double recall : kRecalls) cells.push_back({kind, recall, {}, {}});
    }
    return cells;
  }

  void study(Pool& pool, int64_t piece_size, Shape shape) {
    const int trials = report_.is_quick() && piece_size > 4 ? 200 : 4000;
    const int64_t size = piece_size * shape.pieces();
    std::vector<Cell> cells = cells_for(size);
    for (int trial = 0; trial < trials; ++trial) {
      const Pair plain = draw_pair(pool, shape);
      const Pair derived = cells.back().kind == kDerived ? as_derived(plain, pool) : plain;
      for (Cell& cell : cells) {
        const Banding banding(shape.jaccard(), cell.recall);
        const Pair& pair = cell.kind == kDerived ? derived : plain;
        const Operand a(first_as(cell.kind, pair, banding));
        cell.matches.add(a, Operand(pair.b), banding);
        cell.forms = text("%s and %s", name_of(a.sketch().form), name_of(pair.b.form));
      }
    }
    for (const Cell& cell : cells) {
      const double found = cell.matches.share();
      table_.row(size, shape.jaccard(), kKinds[cell.kind], cell.forms, cell.recall, trials, found);
      promise_.check(cell.matches.interval().upper >= cell.recall,
                     text("%s, %s values, at %g: %g for %g", kKinds[cell.kind],
                          std::to_string(size).c_str(), shape.jaccard(), found, cell.recall));
      if (cell.kind == kDefault) {
        formula_.check(cell.matches, {shape.jaccard(), cell.recall}, shape.jaccard(), size);
      }
      if (cell.recall == kRecalls.back()) least_ = std::min(least_, found);
    }
  }

  Report& report_;
  Formula& formula_;
  Table table_;
  Criterion promise_{"Pairs right at the similarity share a band as often as promised"};
  double least_ = 1;
};

// The promise has the least to spare where one of two huge sets lies inside the other, and the
// outer one has just the keys needed. Telling 99.1% from 98.9% takes many trials, so the lowest
// keys of such sets are drawn directly.
void study_tightest(Report& report) {
  const int trials = report.is_quick() ? 10'000 : 300'000;
  const Banding banding(0.8, 0.99);
  std::mt19937_64 random(kSeed);
  const auto operand_of = [](const Vector<Key>& keys, uint32_t k) {
    return Operand(derived_sketch({Params::kMinP, k}, {kMaxKey, keys}, Bounded(), Origin('-')));
  };
  Matches matches;
  for (int trial = 0; trial < trials; ++trial) {
    Vector<Key> outer;
    Vector<Key> inner;
    for (Key key = 0; inner.size() < 2048;) {
      const uint64_t draw = random();
      outer.push_back(key += 1 + (draw >> 36));
      if (draw % 5 != 0) inner.push_back(key);
    }
    matches.add(operand_of(outer, banding.keys_needed()), operand_of(inner, 2048), banding);
  }
  Criterion promise("They do so with the least sample, in the case with the least to spare");
  promise.check(matches.interval().upper >= 0.99, text("%g", matches.share()));
  report.conclude(promise, text("%.2f%%, in %d trials", 100 * matches.share(), trials));
}

void study_curve(Report& report, Formula& formula) {
  constexpr int kPieces = 20;
  const int trials = report.is_quick() ? 100 : 2000;
  Table table = report.table("curve", "size;similarity;bands;width;jaccard;found");
  for (const int piece_size : {1, 1000}) {
    const int size = piece_size * kPieces;
    Pool pool(100 + piece_size, piece_size, report);
    for (int both = 1; both < kPieces; ++both) {
      const Shape shape{both, (kPieces - both + 1) / 2, (kPieces - both) / 2};
      std::map<double, Matches> by_similarity{{0.4, {}}, {0.6, {}}, {0.8, {}}, {0.95, {}}};
      for (int trial = 0; trial < trials; ++trial) {
        const Pair pair = draw_pair(pool, shape);
        const Operand a(pair.a);
        const Operand b(pair.b);
        for (auto& [similarity, matches] : by_similarity) matches.add(a, b, {similarity, 0.99});
      }
      for (const auto& [similarity, matches] : by_similarity) {
        const Banding banding(similarity, 0.99);
        table.row(size, similarity, banding.bands(), banding.width(), shape.jaccard(),
                  matches.share());
        formula.check(matches, banding, shape.jaccard(), size);
      }
    }
  }
}

void list_bandings(const Report& report) {
  Table table = report.table("bandings", "similarity;recall;bands;width;keys");
  for (const double similarity : {0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0}) {
    for (const double recall : {0.99, 0.9999}) {
      const Banding banding(similarity, recall);
      table.row(similarity, recall, banding.bands(), banding.width(), banding.keys_needed());
    }
  }
}

void study_recall(Report& report) {
  list_bandings(report);
  Formula formula;
  PromiseStudy(report, formula).run();
  study_tightest(report);
  study_curve(report, formula);
  formula.conclude(report);
}

const Registration bands_study("bands", study_recall);

}  // namespace
}  // namespace hll_minhash::accuracy
