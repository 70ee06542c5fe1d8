#include "core/format/format.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "core/algebra/accumulator.h"
#include "core/algebra/state_format.h"
#include "core/base/endian.h"
#include "model.h"

namespace hll_minhash {
namespace {

using testing::HasSubstr;

Sketch integers(int64_t count, Params params = {}) {
  Accumulator accumulator(params);
  for (int64_t value = 0; value < count; ++value) accumulator.add(hash_integer(value));
  return accumulator.finish();
}

Sketch derived() {
  Sketch sketch = integers(1000, {4, 200});
  sketch.form = Form::kDerived;
  sketch.registers.clear();
  sketch.sample.keys.resize(150);
  return sketch;
}

// One register is far above the rest, and so has a byte of its own.
Sketch estimated() { return with_hash(integers(1000, {4, 200}), uint64_t{1} << 50); }

template <typename Decode = decltype(&decode)>
std::string refusal(ByteSpan bytes, Decode read = decode) {
  try {
    read(bytes);
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

std::string refusal_with(const Sketch& sketch, size_t offset, uint64_t value, size_t size = 1) {
  Bytes bytes = encode(sketch);
  store_little(&bytes.at(offset), value, size);
  return refusal(bytes);
}

TEST(Format, WritesTheDocumentedBytes) {
  EXPECT_EQ(encode(with_hash(Sketch(), 0x0807060504030201)),
            (Bytes{0x48, 1, 0, 14, 0, 0x20, 0, 0, 1, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8}));

  // Ranks 1 and 2 in registers 0 and 9, and 20 in register 3.
  const Sketch sketch = model::sketch({0x10, 0x29, 0x800003}, {4, 0});
  EXPECT_EQ(encode(sketch),
            (Bytes{0x48, 1, 1, 4, 0, 0,  0, 0, 0, 0, 0, 0,    0, 0,  0, 0, 0, 0, 0,
                   0,    0, 0, 0, 0, 10, 0, 0, 0, 0, 1, 0x20, 0, 15, 0, 0, 0, 0, 20}));
}

// PostgreSQL adds 4 bytes to each.
TEST(Format, KeepsWithinItsSizes) {
  EXPECT_LE(encode(integers(1)).size() + 4, 24U);
  EXPECT_LE(encode(integers(8192)).size() + 4, 8U * 8192 + 32);
  for (int64_t count = 8193; count < 3000000; count += count / 2) {
    EXPECT_LE(encode(integers(count)).size() + 4, 45000U) << count;
  }
  for (const int64_t count : {98305, 150000, 2000000}) {
    EXPECT_LE(encode(integers(count, {18, 98304})).size() + 4, 550000U) << count;
  }
}

TEST(Format, RefusesEveryCutAndAnyPadding) {
  for (const Sketch& sketch : {integers(5), estimated(), derived()}) {
    Bytes bytes = encode(sketch);
    EXPECT_EQ(refusal({}), "sketch has no bytes");
    for (size_t size = 1; size < bytes.size(); ++size) {
      ASSERT_THAT(refusal(ByteSpan(bytes).first(size)), HasSubstr("is cut short")) << size;
    }
    bytes.push_back(0);
    EXPECT_THAT(refusal(bytes), HasSubstr("has trailing bytes"));
  }
}

TEST(Format, NamesEachFault) {
  const Sketch exact = integers(20, {4, 20});
  EXPECT_THAT(refusal_with(exact, 0, 0x11), HasSubstr("not a sketch"));
  EXPECT_THAT(refusal_with(exact, 1, 2), HasSubstr("format version 2"));
  EXPECT_THAT(refusal_with(exact, 1, 0), HasSubstr("format version 0"));
  EXPECT_THAT(refusal_with(exact, 2, 3), HasSubstr("form 3"));
  EXPECT_THAT(refusal_with(exact, 3, 21), HasSubstr("p must be"));
  EXPECT_THAT(refusal_with(exact, 4, 15), HasSubstr("k must be"));
  EXPECT_THAT(refusal_with(exact, 4, 19), HasSubstr("holds 20 samples, expected at most 19"));
  EXPECT_THAT(refusal_with(exact, 8, UINT32_MAX, 4), HasSubstr("is cut short"));
  EXPECT_THAT(refusal_with(exact, 12, INT64_MAX, 8), HasSubstr("unsorted"));
  EXPECT_THAT(refusal_with(exact, 20, hash_at(exact.positions[0]), 8), HasSubstr("unsorted"));

  const Sketch large = estimated();
  EXPECT_THAT(refusal_with(large, 3, 20), HasSubstr("register bytes, expected at least"));
  EXPECT_THAT(refusal_with(large, 4, 201), HasSubstr("200 of 201 samples has threshold"));
  EXPECT_THAT(refusal_with(large, 12, large.sample.threshold + 1, 8), HasSubstr("for a threshold"));
  EXPECT_THAT(refusal_with(large, 12, kMaxKey + 1, 8), HasSubstr("expected at most"));
  EXPECT_THAT(refusal_with(large, 28, 62), HasSubstr("register of 62"));
  EXPECT_THAT(refusal_with(large, 37, 62), HasSubstr("register of 62"));
  EXPECT_THAT(refusal_with(large, 37, 1), HasSubstr("outlying register"));
  EXPECT_THAT(refusal_with(large, 29, 0x111111111111111f, 8), HasSubstr("lowest register"));
  EXPECT_THAT(refusal_with(large, 38, 7), HasSubstr("gaps of 7 bytes"));
  EXPECT_THAT(refusal_with(derived(), 4, 0, 8), HasSubstr("k = 0"));
  EXPECT_THAT(refusal_with(derived(), 24, UINT64_MAX, 8), HasSubstr("where a count belongs"));
  EXPECT_THAT(refusal_with(derived(), 12, 5, 8), HasSubstr("for a threshold"));
  EXPECT_THAT(refusal_with(derived(), 8, 149), HasSubstr("149 keys in"));

  Sketch unset = large;
  unset.registers = zero_registers(4);
  EXPECT_THAT(refusal(encode(unset)), HasSubstr("no register set"));
}

TEST(Format, AcceptsOnlyBytesThatItWouldWrite) {
  for (const Sketch& sketch : {integers(5), estimated(), derived()}) {
    Bytes bytes = encode(sketch);
    for (size_t bit = 0; bit < 8 * bytes.size(); bit += bit < 800 ? 1 : 7) {
      bytes[bit / 8] ^= 1U << (bit % 8);
      if (refusal(bytes) == "accepted") {
        ASSERT_EQ(encode(decode(bytes)), bytes) << bit;
      }
      bytes[bit / 8] ^= 1U << (bit % 8);
    }
  }
}

TEST(Format, ReadsTheLowKeysFromAPrefix) {
  const Sketch whole = integers(100000);
  const Bytes bytes = encode(whole);
  const SketchView header(ByteSpan(bytes).first(Header::kLongest), bytes.size());
  EXPECT_FALSE(header.read_up_to(0));
  EXPECT_LT(header.likely_bytes(whole.sample.keys[100]), 10000U);

  for (const size_t count : {1, 127, 128, 129, 1000, 8191, 8192}) {
    const Key ceiling = whole.sample.keys[count - 1];
    const SketchView view(ByteSpan(bytes).first(header.likely_bytes(ceiling)), bytes.size());
    const Sketch front = view.read_up_to(ceiling).value();
    EXPECT_EQ(front.sample.keys,
              copy_of(whole.sample.keys.data(), &whole.sample.keys[count - 1] + 1));
    EXPECT_EQ(front.sample.threshold, ceiling);
    EXPECT_EQ(front.registers, whole.registers);
    EXPECT_EQ(view.summary().histogram, summary_of(whole).histogram);
    EXPECT_EQ(view.read_up_to(kMaxKey).has_value(), count > 8000);
  }
}

TEST(Format, ASummaryNeedsTheWholeFirstKey) {
  const Bytes bytes = encode(estimated());
  const auto lowest_key_in = [&bytes](size_t length) {
    return SketchView(ByteSpan(bytes).first(length), bytes.size()).summary().lowest_key;
  };
  const size_t needed = SketchView(bytes, bytes.size()).summary_bytes();
  EXPECT_EQ(lowest_key_in(needed), estimated().sample.keys.front());
  EXPECT_THROW(lowest_key_in(needed - 1), Error);
}

TEST(Format, RefusesABrokenState) {
  Accumulator accumulator;
  accumulator.add(estimated());
  Bytes bytes = encode_state(accumulator);
  for (size_t size = 0; size < bytes.size(); ++size) {
    ASSERT_THAT(refusal(ByteSpan(bytes).first(size), decode_state), HasSubstr("is cut short"));
  }
  bytes.push_back(0);
  EXPECT_THAT(refusal(bytes, decode_state), HasSubstr("trailing bytes"));
  EXPECT_THAT(refusal(encode(Sketch()), decode_state), HasSubstr("not an aggregate state"));
  EXPECT_THAT(refusal(Bytes{'S', 2, 0}, decode_state), HasSubstr("format version 2"));
  EXPECT_THAT(refusal(Bytes{'S', 1, 0}, decode_state), HasSubstr("holds no sketch"));
}

TEST(Key, KeepsOrderAndCoversEveryPosition) {
  EXPECT_EQ(kMaxKey, model::kHighestKey);
  EXPECT_EQ(sampling_rate(kMaxKey), 1);
  for (int bits = 1; bits < 64; ++bits) {
    for (const Position position : {(uint64_t{1} << bits) - 1, uint64_t{1} << bits}) {
      const Key key = key_of(position);
      EXPECT_EQ(key, model::key(static_cast<int64_t>(hash_at(position))));
      EXPECT_EQ(key_of(last_position_of(key)), key);
      EXPECT_EQ(key_of(last_position_of(key) + 1), key + 1);
    }
  }
}

}  // namespace
}  // namespace hll_minhash
