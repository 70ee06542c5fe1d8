// The same set gives the same bytes, however it is put together.
#include "core/algebra/accumulator.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <deque>
#include <random>
#include <vector>

#include "core/algebra/labelled_unions.h"
#include "core/algebra/sliding_sketch.h"
#include "core/algebra/sliding_union.h"
#include "core/algebra/state_format.h"
#include "core/format/format.h"
#include "model.h"

namespace hll_minhash {
namespace {

// A fixed seed, unless the environment gives RapidCheck another.
[[maybe_unused]] const int seeded = setenv("RC_PARAMS", "seed=1", 0);

using Hashes = std::vector<int64_t>;

int pick(int from, int to) { return *rc::gen::resize(100, rc::gen::inRange(from, to + 1)); }

Params any_params() { return {pick(4, 12), pick(0, 3) == 0 ? 0 : pick(16, 300)}; }

// Real hashes with repeats, or ones that crowd a single register, a single key or the extremes.
Hashes any_hashes() {
  const int kind = pick(0, 7);
  std::mt19937_64 random(pick(0, 1000000));
  Hashes hashes(pick(0, 1 << pick(0, 11)));
  for (int64_t& hash : hashes) {
    const uint64_t real = hash_integer(static_cast<int64_t>(random() % 3000));
    const std::array<uint64_t, 4> odd{real << 12, real % 64, position_of(real >> (real % 64)),
                                      uint64_t{1} << (real % 64)};
    hash = static_cast<int64_t>(kind < 4 ? odd.at(kind) : real);
  }
  return hashes;
}

Accumulator accumulate(const Hashes& hashes, Params params) {
  Accumulator accumulator(params);
  for (const int64_t hash : hashes) accumulator.add(static_cast<Hash>(hash));
  return accumulator;
}

Sketch modelled(const Hashes& hashes, Params params) {
  return model::sketch({hashes.begin(), hashes.end()}, params);
}

Vector<Hash> unsigned_of(const Hashes& hashes) { return {hashes.begin(), hashes.end()}; }

bool same(const Sketch& a, const Sketch& b) { return compare(a, b) == 0 && encode(a) == encode(b); }

struct Part {
  Hashes hashes = any_hashes();
  Params params = any_params();
  Sketch sketch = modelled(hashes, params);
};

// The direct build of all parts, at the smallest size of those that are not empty.
template <typename Parts>
std::optional<Sketch> union_of(const Parts& parts) {
  Hashes all;
  std::optional<Params> params;
  for (const Part& part : parts) {
    all.insert(all.end(), part.hashes.begin(), part.hashes.end());
    if (!part.hashes.empty()) params = smallest(params.value_or(part.params), part.params);
  }
  return params ? std::optional(modelled(all, *params)) : std::nullopt;
}

// The smallest size of the parts that are not exact or, if all are, the largest that any has.
template <typename Parts>
Params attainable_by(const Parts& parts) {
  std::optional<Params> not_exact;
  Params largest(Params::kMinP, 0);
  for (const Part& part : parts) {
    if (part.hashes.empty()) continue;
    largest = {std::max(largest.p(), part.params.p()), std::max(largest.k(), part.params.k())};
    if (part.sketch.form != Form::kExact) {
      not_exact = smallest(not_exact.value_or(part.params), part.params);
    }
  }
  return not_exact.value_or(largest);
}

bool matches(const Sketch& sketch, const std::optional<Sketch>& expected) {
  return expected ? same(sketch, *expected) : sketch.is_empty();
}

RC_GTEST_PROP(Accumulator, MatchesTheModelInAnyOrder, ()) {
  Part part;
  RC_ASSERT(same(accumulate(part.hashes, part.params).finish(), part.sketch));
  std::sort(part.hashes.begin(), part.hashes.end());
  RC_ASSERT(same(accumulate(part.hashes, part.params).finish(), part.sketch));
  std::reverse(part.hashes.begin(), part.hashes.end());
  RC_ASSERT(same(accumulate(part.hashes, part.params).finish(), part.sketch));
  RC_ASSERT(same(decode(encode(part.sketch)), part.sketch));
}

RC_GTEST_PROP(Accumulator, UnitesAsADirectBuildAtTheSmallestSize, ()) {
  const std::vector<Part> parts(pick(1, 6));
  Accumulator by_sketches;
  Accumulator by_prefixes;
  Accumulator by_states;
  for (const Part& part : parts) {
    by_sketches.add(part.sketch);
    const Bytes bytes = encode(part.sketch);
    by_prefixes.add(SketchView(bytes, bytes.size()).read_up_to(by_prefixes.threshold()).value());
    Accumulator state = decode_state(encode_state(accumulate(part.hashes, part.params)));
    state.add(by_states);
    by_states = std::move(state);
  }
  RC_ASSERT(matches(by_sketches.finish(), union_of(parts)));
  RC_ASSERT(same(by_prefixes.finish(), by_sketches.finish()));
  RC_ASSERT(same(by_states.finish(), by_sketches.finish()));
}

RC_GTEST_PROP(Accumulator, TakesHashesAndSketchesInTurn, ()) {
  const Params params = any_params();
  Accumulator accumulator(params);
  Hashes all;
  for (int round = 0; round < 5; ++round) {
    const Hashes hashes = any_hashes();
    all.insert(all.end(), hashes.begin(), hashes.end());
    RC_ASSERT(same(accumulator.finish(unsigned_of(hashes)), modelled(all, params)));
    if (const int way = pick(0, 2); way == 0) {
      accumulator.add(modelled(hashes, params));
    } else if (way == 1) {
      accumulator.add(unsigned_of(hashes));
    } else {
      for (const int64_t hash : hashes) accumulator.add(static_cast<Hash>(hash));
    }
    if (pick(0, 2) == 0) accumulator.flush();
    RC_ASSERT(same(accumulator.finish(), modelled(all, params)));
  }
}

RC_GTEST_PROP(Sketch, FoldsToADirectBuild, ()) {
  const Part part;
  const Params other = any_params();
  const Params to = part.sketch.form == Form::kExact ? other : smallest(part.params, other);
  RC_ASSERT(same(fold(part.sketch, to), modelled(part.hashes, to)));
  if (to != other) RC_ASSERT_THROWS_AS(fold(part.sketch, other), Error);
}

RC_GTEST_PROP(Sketch, AbsorbsAHashJustWhenAddingItChangesNothing, ()) {
  Part part;
  const Hashes others = any_hashes();
  for (size_t i = 0; i < std::min<size_t>(others.size(), 8); ++i) {
    const auto hash = static_cast<Hash>(others[i]);
    part.hashes.push_back(others[i]);
    const Sketch grown = with_hash(part.sketch, hash);
    RC_ASSERT(same(grown, modelled(part.hashes, part.params)));
    RC_ASSERT(absorbs(part.sketch, hash) == same(grown, part.sketch));
    part.sketch = grown;
  }
}

RC_GTEST_PROP(SlidingUnion, IsTheUnionOfWhatIsInTheQueue, ()) {
  const size_t budget = size_t{1} << pick(8, 22);
  SlidingUnion queue(budget);
  std::deque<Part> parts;
  for (int step = 0; step < 12; ++step) {
    if (parts.empty() || pick(0, 4) < 3) {
      queue.push(parts.emplace_back().sketch);
    } else if (parts.pop_front(); !queue.pop()) {
      RC_ASSERT(budget < (size_t{1} << 18));
      queue = SlidingUnion(budget);
      for (const Part& part : parts) queue.push(part.sketch);
    }
    RC_ASSERT(matches(queue.united().finish(), union_of(parts)));
    if (union_of(parts))
      RC_ASSERT(queue.united().operand_sizes().attainable() == attainable_by(parts));
  }
}

RC_GTEST_PROP(SlidingSketch, IsTheSketchOfWhatIsInTheQueue, ()) {
  const Params params = any_params();
  const size_t budget = size_t{1} << pick(6, 17);
  const Hashes hashes = any_hashes();
  const int longest_step = 1 << pick(1, 9);
  SlidingSketch queue(params, budget);
  int oldest = 0;
  int end = 0;
  for (int step = 0; step < 40; ++step) {
    const int entering =
        pick(0, std::min(step == 0 ? 500 : longest_step, static_cast<int>(hashes.size()) - end));
    for (int i = 0; i < entering; ++i) queue.push(hashes[end++]);
    for (int leaving = pick(0, std::min(longest_step / 2, end - oldest)); leaving > 0; --leaving) {
      ++oldest;
      if (queue.pop()) continue;
      RC_ASSERT(budget < hashes.size() * sizeof(Hash));
      queue = SlidingSketch(params, budget);
      for (int i = oldest; i < end; ++i) queue.push(hashes[i]);
    }
    const Hashes frame(hashes.begin() + oldest, hashes.begin() + end);
    RC_ASSERT(same(queue.finish(), modelled(frame, params)));
  }
}

RC_GTEST_PROP(OperandSizes, TellWhenAnExactOperandShrinksAUnionHoweverItIsGrouped, ()) {
  const std::vector<Part> parts(pick(1, 5));
  std::array<Accumulator, 2> halves;
  for (const Part& part : parts) halves.at(pick(0, 1)).add(part.sketch);
  halves[0].add(halves[1]);
  const Sketch united = halves[0].finish();
  RC_ASSERT(halves[0].operand_sizes().shrank(united) ==
            (united.form != Form::kExact && united.params != attainable_by(parts)));
}

TEST(Accumulator, MatchesTheModelAtEverySizeAcrossTheChangeOfForm) {
  for (const Params params : {Params(4, 0), Params(4, 16), Params(10, 16), Params(9, 200)}) {
    Accumulator accumulator(params);
    Sketch one_by_one = sketch_of({}, params);
    for (int64_t size = 1; size <= 300; ++size) {
      accumulator.add(hash_integer(size));
      one_by_one = with_hash(one_by_one, hash_integer(size));
      const Sketch expected = model::sketch(model::integers(1, size), params);
      ASSERT_TRUE(same(accumulator.finish(), expected)) << size;
      ASSERT_TRUE(same(one_by_one, expected)) << size;
    }
  }
}

TEST(Accumulator, MatchesTheModelAtTheDefaults) {
  for (const int64_t size : {8192, 8193, 100000}) {
    Accumulator accumulator;
    for (int64_t i = 0; i < 2 * size; ++i) accumulator.add(hash_integer(i * 7919 % size));
    EXPECT_TRUE(same(accumulator.finish(), model::sketch(model::integers(0, size), {}))) << size;
  }
}

TEST(Accumulator, LetsAnEmptySketchOfTheDefaultSizeYield) {
  for (const Params params : {Params(4, 0), Params(20, 65536)}) {
    Accumulator accumulator;
    accumulator.add(sketch_of({}, params));
    accumulator.add(Sketch());
    EXPECT_TRUE(accumulator.finish().params == params);
  }
}

TEST(Accumulator, StaysSmallForOneValueAtAnySize) {
  Accumulator accumulator(Params(Params::kMaxP, Params::kMaxK));
  for (int i = 0; i < 10000; ++i) accumulator.add(hash_integer(7));
  EXPECT_EQ(accumulator.block().size(), 64U);
}

TEST(Accumulator, Takes96KilobytesAtTheDefaultsWhetherExactOrNot) {
  for (const int64_t size : {8192, 100000}) {
    Accumulator accumulator;
    for (int64_t i = 0; i < 3 * size; ++i) accumulator.add(hash_integer(i % size));
    accumulator.add(model::sketch(model::integers(0, size), {}));
    EXPECT_EQ(accumulator.block().size(), sizeof(AccumulatorBlock) + size_t{96} * 1024) << size;
  }
}

TEST(Accumulator, LeavesABorrowedBlockValidWhenItMovesOn) {
  std::array<uint64_t, 8> memory{};
  AccumulatorBlock* block = Accumulator().block().copy_to(memory.data());
  Accumulator borrower = Accumulator::borrow(block, block->size());
  for (int64_t value = 0; value < 1000; ++value) borrower.add(hash_integer(value));
  EXPECT_TRUE(same(borrower.finish(), model::sketch(model::integers(0, 1000), {})));
  EXPECT_TRUE(same(Accumulator::borrow(block, block->size()).finish(),
                   model::sketch(model::integers(0, block->used), {})));
  EXPECT_THROW(Accumulator::borrow(block, block->size() - 8), Error);
}

// Their keys pile up in the buffer as sorted runs with many repeats, which are merged, not sorted.
TEST(Accumulator, UnitesManySketchesOfOneAudienceAsTheModelDoes) {
  for (const int64_t size : {150, 700, 6000}) {
    const Params params(10, 4096);
    std::mt19937_64 random(size);
    Accumulator united;
    Hashes all;
    for (int day = 1; day <= 40; ++day) {
      Hashes hashes(size);
      for (int64_t& hash : hashes) {
        hash = static_cast<int64_t>(hash_integer(static_cast<int64_t>(random() % (12 * size))));
      }
      united.add(accumulate(hashes, params).finish());
      all.insert(all.end(), hashes.begin(), hashes.end());
      if (day % 13 != 1) continue;
      ASSERT_TRUE(same(united.finish(), modelled(all, params))) << size;
    }
  }
}

RC_GTEST_PROP(KeptAccumulator, TakesBatchesOfAnySizeAsTheModelDoes, ()) {
  const Part part;
  KeptAccumulator kept(pick(0, 1) == 0 ? Keeping::kAllocated : Keeping::kBorrowed);
  kept.keep(Accumulator(part.params));
  const Vector<Hash> hashes = unsigned_of(part.hashes);
  for (Span<const Hash> rest = hashes; !rest.empty();) {
    const size_t size = std::min<size_t>(rest.size(), pick(1, 300));
    Accumulator accumulator = kept.open();
    accumulator.add(rest.first(size));
    kept.keep(accumulator);
    rest = rest.subspan(size);
  }
  RC_ASSERT(same(kept.open().finish(), part.sketch));
}

constexpr LabelledUnions::Memory kAmple{Keeping::kAllocated, SIZE_MAX};

void add_labelled(LabelledUnions& unions, std::string_view label, const Sketch& sketch) {
  unions.add(label, [&](Accumulator& accumulator) { accumulator.add(sketch); });
}

RC_GTEST_PROP(LabelledUnions, GiveEachLabelItsUnionHoweverTheyAreSplit, ()) {
  const Vector<std::string_view> labels{"b", "", "a"};
  const LabelledUnions::Wanted wanted = pick(0, 1) == 0 ? std::nullopt : std::optional(labels);
  std::array<LabelledUnions, 2> halves{{{wanted, kAmple}, {wanted, kAmple}}};
  std::map<std::string_view, Accumulator> apart;
  for (const Part& part : std::vector<Part>(pick(0, 6))) {
    const std::string_view label = pick(0, 3) == 0 ? "other" : labels[pick(0, 2)];
    add_labelled(halves.at(pick(0, 1)), label, part.sketch);
    apart[label].add(part.sketch);
  }
  LabelledUnions whole = LabelledUnions::decode(halves[0].encode(), kAmple);
  whole.add_encoded(halves[1].encode());

  Vector<std::string_view> seen;
  for (const auto& [label, united] : apart) seen.push_back(label);
  Vector<std::string_view> given;
  for (const LabelledUnions::Set& set : whole.sets()) {
    given.push_back(set.label);
    const Accumulator& expected = apart[set.label];
    RC_ASSERT(same(set.united.finish(), expected.finish()));
    RC_ASSERT(set.united.operand_sizes().attainable() == expected.operand_sizes().attainable());
  }
  RC_ASSERT_FALSE(given != wanted.value_or(seen));
}

TEST(LabelledUnions, RefuseOrFinishAStateWithAnyOneByteChanged) {
  LabelledUnions unions(std::nullopt, kAmple);
  add_labelled(unions, "a", model::sketch(model::integers(0, 3), Params(4, 16)));
  add_labelled(unions, "b", model::sketch(model::integers(0, 40), Params(4, 16)));
  const Bytes bytes = unions.encode();
  size_t refused = 0;
  for (size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
    Bytes changed = bytes;
    changed[bit / 8] ^= 1U << (bit % 8);
    try {
      const LabelledUnions decoded = LabelledUnions::decode(changed, kAmple);
      for (const LabelledUnions::Set& set : decoded.sets()) {
        const Sketch sketch = set.united.finish();
        EXPECT_NO_THROW(decode(encode(sketch))) << bit;
      }
    } catch (const Error&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 4 * bytes.size());
}

TEST(LabelledUnions, CountOnlyTheMemoryThatTheyStillHold) {
  LabelledUnions unions(std::nullopt, {Keeping::kAllocated, 200000});
  for (const std::string_view label : {"a", "b"}) {
    for (int64_t first = 0; first < 8000; first += 500) {
      add_labelled(unions, label, model::sketch(model::integers(first, 500), {}));
    }
  }
  EXPECT_THROW(add_labelled(unions, "c", model::sketch(model::integers(0, 8000), {})), Error);
  EXPECT_NO_THROW(LabelledUnions::check_stored_size(size_t{1000} << 20));
  EXPECT_THROW(LabelledUnions::check_stored_size(size_t{1001} << 20), Error);
}

}  // namespace
}  // namespace hll_minhash
