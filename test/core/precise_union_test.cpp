// The law of the precise union, against the model of a direct build.
#include "core/algebra/precise_union.h"

#include <gtest/gtest.h>

#include <random>

#include "core/format/format.h"
#include "estimate_fixtures.h"
#include "model.h"

namespace hll_minhash {
namespace {

using Rows = std::vector<Sketch>;

Sketch precisely(const Rows& rows, uint32_t max_k = Params::kMaxK) {
  PreciseUnion all(max_k);
  for (const Sketch& row : rows) all.add(row);
  return all.finish();
}

class PreciseUnionTest : public testing::Test {
 protected:
  int64_t below(size_t limit) { return static_cast<int64_t>(random_() % limit); }

  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  // Some sets have only a few keys, which many hashes share, and some the highest keys of all.
  model::Set any_set() {
    const int64_t size = below(one_of({2, 20, 40, 300, 2000}));
    if (below(4) != 0) return model::integers(below(one_of({1, 30, 3000})), size);
    const int64_t top = one_of({INT64_MAX, int64_t{1} << 40});
    const int64_t step = one_of({1, 1 << 21, 1 << 23, 1 << 24});
    model::Set hashes;
    for (int64_t i = 0; i < size; ++i) hashes.insert(top - i * step);
    return hashes;
  }

  Params any_params() { return {one_of({4, 5, 8, 11}), one_of({16, 17, 64, 500})}; }

  // Also adds their hashes to `all`.
  Rows any_rows(model::Set& all) {
    Rows rows;
    for (int64_t left = 1 + below(6); left > 0; --left) {
      const model::Set set = any_set();
      all.insert(set.begin(), set.end());
      rows.push_back(model::sketch(set, any_params()));
    }
    return rows;
  }

  // As a plan may: in any order and with a repeat, by workers that read prefixes of the stored rows
  // and pass their states on as bytes.
  Sketch by_any_plan(Rows rows, uint32_t max_k) {
    rows.push_back(rows[below(rows.size())]);
    std::shuffle(rows.begin(), rows.end(), random_);
    std::vector<PreciseUnion> workers;
    for (int64_t left = 1 + below(4); left > 0; --left) workers.emplace_back(max_k);
    for (const Sketch& row : rows) {
      PreciseUnion& worker = workers[below(workers.size())];
      const Bytes bytes = encode(row);
      worker.add(SketchView(bytes, bytes.size()).read_up_to(worker.threshold()).value());
      if (below(3) == 0) worker.flush();
    }
    for (; workers.size() > 1; workers.pop_back()) {
      workers[below(workers.size() - 1)].add_encoded(workers.back().encode());
    }
    const Span<uint8_t> bytes = workers[0].finish_encoded(0);
    Sketch united = decode(bytes);
    host().release(bytes.data());
    return united;
  }

 private:
  std::mt19937_64 random_{20130710};  // NOLINT(cert-msc32-c,cert-msc51-cpp): to be repeatable
};

TEST_F(PreciseUnionTest, IsADirectBuildWithEveryKeyThatTheRowsSupport) {
  for (int trial = 0; trial < 500; ++trial) {
    SCOPED_TRACE(trial);
    model::Set all;
    const Rows rows = any_rows(all);
    const uint32_t max_k = one_of({16U, 40U, 1000U, Params::kMaxK});
    const Sketch united = precisely(rows, max_k);
    ASSERT_EQ(encode(united), encode(model::sketch(all, united.params)));
    ASSERT_EQ(encode(by_any_plan(rows, max_k)), encode(united));

    Key lowest = kMaxKey;
    std::set<int> estimated_ps;
    for (const Sketch& row : rows) {
      lowest = std::min(lowest, row.sample.threshold);
      if (row.form == Form::kEstimated) estimated_ps.insert(row.params.p());
    }
    if (estimated_ps.empty()) {
      ASSERT_EQ(united.params.k(), max_k);
    } else {
      ASSERT_EQ(united.params.p(), *estimated_ps.begin());
      ASSERT_TRUE(united.sample.threshold == lowest || united.sample.keys.size() == max_k);
      ASSERT_GE(united.params.k(), std::min(max_k, fixtures::in_any(rows).params.k()));
    }
  }
}

// Large enough to fill pages, to flush, and to outgrow the exact form at the highest p.
TEST_F(PreciseUnionTest, HoldsForLargeUnions) {
  constexpr int64_t kValues = 240000;
  Rows rows;
  for (int64_t first = 0; first < kValues - 4000; first += 4000) {
    rows.push_back(fixtures::run_of(first, 8000, {one_of({12, 14}), 8192}));
  }
  rows.push_back(fixtures::run_of(0, 100000, {10, 100000}));
  for (const bool has_estimated_row : {false, true}) {
    if (has_estimated_row) rows.push_back(fixtures::run_of(500, 20000, {13, 10000}));
    for (const uint32_t max_k : {1000U, 100000U, Params::kMaxK}) {
      const Sketch united = by_any_plan(rows, max_k);
      EXPECT_EQ(united.params.p(), has_estimated_row ? 13 : 14);
      EXPECT_GE(united.params.k(), std::min(max_k, 115000U));
      EXPECT_EQ(compare(united, fixtures::run_of(0, kValues, united.params)), 0);
    }
  }
}

TEST_F(PreciseUnionTest, IsTheOrdinaryUnionWithARowWithoutASample) {
  for (int trial = 0; trial < 100; ++trial) {
    model::Set all;
    Rows rows = any_rows(all);
    rows.push_back(fixtures::run_of(0, 1 + below(one_of({2, 600})), {any_params().p(), 0}));
    ASSERT_EQ(encode(by_any_plan(rows, one_of({16U, 1000U}))), encode(fixtures::in_any(rows)));
  }
}

TEST_F(PreciseUnionTest, KeepsEveryKeyOfDerivedRows) {
  for (int trial = 0; trial < 100; ++trial) {
    Rows rows;
    for (int64_t left = below(4); left > 0; --left) {
      rows.push_back(fixtures::run_of(below(3000), below(one_of({20, 2000})), any_params()));
    }
    for (int64_t left = 1 + below(2 * kPooledWhole); left > 0; --left) {
      rows.push_back(fixtures::minus(fixtures::run_of(below(3000), 1000, any_params()),
                                     fixtures::run_of(below(3000), 600, any_params())));
    }
    const uint32_t max_k = one_of({16U, Params::kMaxK});
    Sample expected;
    for (const Sketch& row : rows) {
      expected = sample_of_either(view_of(expected), Operand(row).sample());
    }
    keep_lowest(expected, max_k);

    const Sketch united = decode(encode(precisely(rows, max_k)));
    ASSERT_EQ(united.form, Form::kDerived);
    ASSERT_EQ(united.sample.threshold, expected.threshold);
    ASSERT_EQ(united.sample.keys, expected.keys);
    ASSERT_EQ(encode(by_any_plan(rows, max_k)), encode(united));
  }
}

TEST_F(PreciseUnionTest, TakesNoSizeFromAnEmptyRowOrASmallExactOne) {
  const Sketch large = fixtures::run_of(0, 5000, {12, 500});
  EXPECT_EQ(precisely({sketch_of({}, {4, 0}), fixtures::run_of(0, 9, {4, 16}), large}).params,
            large.params);
  EXPECT_EQ(encode(precisely({sketch_of({}, {9, 0})}, 77)), encode(sketch_of({}, {9, 77})));
}

// A damaged state is refused, or else gives a valid sketch.
TEST_F(PreciseUnionTest, SurvivesDamagedStates) {
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    model::Set all;
    PreciseUnion state(one_of({16, 1000}));
    for (const Sketch& row : any_rows(all)) state.add(row);
    Bytes bytes = state.encode();
    bytes[below(32)] = one_of<uint8_t>({0, 1, 2, 3, 5, 16, 20});
    try {
      if (below(2) == 0) state = PreciseUnion::decode(bytes);
      state.add_encoded(bytes);
    } catch (const Error&) {
      ++refused;
      continue;
    }
    ASSERT_NO_THROW(decode(encode(state.finish())));
  }
  EXPECT_GT(refused, 100);
}

}  // namespace
}  // namespace hll_minhash
