#include "core/search/bands.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <fstream>
#include <iterator>
#include <limits>
#include <sstream>
#include <string>

#include "core/format/format.h"
#include "core/search/minima.h"
#include "estimate_fixtures.h"
#include "faults.h"

namespace hll_minhash {
namespace {

using fixtures::in_all;
using fixtures::minus;
using fixtures::run_of;

using Elements = Vector<uint64_t>;

Elements bands(const Sketch& sketch, double similarity = 0.8, double recall = 0.99) {
  return bands_of(Operand(sketch), Banding(similarity, recall));
}

std::vector<std::istringstream> fixture_lines(const std::string& name) {
  std::ifstream file("test/fixtures/bands/" + name);
  std::vector<std::istringstream> lines;
  for (std::string line; std::getline(file, line);) {
    if (line.front() != '#') lines.emplace_back(line);
  }
  EXPECT_FALSE(lines.empty()) << name << " is read from the top of the source tree";
  return lines;
}

template <typename T>
T next(std::istringstream& line) {
  T value{};
  EXPECT_TRUE(line >> value) << line.str();
  return value;
}

TEST(Bands, TheirNumberAndWidthAreFrozen) {
  for (std::istringstream& line : fixture_lines("bandings.txt")) {
    const auto similarity = next<double>(line);
    for (const double recall : {0.5, 0.9, 0.99, 0.9999}) {
      const std::pair frozen{next<uint32_t>(line), next<uint32_t>(line)};
      std::pair chosen{0U, 0U};
      fault_of([&] {
        const Banding banding(similarity, recall);
        chosen = {banding.bands(), banding.width()};
      });
      EXPECT_EQ(chosen, frozen) << similarity << ", " << recall;
    }
  }
}

TEST(Bands, TheirElementsAreFrozenOnEveryInstructionSet) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (std::istringstream& line : fixture_lines("elements.txt")) {
      const auto size = next<int64_t>(line);
      const auto cut = next<int64_t>(line);
      const Params params{next<int64_t>(line), next<int64_t>(line)};
      const Banding banding{next<double>(line), next<double>(line)};
      Sketch sketch = run_of(1, size, params);
      if (cut != 0) sketch = minus(sketch, run_of(1, cut, params));
      EXPECT_EQ(bands_of(Operand(decode(encode(sketch))), banding),
                Elements(std::istream_iterator<uint64_t>(line), {}))
          << hwy::TargetName(target) << ": " << line.str().substr(0, 30);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Bands, AnyBandingKeepsThePromiseByTheFormula) {
  for (double similarity = 1; similarity > 0.05; similarity *= 0.97) {
    for (const double recall : {1e-9, 0.3, 0.95, 0.999999}) {
      const Banding banding(similarity, recall);
      const double decided = 1 - std::pow(1 - 1.0 / banding.minima(), banding.keys_needed());
      const double band_matches = std::pow(similarity * decided, banding.width());
      EXPECT_GE(1 - std::pow(1 - band_matches, banding.bands()), recall) << similarity;
      EXPECT_LE(banding.keys_needed(), 1280U);
    }
  }
}

TEST(Bands, OneSetHasTheSameElementsInEveryForm) {
  for (const int64_t size : {5000, 9000, 60000}) {
    const Elements exact = bands(run_of(0, size, Params(4, 65536)));
    EXPECT_EQ(bands(run_of(0, size)), exact);
    EXPECT_EQ(bands(run_of(0, size, Params(8, 4096))), exact);
    EXPECT_EQ(bands(minus(run_of(0, 2 * size), run_of(size, size))), exact);
    EXPECT_EQ(bands(in_all({run_of(-size / 2, size / 2 * 3), run_of(0, size / 2 * 3)})), exact);
  }
}

// The promise rests on this: what a sample's keys leave undecided is all that can differ.
TEST(Bands, TheLeastSampleHasAllButTwoPercentOfItsSetsMinima) {
  const Banding banding(0.8, 0.99);
  constexpr int64_t kTrials = 200;
  double differing = 0;
  for (int64_t trial = 0; trial < kTrials; ++trial) {
    const Sketch large = run_of(trial << 32, 30000, Params(4, 4096));
    const KeySpan keys = large.sample.keys;
    const Vector<Hash> all = minima_of(keys, banding.minima());
    const Vector<Hash> least = minima_of(keys.first(banding.keys_needed()), banding.minima());
    for (size_t bin = 0; bin < all.size(); ++bin) differing += all[bin] != least[bin] ? 1 : 0;
  }
  const double share = differing / kTrials / banding.minima();
  EXPECT_GT(share, 0.014);
  EXPECT_LT(share, 0.02);
}

TEST(Bands, ElementsAscendEvenWhereAllMinimaAreOneKey) {
  const Elements elements = bands(run_of(0, 1), 0.015);
  EXPECT_GT(elements.size(), 300U);
  EXPECT_EQ(std::adjacent_find(elements.begin(), elements.end(), std::greater_equal()),
            elements.end());
  EXPECT_LE(elements.back(), uint64_t{INT64_MAX});
}

// Keys this high throw no dart, so a bin goes by lot among all of them.
TEST(Bands, TheHighestKeysAllTakePart) {
  int first_wins = 0;
  for (Key key = kMaxKey - 200; key < kMaxKey; ++key) {
    const Vector<Key> both{key, key + 1};
    first_wins += minima_of(both, 1) == minima_of(KeySpan(both).first(1), 1) ? 1 : 0;
  }
  EXPECT_NEAR(first_wins, 100, 25);
}

TEST(Bands, ASampleOneKeyTooSmallIsRefused) {
  for (const double similarity : {0.3, 0.6, 0.8, 1.0}) {
    const uint32_t needed = Banding(similarity, 0.99).keys_needed();
    for (const Sketch& sketch : {run_of(0, 20000), minus(run_of(0, 20000), run_of(0, 9000))}) {
      const auto with_k = [&](uint32_t k) {
        return fault_of([&] { bands(fold(sketch, Params(10, k)), similarity); });
      };
      EXPECT_EQ(with_k(needed), std::nullopt);
      EXPECT_EQ(with_k(needed - 1), Fault::kUnsupported);
    }
  }
}

TEST(Bands, OnlyASetKnownToBeEmptyHasNone) {
  EXPECT_TRUE(bands(Sketch()).empty());
  EXPECT_EQ(fault_of([] {
              bands(in_all({run_of(0, 9000), run_of(9000, 9000)}));
            }),
            Fault::kUnsupported);
}

TEST(Bands, ArgumentsOutOfRangeAreRefused) {
  using Limits = std::numeric_limits<double>;
  const auto fault_at = [](double similarity, double recall) {
    return fault_of([&] { return Banding(similarity, recall); });
  };
  for (const double bad : {0.0, -0.5, 1 + Limits::epsilon(), Limits::quiet_NaN()}) {
    EXPECT_EQ(fault_at(bad, 0.99), Fault::kInvalidParameter) << bad;
    EXPECT_EQ(fault_at(0.8, bad), Fault::kInvalidParameter) << bad;
  }
  EXPECT_EQ(fault_at(1, 1), Fault::kInvalidParameter);
  EXPECT_EQ(fault_at(0.014, 0.99), Fault::kLimitExceeded);
  EXPECT_EQ(fault_at(Limits::denorm_min(), Limits::denorm_min()), Fault::kLimitExceeded);
}

}  // namespace
}  // namespace hll_minhash
