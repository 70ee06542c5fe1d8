// sql/theta.sql reads what DataSketches itself wrote. These are the laws, and the edges.
#include <numeric>
#include <string>

#include "core/algebra/theta_import.h"
#include "generators.h"
#include "theta_writer.h"

namespace hll_minhash::theta {
namespace {

using fixtures::below;
using fixtures::one_of;

Sketch imported(const Bytes& bytes) { return from_theta(read_compact(bytes, kUsualSeed)); }
Sketch imported(const Contents& contents) { return imported(written(contents)); }

std::string refusal(ByteSpan bytes) try {
  read_compact(bytes, kUsualSeed);
  return "accepted";
} catch (const Error& error) {
  return error.what();
}

Sketch built_here(int64_t first, int64_t count) {
  Accumulator accumulator;
  for (int64_t value = first; value < first + count; ++value) {
    accumulator.add(matching_hash(hash_integer(value, kUsualSeed), kUsualSeed).value_or(0));
  }
  return accumulator.finish();
}

// Gaps of every width, under a theta that is just above the last entry, far above it, or the
// highest.
Contents any_contents() {
  Contents contents{kMaxTheta, {}};
  const auto width = static_cast<int>(1 + below(63));
  const int64_t noise = below(1 << 30);
  Entry last = 0;
  for (int64_t left = below(one_of({3, 20, 600})); left > 0; --left) {
    const Entry gap = std::max<Entry>(hash_integer(noise + left) >> (64 - width), 1);
    if (gap < kMaxTheta - last) contents.entries.push_back(last += gap);
  }
  contents.theta = one_of({last + 1, last + 1 + (kMaxTheta - last) / 3, kMaxTheta});
  return contents;
}

TEST(Theta, EveryEncodingReadsBackAndImportsAlike) {
  fixtures::for_all(
      [] {
        const Contents contents = any_contents();
        const Bytes stored = encode(imported(contents));
        RC_ASSERT(encode(decode(stored)) == stored);
        for (const Encoding encoding : kEncodings) {
          const Bytes bytes = written(contents, encoding);
          const Compact read = read_compact(bytes, kUsualSeed);
          RC_ASSERT(read.theta == contents.theta && read.count == contents.entries.size());
          RC_ASSERT(std::vector(read.lowest.begin(), read.lowest.end()) == contents.entries);
          RC_ASSERT(encode(imported(bytes)) == stored);
        }
      },
      400);
}

TEST(Theta, KeysAreThoseOfTheMatchingHashes) {
  fixtures::for_all([] {
    const Contents contents = any_contents();
    const Operand import(imported(contents));
    Vector<Key> keys;
    for (const Entry entry : contents.entries) {
      const Key key = key_of(position_of(matching_hash(entry << 1, kUsualSeed).value_or(0)));
      if (key <= import.sample().threshold && (keys.empty() || key != keys.back()))
        keys.push_back(key);
    }
    RC_ASSERT(copy_of(import.sample()).keys == keys);
  });
}

TEST(Theta, EveryCutAndAnyPaddingIsNamed) {
  for (const Contents& contents : {of_integers(0, 1), of_integers(0, 9), of_integers(0, 99, 9)}) {
    for (const Encoding encoding : kEncodings) {
      Bytes bytes = written(contents, encoding);
      for (size_t size = 1; size < bytes.size(); ++size) {
        // The first word of a single entry is also how the Java library once wrote an empty sketch.
        const bool is_empty = size == 8 && bytes.size() == 16 && bytes[1] == 3 && bytes[5] < 32;
        EXPECT_EQ(
            refusal({bytes.data(), size}).find(is_empty ? "accepted" : "theta sketch is cut short"),
            0);
      }
      bytes.push_back(0);
      EXPECT_EQ(refusal(bytes).find("theta sketch has trailing bytes"), 0);
    }
  }
}

TEST(Theta, PositionsAndThresholdsAreFrozen) {
  EXPECT_EQ(position_of_entry(1), 3);
  EXPECT_EQ(position_of_entry(3), 6);
  EXPECT_EQ(position_of_entry(Entry{1} << 62), 0x8000000000000001);
  EXPECT_EQ(position_of_entry(kMaxTheta - 1), 0xfffffffffffffffc);
  EXPECT_EQ(threshold_below(1), 1);
  EXPECT_EQ(sampling_rate(threshold_below(Entry{1} << 61)), 0.25);
  EXPECT_EQ(threshold_below(kMaxTheta - 1), kMaxKey - 1);
}

// Under seed 8 the integer 0 has hash 0, which marks a free slot in DataSketches' tables.
TEST(Theta, SkippedValuesHaveNoHash) {
  const Seed eight = Seed::of_datasketches(8);
  EXPECT_FALSE(matching_hash(hash_bytes({}, kUsualSeed), kUsualSeed));
  EXPECT_FALSE(matching_hash(hash_integer(0, eight), eight));
  EXPECT_FALSE(matching_hash(UINT64_MAX, kUsualSeed));
}

// 100,000 values leave 16,384 e^-6.1 = 37 registers empty, and 8,192 if the last bit were constant.
TEST(Theta, ExactImportsOutgrowTheirFormIntoTheSketchOfTheirValues) {
  Accumulator all;
  for (int64_t first = 0; first < 100'000; first += 4000)
    all.add(imported(of_integers(first, 4000)));
  const Sketch united = all.finish();
  EXPECT_EQ(encode(united), encode(built_here(0, 100'000)));

  const SketchSummary summary = summary_of(united);
  EXPECT_NEAR(summary.histogram[0], 37, 20);
  EXPECT_FALSE(SetSize(summary).uneven_hashes());
  EXPECT_NEAR(count(summary_of(fold(united, {14, 0}))), 100'000, 2500);
}

TEST(Theta, TheMemberThatSetThetaIsNotMissed) {
  const Sketch import = imported(of_integers(0, 5000, 64));
  const Sketch whole = built_here(0, 5000);
  EXPECT_EQ(import.sample.keys.size(), 64);
  EXPECT_EQ(count(summary_of(fixtures::minus(whole, import))), 0);
  EXPECT_EQ(count(summary_of(fixtures::minus(import, whole))), 0);
}

// At a rate of 1 in 1,024, a set of 3,067 values shows no entry in 5% of all trials.
TEST(Theta, NoEntryUnderALowThetaIsNotEmpty) {
  const Sketch none = imported(Contents{Entry{1} << 53, {}});
  const Interval bounds = count_bounds(summary_of(none), Confidence(0.95));
  EXPECT_EQ(none.form, Form::kDerived);
  EXPECT_EQ(bounds.estimate, 0);
  EXPECT_GT(bounds.upper, 3067);
  EXPECT_LT(bounds.upper, 5000);
}

TEST(Theta, EntriesThatShareAKeyAllCount) {
  constexpr Entry kLow = Entry{1} << 60;
  constexpr Entry kHigh = Entry{1} << 62;
  const std::vector<Entry> entries{kLow, kLow + 1, kHigh};
  EXPECT_EQ(imported({kMaxTheta, entries}).positions.size(), 3);

  // The last entry shares theta's key, of which other entries may have been dropped.
  const Sketch sketch = imported({kHigh + 1, entries});
  EXPECT_EQ(sketch.sample.keys, Vector<Key>{key_of(kLow << 1)});
  EXPECT_EQ(count(summary_of(sketch)), 6);
  EXPECT_GE(sketch.derived.lower[k99], 3);
}

TEST(Theta, SampleGrowsToKeepEveryEntry) {
  for (const auto& [entries, k] : {std::pair<size_t, uint32_t>{8191, 8192}, {8192, 16384}}) {
    const Sketch exact = imported(of_integers(0, static_cast<int64_t>(entries)));
    const Sketch derived = imported(of_integers(0, 10'000, entries));
    EXPECT_EQ(exact.positions.size(), entries);
    EXPECT_EQ(derived.sample.keys.size(), entries);
    EXPECT_TRUE(exact.params == Params(14, k) && derived.params == Params(14, k));
  }
}

TEST(Theta, MoreEntriesThanAnySampleHoldsKeepTheirCount) {
  Contents contents{kMaxTheta, std::vector<Entry>(Params::kMaxK + 5)};
  std::iota(contents.entries.begin(), contents.entries.end(), 1);
  Bytes bytes = written(contents, {4, true});
  const Sketch sketch = decode(encode(imported(bytes)));
  EXPECT_EQ(sketch.sample.keys.size(), Params::kMaxK);
  EXPECT_EQ(sketch.sample.threshold, sketch.sample.keys.back());
  EXPECT_EQ(sketch.derived.fields(), DerivedCount{Bounded::exactly(Params::kMaxK + 5)}.fields());

  bytes.back() = 0;
  EXPECT_EQ(refusal(bytes), "theta sketch repeats entry 1048576");
}

}  // namespace
}  // namespace hll_minhash::theta
