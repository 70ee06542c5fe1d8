#include "core/sketch/hash.h"

#include <gtest/gtest.h>
#include <murmurhash.h>

#include <random>
#include <vector>

#include "core/sketch/hash_stream.h"

namespace hll_minhash {
namespace {

constexpr std::array<uint32_t, 6> kSeeds{0, 9, 16, 255, 123456789, INT32_MAX};

Hash reference_hash(ByteSpan bytes, uint32_t seed) {
  std::array<uint64_t, 2> halves{};
  lmmh_x64_128(bytes.data(), static_cast<unsigned>(bytes.size()), seed, halves.data());
  return halves[0];
}

std::vector<uint8_t> random_bytes(size_t size) {
  std::mt19937 random(size);
  std::vector<uint8_t> bytes(size);
  for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(random());
  return bytes;
}

// Each input ends where its allocation does, so that ASan sees a read past it.
TEST(Hash, MatchesLibmurmurhashAtEveryLengthAndAlignment) {
  for (size_t length = 0; length <= 300; ++length) {
    for (size_t offset = 0; offset < 16; ++offset) {
      const std::vector<uint8_t> buffer = random_bytes(offset + length);
      const ByteSpan input = ByteSpan(buffer).subspan(offset);
      const std::vector<uint8_t> aligned(input.begin(), input.end());
      for (const uint32_t seed : kSeeds) {
        ASSERT_EQ(hash_bytes(input, Seed(seed)), reference_hash(aligned, seed))
            << "length " << length << ", offset " << offset << ", seed " << seed;
      }
    }
  }
}

TEST(Hash, MatchesLibmurmurhashOnALongInput) {
  const std::vector<uint8_t> input = random_bytes(1'000'003);
  EXPECT_EQ(hash_bytes(input), reference_hash(input, 0));
}

TEST(Hash, TakesAnIntegerAsEightLittleEndianBytes) {
  for (const int64_t value :
       {INT64_MIN, int64_t{-1}, int64_t{0}, int64_t{0x0102030405}, INT64_MAX}) {
    std::array<uint8_t, 8> bytes{};
    for (size_t i = 0; i < bytes.size(); ++i) {
      bytes[i] = static_cast<uint8_t>(static_cast<uint64_t>(value) >> (8 * i));
    }
    for (const uint32_t seed : kSeeds) {
      EXPECT_EQ(hash_integer(value, Seed(seed)), reference_hash(bytes, seed));
      EXPECT_EQ(HashStream(Seed(seed)).integer(value).hash(), reference_hash(bytes, seed));
    }
  }
}

TEST(HashStream, MatchesLibmurmurhashAfterEveryByte) {
  const std::vector<uint8_t> input = random_bytes(100);
  for (const uint32_t seed : kSeeds) {
    HashStream stream{Seed(seed)};
    for (size_t length = 0; length < input.size(); stream.byte(input[length++])) {
      ASSERT_EQ(stream.hash(), reference_hash(ByteSpan(input).first(length), seed)) << length;
    }
  }
}

TEST(Seed, RefusesWhatWouldGiveOnlyEvenHashes) {
  for (uint32_t seed = 1; seed <= 8; ++seed) {
    EXPECT_THROW(Seed{seed}, Error);
    const std::vector<uint8_t> pool = random_bytes(64);
    for (size_t offset = 0; offset + seed <= pool.size(); offset += 8) {
      EXPECT_EQ(reference_hash({&pool[offset], seed}, seed) % 2, 0U);
    }
  }
}

TEST(Seed, RefusesWhatIsNoPositiveInteger) {
  EXPECT_THROW(Seed{-1}, Error);
  EXPECT_THROW(Seed{int64_t{INT32_MAX} + 1}, Error);
}

}  // namespace
}  // namespace hll_minhash
