#include "core/format/hll/storage.h"

#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "core/algebra/accumulator.h"
#include "core/format/format.h"

namespace hll_minhash {
namespace {

// Packs a string of 0s and 1s from the top bit down, skipping spaces.
Bytes packed(const std::string& bits) {
  Bytes bytes;
  size_t count = 0;
  for (const char bit : bits) {
    if (bit == ' ') continue;
    if (count % 8 == 0) bytes.push_back(0);
    bytes.back() |= (bit - '0') << (7 - count++ % 8);
  }
  return bytes;
}

Bytes hll_of(Bytes header, const std::string& bits) {
  const Bytes data = packed(bits);
  header.insert(header.end(), data.begin(), data.end());
  return header;
}

std::string bits_of(uint64_t value, int width) {
  std::string bits;
  while (width-- > 0) bits += (value >> width) % 2 == 0 ? '0' : '1';
  return bits;
}

Sketch first_integers(int64_t count, Params params) {
  Accumulator accumulator(params);
  for (int64_t i = 1; i <= count; ++i) accumulator.add(hash_integer(i));
  return accumulator.finish();
}

Registers direct_registers(int64_t count, int p) {
  Registers registers(size_t{1} << p, 0);
  for (int64_t i = 1; i <= count; ++i) update_register(registers.data(), p, hash_integer(i));
  return registers;
}

template <typename Work>
std::string refusal(Work work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

TEST(HllImport, ReadsTheSparseExampleOfTheSpecification) {
  const Bytes bytes{0x13, 0xAB, 0x7F, 0x01, 0x63, 0x44, 0xB4, 0xC0};
  Registers expected(2048, 0);
  expected[11] = 6;
  expected[1099] = 19;
  const Sketch sketch = decode(encode(from_hll(bytes)));
  EXPECT_EQ(sketch.params, Params(11, 0));
  EXPECT_EQ(sketch.registers, expected);
  EXPECT_EQ(to_hll(sketch, {11, 6}), bytes);
}

TEST(HllImport, KeepsExplicitHashesWhileTheyFit) {
  const HllSettings roomy{11, 5, 1024};
  for (const int count : {0, 1, 256, 257, 1024}) {
    const Bytes bytes = to_hll(first_integers(count, {}), roomy);
    ASSERT_EQ(bytes.size(), 3U + 8U * count);
    const Sketch imported = from_hll(bytes);
    EXPECT_EQ(imported.form, count <= 256 ? Form::kExact : Form::kEstimated);
    EXPECT_EQ(encode(imported), encode(first_integers(count, Params(11, 0))));
  }
}

TEST(HllImport, TakesUnusedRegistersForTheEmptySet) {
  EXPECT_TRUE(from_hll(Bytes{0x13, 0x8B, 0x7F}).is_empty());
  EXPECT_TRUE(from_hll(Bytes{0x14, 0x04, 0x00, 0x00, 0x00}).is_empty());
}

TEST(HllImport, FoldsMoreRegistersThanASketchHas) {
  constexpr int kCount = 300;
  for (const int log2m : {21, 31}) {
    std::map<uint64_t, int> ranks;
    for (int64_t i = 1; i <= kCount; ++i) {
      int& rank = ranks[hash_integer(i) % (uint64_t{1} << log2m)];
      rank = std::max(rank, __builtin_ctzll(hash_integer(i) >> log2m) + 1);
    }
    std::string bits;
    for (const auto& [index, rank] : ranks) bits += bits_of(index, log2m) + bits_of(rank, 6);
    const Sketch sketch = from_hll(hll_of({0x13, static_cast<uint8_t>(0xA0 + log2m), 0x7F}, bits));
    EXPECT_EQ(sketch.registers, direct_registers(kCount, 20));
  }
}

// Three entries of 6 bits leave 6 of padding, which postgresql-hll would read as a fourth.
TEST(HllStorage, IsNotMisledByPaddingAsLongAsAnEntry) {
  const Sketch sketch = from_hll(hll_of({0x13, 0x24, 0x40}, "0000 10  0011 01  1111 01"));
  EXPECT_EQ(sketch.registers, (Registers{2, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}));
  EXPECT_EQ(to_hll(sketch, {4, 2, 0}), (Bytes{0x14, 0x24, 0x40, 0x81, 0x00, 0x00, 0x01}));
  EXPECT_EQ(from_hll(hll_of({0x13, 0x24, 0x40}, "0000 01  0001 01  0010 01  0011 10")).registers[3],
            2);
}

TEST(HllStorage, CarriesTheRegistersOfADirectBuild) {
  for (const int count : {1, 100, 3000, 100000}) {
    const Sketch sketch = first_integers(count, {});
    for (const int log2m : {4, 5, 11, 14}) {
      for (int regwidth = 5; regwidth <= 8; ++regwidth) {
        for (const int sparseon : {0, 1}) {
          EXPECT_EQ(from_hll(to_hll(sketch, {log2m, regwidth, 0, sparseon})).registers,
                    direct_registers(count, log2m));
        }
      }
    }
  }
}

// Of 256 registers, a quarter may be at their maximum.
TEST(HllStorage, RefusesSaturatedRegistersBothWays) {
  for (const int saturated : {64, 65}) {
    std::string bits;
    for (int i = 0; i < 256; ++i) bits += i < saturated ? "111" : "101";
    const Bytes narrow = hll_of({0x14, 0x48, 0x7F}, bits);
    Sketch wide = first_integers(100, Params(8, 0));
    for (int i = 0; i < 256; ++i) wide.registers[i] = i < saturated ? 9 : 5;
    if (saturated == 64) {
      EXPECT_EQ(to_hll(wide, {8, 3}), narrow);
      EXPECT_EQ(from_hll(narrow).registers[0], 7);
    } else {
      EXPECT_THROW(to_hll(wide, {8, 3}), Error);
      EXPECT_THROW(from_hll(narrow), Error);
    }
  }
}

TEST(HllImport, NamesWhatIsWrong) {
  const std::string hash = bits_of(5, 64);
  const std::vector<std::pair<Bytes, std::string>> cases{
      {{}, "at least 3 bytes, not 0"},
      {{0x11, 0x8B}, "at least 3 bytes, not 2"},
      {{0x21, 0x8B, 0x7F}, "version 1, not 2"},
      {{0x15, 0x8B, 0x7F}, "unknown type 5"},
      {{0x10, 0x8B, 0x7F}, "UNDEFINED"},
      {{0x11, 0x8B, 0xFF}, "cutoff"},
      {{0x11, 0x8B, 0x20}, "cutoff"},
      {{0x11, 0x8B, 0x7F, 0x00}, "0 bytes of data, not 1"},
      {{0x12, 0x8B, 0x7F, 0x00}, "middle of a hash"},
      {hll_of({0x12, 0x8B, 0x7F}, hash + hash), "not ascending"},
      {hll_of({0x12, 0x8B, 0x7F}, hash + bits_of(UINT64_MAX, 64)), "not ascending"},
      {{0x13, 0x8B, 0x7F, 0x00, 0x21, 0x00}, "middle of a register"},
      {{0x13, 0xAB, 0x7F, 0x01, 0x63, 0x01}, "middle of a register"},
      {{0x13, 0x8B, 0x7F, 0x00, 0x21, 0x00, 0x22}, "not ascending"},
      {hll_of({0x13, 0xEB, 0x7F}, bits_of(0, 11) + bits_of(55, 8)), "at most 54"},
      {{0x13, 0x83, 0x7F, 0x01}, "log2m = 3"},
      {{0x14, 0xFF, 0x7F, 0x01}, "2147483648 bytes of data, not 1"},
  };
  for (const auto& entry : cases) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, entry.second,
                        refusal([&] { from_hll(entry.first); }));
  }
}

}  // namespace
}  // namespace hll_minhash
