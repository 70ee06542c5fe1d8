// Every instruction set that this processor has, the scalar one too, against the standard library.
#include "core/kernels/targets.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <iterator>
#include <random>
#include <set>
#include <vector>

#include "core/algebra/accumulator.h"
#include "core/format/format.h"
#include "core/kernels/key_kernels.h"
#include "core/kernels/pair_kernels.h"
#include "core/kernels/register_kernels.h"
#include "core/report/overlap.h"

namespace hll_minhash {
namespace {

using Numbers = Vector<uint64_t>;

class Kernels : public testing::TestWithParam<int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  // Every length around a few vectors, and some long ones.
  static std::vector<size_t> sizes() {
    std::vector<size_t> sizes{127, 128, 129, 255, 256, 257, 959, 960, 961, 4096};
    for (size_t size = 0; size <= 70; ++size) sizes.push_back(size);
    return sizes;
  }

  uint64_t below(uint64_t limit) { return random_() % limit; }

  Bytes bytes_in(size_t size, uint64_t lowest, uint64_t count) {
    Bytes bytes(size);
    for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(lowest + below(count));
    return bytes;
  }

  // From a range about the top bit, where signed and unsigned order differ.
  Numbers numbers_among(size_t size, uint64_t count) {
    Numbers numbers(size);
    for (uint64_t& number : numbers) number = (uint64_t{1} << 63) - count / 2 + below(count);
    return numbers;
  }

  Numbers distinct_among(size_t size, uint64_t count) {
    const Numbers numbers = numbers_among(size, count);
    const std::set<uint64_t> distinct(numbers.begin(), numbers.end());
    return {distinct.begin(), distinct.end()};
  }

 private:
  std::mt19937_64 random_{1};
};

TEST_P(Kernels, CountAndSearchRegisters) {
  for (const size_t size : sizes()) {
    if (size == 0) continue;
    const uint64_t lowest = below(62);
    const Bytes bytes = bytes_in(size, lowest, size % 3 == 0 ? 1 : 1 + below(62 - lowest));
    Histogram expected{};
    for (const uint8_t value : bytes) ++expected.at(value);
    ASSERT_EQ(histogram_of(bytes), expected);

    const auto [least, most] = std::minmax_element(bytes.begin(), bytes.end());
    ASSERT_EQ(kernels::range_of(bytes).lowest, *least);
    ASSERT_EQ(kernels::range_of(bytes).highest, *most);
    ASSERT_EQ(kernels::find_at_least(bytes, *most + 1), size);
    ASSERT_EQ(bytes.begin() + kernels::find_at_least(bytes, *most),
              std::find(bytes.begin(), bytes.end(), *most));
  }
}

TEST_P(Kernels, CountRegistersByColumn) {
  for (const size_t rows : {1, 2, 5, 600, 2000}) {
    const Bytes bytes = bytes_in(rows * kernels::kColumns, 3, 4);
    for (const uint8_t floor : {2, 4}) {
      std::array<uint32_t, kernels::kColumns> expected{};
      std::array<uint32_t, kernels::kColumns> counts{};
      for (size_t i = 0; i < bytes.size(); ++i) {
        expected[i % kernels::kColumns] += bytes[i] > floor ? 1 : 0;
      }
      kernels::count_above_by_column(bytes, floor, counts.data());
      ASSERT_EQ(counts, expected);
    }
  }
}

TEST_P(Kernels, MergeRegisters) {
  for (const size_t size : sizes()) {
    const Bytes source = bytes_in(size, 0, 6);
    const Bytes before = bytes_in(size, 0, 8);
    Bytes raised = before;
    Bytes lengthened = before;
    Bytes replaced = before;
    kernels::raise_to(raised.data(), source);
    kernels::raise_where_set(lengthened.data(), source, 2, true);
    kernels::raise_where_set(replaced.data(), source, 3, false);
    for (size_t i = 0; i < size; ++i) {
      ASSERT_EQ(raised[i], std::max(before[i], source[i]));
      ASSERT_EQ(lengthened[i], std::max<int>(before[i], source[i] == 0 ? 0 : source[i] + 2));
      ASSERT_EQ(replaced[i], std::max<int>(before[i], source[i] == 0 ? 0 : 3));
    }
  }
}

TEST_P(Kernels, CountLeadersOfRegisterPairs) {
  std::vector<size_t> lengths = sizes();
  lengths.push_back(70'000);  // enough to overflow a lane's count, where all pairs are alike
  for (const size_t size : lengths) {
    const Bytes a = bytes_in(size, 3, size == lengths.back() ? 1 : 3);
    const Bytes b = bytes_in(size, size % 2 == 0 ? 2 : 0, size == lengths.back() ? 1 : 5);
    kernels::Leaders expected;
    for (size_t i = 0; i < size; ++i) {
      if (std::max(a[i], b[i]) != 3) continue;
      ++(a[i] == b[i] ? expected.both : expected.only_a);
    }
    const kernels::Leaders forward = kernels::count_leaders(a, b, 3);
    const kernels::Leaders backward = kernels::count_leaders(b, a, 3);
    ASSERT_EQ(std::tie(forward.only_a, forward.only_b, forward.both),
              std::tie(expected.only_a, expected.only_b, expected.both));
    ASSERT_EQ(std::tie(backward.only_b, backward.only_a, backward.both),
              std::tie(expected.only_a, expected.only_b, expected.both));
  }
}

TEST_P(Kernels, PackRegisters) {
  for (const size_t size : sizes()) {
    const Bytes values = bytes_in(2 * size, 5, 20);
    Bytes packed(size);
    Bytes unpacked(2 * size);
    kernels::pack_nibbles(values.data(), 5, packed);
    kernels::unpack_nibbles(packed, 5, unpacked.data());
    for (size_t i = 0; i < 2 * size; ++i) {
      ASSERT_EQ(i < size ? packed[i] % 16 : packed[i - size] / 16, std::min(values[i] - 5, 15));
      ASSERT_EQ(unpacked[i], std::min<int>(values[i], 20));
    }
  }
}

TEST_P(Kernels, SortAndFilterKeys) {
  for (const size_t size : sizes()) {
    Numbers numbers = numbers_among(size, 1 + below(8 * size + 1));
    const uint64_t ceiling = size == 0 ? 0 : numbers[0];
    Numbers low;
    std::copy_if(numbers.begin(), numbers.end(), std::back_inserter(low),
                 [&](uint64_t number) { return number <= ceiling; });
    Numbers kept = numbers;
    kept.resize(kernels::keep_at_most(kept, ceiling));
    ASSERT_EQ(kept, low);

    Numbers expected = numbers;
    std::sort(expected.begin(), expected.end());
    kernels::sort(numbers);
    ASSERT_EQ(numbers, expected);
    expected.erase(std::unique(expected.begin(), expected.end()), expected.end());
    numbers.resize(kernels::drop_repeats(numbers));
    ASSERT_EQ(numbers, expected);
  }
}

TEST_P(Kernels, CombineSamples) {
  for (const size_t size : sizes()) {
    for (const size_t other_size : {size_t{0}, size_t{7}, size, size_t{300}}) {
      const uint64_t count = 1 + below(4 * (size + other_size) + 1);
      const Numbers a = distinct_among(size, count);
      const Numbers b = distinct_among(other_size, count);
      Numbers both;
      Numbers only;
      Numbers either;
      std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
      std::set_difference(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(only));
      std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(either));
      ASSERT_EQ(count_common(a, b), both.size());
      ASSERT_EQ(keys_in_both(a, b), both);
      ASSERT_EQ(keys_in_first_only(a, b), only);
      ASSERT_EQ(keys_in_either(a, b), either);
      either.resize(below(either.size() + 1));
      ASSERT_EQ(lowest_in_either(a, b, either.size()), either);
    }
  }
}

TEST_P(Kernels, DropMostKnownNumbersAndNoOthers) {
  for (const size_t size : sizes()) {
    const Numbers known = distinct_among(size, 3 * size + 1);
    const auto is_known = [&](uint64_t x) {
      return std::binary_search(known.begin(), known.end(), x);
    };
    Numbers numbers = numbers_among(size, 4 * size + 1);
    Numbers left = numbers;
    left.resize(kernels::drop_known(left, known));
    if (size > 900) {
      ASSERT_LT(std::count_if(left.begin(), left.end(), is_known), size / 50);
    }
    for (Numbers* list : {&numbers, &left}) {
      list->erase(std::remove_if(list->begin(), list->end(), is_known), list->end());
    }
    ASSERT_EQ(left, numbers);
  }
}

// Days of one audience, whose keys the accumulator has mostly seen before.
TEST_P(Kernels, UniteOverlappingSketchesAsADirectBuild) {
  const Params params(10, 1024);
  Accumulator united;
  Accumulator direct(params);
  for (int day = 0; day < 80; ++day) {
    Accumulator one(params);
    for (int event = 0; event < 2000; ++event) {
      const Hash hash = hash_integer(static_cast<int64_t>(below(20000)));
      one.add(hash);
      direct.add(hash);
    }
    united.add(decode(encode(one.finish())));
    ASSERT_EQ(encode(united.finish()), encode(direct.finish()));
  }
}

TEST_P(Kernels, FlipTopBitsAndCheckTheOrder) {
  for (const size_t size : sizes()) {
    Numbers numbers = distinct_among(size, 9 * size + 1);
    Numbers read(numbers.size());
    Bytes bytes(1 + 8 * numbers.size());
    kernels::write_flipped(numbers, bytes.data() + 1);
    for (size_t i = 0; i < numbers.size(); ++i) {
      ASSERT_EQ(load_little(&bytes[1 + 8 * i], 8), hash_at(numbers[i]));
    }
    ASSERT_TRUE(kernels::read_flipped(bytes.data() + 1, read));
    ASSERT_EQ(read, numbers);

    if (numbers.size() < 2) continue;
    const size_t place = 1 + below(numbers.size() - 1);
    numbers[place] = numbers[place - 1] - below(2);
    kernels::write_flipped(numbers, bytes.data() + 1);
    ASSERT_FALSE(kernels::read_flipped(bytes.data() + 1, read));
  }
}

TEST_P(Kernels, SumGapsAndWriteThemBack) {
  for (const size_t size : sizes()) {
    for (size_t width = 1; width <= 6; ++width) {
      const Bytes gaps = bytes_in(1 + size * width, 0, size % 2 == 0 ? 256 : 3);
      Numbers keys(size);
      const uint64_t all_bits = kernels::sum_gaps(gaps.data() + 1, width, 99, keys);
      uint64_t key = 99;
      uint64_t expected_bits = 0;
      for (size_t i = 0; i < size; ++i) {
        uint64_t gap = 0;
        for (size_t byte = width; byte > 0; --byte) gap = gap * 256 + gaps[i * width + byte];
        expected_bits |= gap;
        ASSERT_EQ(keys[i], key += gap + 1);
      }
      ASSERT_EQ(all_bits, expected_bits);

      Bytes written(gaps.size(), gaps[0]);
      kernels::write_gaps(keys, 99, width, written.data() + 1);
      ASSERT_EQ(written, gaps);
      ASSERT_EQ(kernels::gap_bits(keys, 99), expected_bits);
    }
  }
}

TEST_P(Kernels, GiveTheBytesAndEstimatesOfTheScalarTarget) {
  const auto outcome = [] {
    std::array<Accumulator, 2> sets;
    for (int64_t value = 0; value < 60000; ++value) {
      if (value % 2 == 0) sets[0].add(hash_integer(value));
      if (value % 3 == 0) sets[1].add(hash_integer(value));
    }
    const Operand a(decode(encode(sets[0].finish())));
    const PairEstimate pair = estimate_pair(a, Operand(sets[1].finish()));
    sets[0].add(sets[1]);
    return std::tuple(encode(sets[0].finish()), a.size(), pair.jaccard, pair.a_in_b);
  };
  const auto on_this_target = outcome();
  hwy::SetSupportedTargetsForTest(HWY_TARGETS & (HWY_SCALAR | HWY_EMU128));
  EXPECT_EQ(on_this_target, outcome());
}

INSTANTIATE_TEST_SUITE_P(Target, Kernels, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

}  // namespace
}  // namespace hll_minhash
