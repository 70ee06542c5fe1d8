// The laws of tallies, against a model of a direct build, and their stored form.
#include <gtest/gtest.h>

#include <map>
#include <random>

#include "core/algebra/precise_union.h"
#include "core/algebra/sliding_sketch.h"
#include "core/algebra/sliding_union.h"
#include "core/tally/tally_format.h"
#include "core/tally/tally_state_format.h"
#include "faults.h"
#include "model.h"

namespace hll_minhash {
namespace {

using Rows = std::vector<TallyRow>;

constexpr Amount kLargest = kAmountLimit - Amount::of_millionths(1);

// What a tally must hold, by the words of docs/format.md.
Tally modelled(Span<const TallyRow> rows, TallyKind kind, Params params) {
  model::Set hashes;
  for (const TallyRow& row : rows) hashes.insert(static_cast<int64_t>(row.hash));
  Tally tally;
  tally.kind = rows.empty() ? TallyKind::kSum : kind;
  tally.members = model::sketch(hashes, params);

  const auto number_of = tally.members.form == Form::kExact ? model::position : model::key;
  std::map<uint64_t, std::multiset<Amount>> amounts;
  for (const TallyRow& row : rows) {
    amounts[number_of(static_cast<int64_t>(row.hash))].insert(row.amount);
    if (kind == TallyKind::kSum) tally.total += row.amount;
  }
  for (const uint64_t number : tally.sampled()) {
    const std::multiset<Amount>& all = amounts.at(number);
    tally.amounts.push_back(kind == TallyKind::kMin ? *all.begin()
                            : kind == TallyKind::kMax
                                ? *all.rbegin()
                                : std::accumulate(all.begin(), all.end(), Amount{}));
  }
  return tally;
}

bool are_same(const Tally& a, const Tally& b) {
  return a.kind == b.kind && compare(a.members, b.members) == 0 && a.amounts == b.amounts &&
         a.total == b.total;
}

class TallyTest : public testing::Test {
 protected:
  static constexpr int kCases = 300;

  int64_t below(size_t limit) { return static_cast<int64_t>(random_() % limit); }

  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  TallyKind any_kind() { return static_cast<TallyKind>(below(3)); }
  Params any_params() { return {one_of({4, 5, 8, 12}), one_of({0, 16, 17, 64, 64, 500, 500})}; }

  // Some rows have real hashes, and others hashes that share keys or are the extremes. The amounts
  // are of any width and divisor, and some outgrow a narrow slot only as they add up.
  Rows any_rows() {
    const int64_t members = 1 + below(one_of({2, 20, 600, 3000}));
    const int64_t first = below(one_of({1, 3000}));
    const uint64_t step = below(4) == 0 ? one_of({1, 1 << 21, 1 << 24}) : 0;
    const auto top = one_of<uint64_t>({INT64_MAX, uint64_t{1} << 63 | 100, 1000});
    const int bits = one_of({0, 3, 14, 30, 53, 57, 80});
    const Int128 divisor = one_of({1, 1, 10000, 1000000});
    const auto least = one_of<Int128>({0, 1, -(Int128{1} << bits) / 2, 1'700'000'000'000'000});

    Rows rows(below(one_of({2, 30, 2500, 2500})));
    for (TallyRow& row : rows) {
      const int64_t member = below(members);
      const Uint128 noise = Uint128{random_()} << 64 | random_();
      row = {step == 0 ? hash_integer(first + member) : top - member * step,
             Amount::of_millionths((least + static_cast<Int128>(noise >> 1 >> (127 - bits))) *
                                   divisor)};
    }
    return rows;
  }

  // As a plan may: in any order, by workers that pass their states on in memory or as bytes.
  template <typename Input>
  Tally by_any_plan(std::vector<Input> inputs, const TallyAccumulator& empty) {
    std::shuffle(inputs.begin(), inputs.end(), random_);
    std::vector<TallyAccumulator> workers(1 + below(4), empty);
    for (const Input& input : inputs) {
      TallyAccumulator& worker = workers[below(workers.size())];
      worker.add(input);
      if (below(inputs.size()) == 0) worker.flush();
    }
    for (; workers.size() > 1; workers.pop_back()) {
      const TallyAccumulator& last = workers.back();
      workers[below(workers.size() - 1)].add(
          below(2) == 0 ? last : decode_tally_state(encode_state(last)));
    }
    return workers[0].finish();
  }

  // Also appends their rows to `all`.
  std::vector<Tally> any_tallies(TallyKind kind, Rows& all) {
    std::vector<Tally> tallies;
    for (int64_t left = 1 + below(4); left > 0; --left) {
      const Rows rows = any_rows();
      all.insert(all.end(), rows.begin(), rows.end());
      tallies.push_back(tally_of({rows.begin(), rows.end()}, kind, any_params()));
    }
    return tallies;
  }

 private:
  std::mt19937_64 random_{20130710};  // NOLINT(cert-msc32-c,cert-msc51-cpp): failures must repeat
};

TEST_F(TallyTest, DependsOnlyOnTheRowsAndIsStoredWhole) {
  for (int i = 0; i < kCases; ++i) {
    const Rows rows = any_rows();
    const TallyKind kind = any_kind();
    const Params params = any_params();
    const Tally expected = modelled(rows, kind, params);
    ASSERT_TRUE(are_same(by_any_plan(rows, TallyAccumulator(params, kind)), expected)) << i;
    ASSERT_TRUE(are_same(tally_of({rows.begin(), rows.end()}, kind, params), expected)) << i;
    ASSERT_TRUE(are_same(decode_tally(encode(expected)), expected)) << i;

    const Params smaller = smallest(params, any_params());
    ASSERT_TRUE(are_same(fold(expected, smaller), modelled(rows, kind, smaller))) << i;
  }
}

// Each union also takes the p and k that the union of the members' sketches does.
TEST_F(TallyTest, UnionsEqualADirectBuild) {
  for (int i = 0; i < kCases; ++i) {
    Rows all;
    const TallyKind kind = any_kind();
    const std::vector<Tally> tallies = any_tallies(kind, all);
    const uint32_t max_k = one_of({16U, 100U, 700U, Params::kMaxK});
    Accumulator sketches;
    PreciseUnion precise_sketches(max_k);
    for (const Tally& tally : tallies) {
      sketches.add(tally.members);
      precise_sketches.add(tally.members);
    }
    ASSERT_TRUE(are_same(by_any_plan(tallies, TallyAccumulator()),
                         modelled(all, kind, sketches.finish().params)))
        << i;
    ASSERT_TRUE(are_same(by_any_plan(tallies, TallyAccumulator(PreciseSize(max_k))),
                         modelled(all, kind, precise_sketches.finish().params)))
        << i;
  }
}

// A precise union holds exact rows at the largest p, where 131,072 members are still exact.
TEST_F(TallyTest, APreciseUnionOfExactRowsCanOutgrowItsSize) {
  Rows all;
  std::vector<Tally> tallies;
  for (int64_t first = 0; first < 150000; first += 30000) {
    Vector<TallyRow> rows;
    for (int64_t id = first; id < first + 32000; ++id) {
      rows.push_back({hash_integer(id), Amount::of_units(id + first)});
    }
    all.insert(all.end(), rows.begin(), rows.end());
    tallies.push_back(tally_of(rows, TallyKind::kSum, {10, 32768}));
  }
  const Tally expected = tally_of({all.begin(), all.end()}, TallyKind::kSum, {10, 1000});
  for (int i = 0; i < 4; ++i) {
    EXPECT_TRUE(are_same(by_any_plan(tallies, TallyAccumulator(PreciseSize(1000))), expected));
  }
}

// The smaller budget is soon spent, and then the frame is built afresh, as the server does.
template <typename Input, typename Make, typename Finish>
void check_frames(const std::vector<Input>& inputs, size_t length, Make make, Finish check) {
  for (const size_t budget : {size_t{500}, size_t{1} << 24}) {
    auto queue = make(budget);
    for (size_t end = 1; end <= inputs.size(); ++end) {
      const size_t begin = end - std::min(end, length);
      if (end > length && !queue.pop()) {
        queue = make(budget);
        for (size_t i = begin; i + 1 < end; ++i) queue.push(inputs[i]);
      }
      queue.push(inputs[end - 1]);
      check(queue, begin, end);
    }
  }
}

TEST_F(TallyTest, MovingFramesEqualADirectBuild) {
  const Params params(4, 16);
  for (int i = 0; i < 12; ++i) {
    Rows rows = any_rows();
    rows.resize(std::min<size_t>(rows.size(), 150));
    const TallyKind kind = any_kind();
    const size_t length = 1 + below(80);
    const auto is_frame = [&](const Tally& tally, size_t begin, size_t end) {
      return are_same(tally, tally_of({&rows[begin], rows.data() + end}, kind, params));
    };
    check_frames(
        rows, length,
        [&](size_t budget) {
          return SlidingRows<TallyAccumulator, TallyRow>(params, budget, kind);
        },
        [&](auto& queue, size_t begin, size_t end) {
          ASSERT_TRUE(is_frame(queue.finish(), begin, end)) << i;
        });

    std::vector<Tally> singles;
    for (const TallyRow& row : rows) singles.push_back(tally_of({row}, kind, params));
    check_frames(
        singles, length, [](size_t budget) { return UnionQueue<TallyAccumulator, Tally>(budget); },
        [&](auto& queue, size_t begin, size_t end) {
          ASSERT_TRUE(is_frame(queue.united().finish(), begin, end)) << i;
        });
  }
}

// The amounts cancel, and most of their members leave the sample.
TEST_F(TallyTest, OverflowDependsOnlyOnTheRows) {
  const Amount share = Amount::of_millionths(kAmountLimit.millionths() / 100);
  Rows rows;
  for (int64_t id = 0; id < 100; ++id)
    rows.push_back({hash_integer(id / 2), id % 2 == 0 ? share : -share});
  const auto fault = [&](TallyKind kind) {
    return fault_of([&] { by_any_plan(rows, TallyAccumulator({4, 16}, kind)); });
  };
  for (int i = 0; i < 20; ++i) EXPECT_EQ(fault(TallyKind::kSum), Fault::kOutOfRange);
  EXPECT_EQ(fault(TallyKind::kMax), std::nullopt);
  rows[0].amount += Amount::of_millionths(-1);
  for (int i = 0; i < 20; ++i) EXPECT_EQ(fault(TallyKind::kSum), std::nullopt);
}

TEST_F(TallyTest, OnlyAnEmptyTallyUnitesWithAnotherKind) {
  const Tally least = tally_of({{1, kLargest}, {2, -kLargest}}, TallyKind::kMin);
  EXPECT_TRUE(are_same(decode_tally(encode(least)), least));
  for (int i = 0; i < 10; ++i) {
    EXPECT_TRUE(are_same(by_any_plan<Tally>({least, Tally(), least}, TallyAccumulator()), least));
    EXPECT_EQ(fault_of([&] {
                by_any_plan<Tally>({least, Tally(), tally_of({{1, Amount{}}})}, TallyAccumulator());
              }),
              Fault::kInvalidParameter);
  }
}

// So a tally has one encoding, and equal tallies have equal bytes.
TEST_F(TallyTest, ChangedBytesAreRefusedOrAreAnotherTallysOwn) {
  for (int i = 0; i < 30; ++i) {
    Rows rows = any_rows();
    rows.resize(std::min<size_t>(rows.size(), 40));
    const Bytes bytes = encode(modelled(rows, any_kind(), {4, one_of({0, 16, 64})}));
    for (int trial = 0; trial < 150; ++trial) {
      Bytes changed = bytes;
      changed[one_of({below(12), below(bytes.size())})] ^= 1 << below(8);
      if (below(8) == 0) changed.resize(below(bytes.size() + 2), 0);
      std::optional<Tally> tally;
      fault_of([&] { tally = decode_tally(changed); });
      ASSERT_TRUE(!tally || encode(*tally) == changed) << i;
    }
  }
}

}  // namespace
}  // namespace hll_minhash
