#include "core/kernels/register_kernels.h"

#include <algorithm>
#include <array>

#include "core/kernels/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/register_kernels.cpp"
#include <hwy/foreach_target.h>  // compiles this file once for each target

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hll_minhash::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using ByteLanes = hn::ScalableTag<uint8_t>;

// Calls step(d, i) for each whole vector of `size` bytes, then for each byte that is left.
template <typename Step>
HWY_INLINE void for_each_vector(size_t size, Step step) {
  const ByteLanes wide;
  size_t i = 0;
  for (; i + hn::Lanes(wide) <= size; i += hn::Lanes(wide)) step(wide, i);
  for (; i < size; ++i) step(hn::CappedTag<uint8_t, 1>(), i);
}

ByteRange range_of(ByteSpan bytes) {
  const ByteLanes d;
  const size_t lanes = hn::Lanes(d);
  auto lowest = hn::Set(d, bytes[0]);
  auto highest = lowest;
  size_t i = 0;
  for (; i + 2 * lanes <= bytes.size(); i += 2 * lanes) {
    const auto first = hn::LoadU(d, bytes.data() + i);
    const auto second = hn::LoadU(d, bytes.data() + i + lanes);
    lowest = hn::Min(lowest, hn::Min(first, second));
    highest = hn::Max(highest, hn::Max(first, second));
  }

  std::array<uint8_t, hn::MaxLanes(ByteLanes())> low_lanes{};
  std::array<uint8_t, hn::MaxLanes(ByteLanes())> high_lanes{};
  hn::StoreU(lowest, d, low_lanes.data());
  hn::StoreU(highest, d, high_lanes.data());
  ByteRange range{bytes[0], bytes[0]};
  for (size_t lane = 0; lane < lanes; ++lane) {
    range = {std::min(range.lowest, low_lanes[lane]), std::max(range.highest, high_lanes[lane])};
  }
  for (const uint8_t value : bytes.subspan(i)) {
    range = {std::min(range.lowest, value), std::max(range.highest, value)};
  }
  return range;
}

size_t find_at_least(ByteSpan bytes, uint8_t floor) {
  const ByteLanes d;
  const size_t lanes = hn::Lanes(d);
  const auto load = [&](size_t at) HWY_ATTR { return hn::LoadU(d, bytes.data() + at); };
  const auto reaching = [&](hn::Vec<ByteLanes> values)
                            HWY_ATTR { return hn::Eq(hn::Max(values, hn::Set(d, floor)), values); };

  // Finds are rare, so four vectors at a time are passed over first.
  size_t i = 0;
  for (; i + 4 * lanes <= bytes.size(); i += 4 * lanes) {
    const auto highest = hn::Max(hn::Max(load(i), load(i + lanes)),
                                 hn::Max(load(i + 2 * lanes), load(i + 3 * lanes)));
    if (!hn::AllFalse(d, reaching(highest))) break;
  }
  for (; i + lanes <= bytes.size(); i += lanes) {
    const intptr_t lane = hn::FindFirstTrue(d, reaching(load(i)));
    if (lane >= 0) return i + static_cast<size_t>(lane);
  }
  while (i < bytes.size() && bytes[i] < floor) ++i;
  return i;
}

#if HWY_TARGET != HWY_SCALAR
using SumLanes = hn::Repartition<uint64_t, ByteLanes>;

// A table lookup turns one value into 0x01 and the next into 0x10, so one addition counts both, in
// the halves of a byte. After 15 vectors the halves are added up, into the halves of a word.
size_t count_in_vectors(ByteSpan bytes, uint8_t first, uint32_t* counts) {
  const ByteLanes d;
  const size_t lanes = hn::Lanes(d);
  alignas(16) static constexpr std::array<std::array<uint8_t, 16>, 4> kMarks{
      {{0x01, 0x10}, {0, 0, 0x01, 0x10}, {0, 0, 0, 0, 0x01, 0x10}, {0, 0, 0, 0, 0, 0, 0x01, 0x10}}};
  const auto marks = [&](size_t pair, hn::Vec<ByteLanes> excess) HWY_ATTR {
    return hn::TableLookupBytes(hn::LoadDup128(d, kMarks[pair].data()), excess);
  };
  const auto widened = [&](hn::Vec<ByteLanes> halves) HWY_ATTR {
    return hn::Add(hn::SumsOf8(hn::And(halves, hn::Set(d, kTopNibble))),
                   hn::ShiftLeft<32>(hn::SumsOf8(hn::ShiftRight<4>(halves))));
  };

  auto sum0 = hn::Zero(SumLanes());
  auto sum1 = sum0;
  auto sum2 = sum0;
  auto sum3 = sum0;
  size_t i = 0;
  while (i + lanes <= bytes.size()) {
    auto pair0 = hn::Zero(d);
    auto pair1 = pair0;
    auto pair2 = pair0;
    auto pair3 = pair0;
    for (const size_t end = std::min(i + kTopNibble * lanes, bytes.size()); i + lanes <= end;
         i += lanes) {
      const auto excess =
          hn::Min(hn::Sub(hn::LoadU(d, &bytes[i]), hn::Set(d, first)), hn::Set(d, kValuesPerCount));
      pair0 = hn::Add(pair0, marks(0, excess));
      pair1 = hn::Add(pair1, marks(1, excess));
      pair2 = hn::Add(pair2, marks(2, excess));
      pair3 = hn::Add(pair3, marks(3, excess));
    }
    sum0 = hn::Add(sum0, widened(pair0));
    sum1 = hn::Add(sum1, widened(pair1));
    sum2 = hn::Add(sum2, widened(pair2));
    sum3 = hn::Add(sum3, widened(pair3));
  }

  const auto store = [&](size_t pair, hn::Vec<SumLanes> sums) HWY_ATTR {
    const uint64_t both = hn::GetLane(hn::SumOfLanes(SumLanes(), sums));
    counts[2 * pair] = static_cast<uint32_t>(both);
    counts[2 * pair + 1] = static_cast<uint32_t>(both >> 32);
  };
  store(0, sum0);
  store(1, sum1);
  store(2, sum2);
  store(3, sum3);
  return i;
}
#endif

void count_values(ByteSpan bytes, uint8_t first, uint32_t* counts) {
  std::fill_n(counts, kValuesPerCount, 0);
#if HWY_TARGET != HWY_SCALAR
  bytes = bytes.subspan(count_in_vectors(bytes, first, counts));
#endif
  for (const uint8_t value : bytes) {
    if (value >= first && value - first < kValuesPerCount) ++counts[value - first];
  }
}

// A lane holds a byte, and so is emptied before it can overflow.
void count_above_by_column(ByteSpan bytes, uint8_t floor, uint32_t* HWY_RESTRICT counts) {
  const hn::CappedTag<int8_t, 4 * kColumns> d;
  const size_t lanes = hn::Lanes(d);
  const auto* values = reinterpret_cast<const int8_t*>(bytes.data());
  size_t i = 0;
  while (lanes >= kColumns && i + lanes <= bytes.size()) {
    auto above = hn::Zero(d);
    for (const size_t end = std::min(bytes.size(), i + 128 * lanes); i + lanes <= end; i += lanes) {
      const auto is_above =
          hn::Gt(hn::LoadU(d, values + i), hn::Set(d, static_cast<int8_t>(floor)));
      above = hn::Sub(above, hn::VecFromMask(d, is_above));
    }
    std::array<uint8_t, 4 * kColumns> by_lane{};
    hn::StoreU(above, d, reinterpret_cast<int8_t*>(by_lane.data()));
    for (size_t row = 0; row < lanes; row += kColumns) {
      for (size_t column = 0; column < kColumns; ++column) counts[column] += by_lane[row + column];
    }
  }
  for (; i < bytes.size(); ++i) counts[i % kColumns] += bytes[i] > floor ? 1 : 0;
}

void raise_to(uint8_t* target, ByteSpan source) {
  for_each_vector(source.size(), [=](auto d, size_t i) HWY_ATTR {
    hn::StoreU(hn::Max(hn::LoadU(d, target + i), hn::LoadU(d, source.data() + i)), d, target + i);
  });
}

void raise_where_set(uint8_t* target, ByteSpan source, uint8_t lifted, bool kept) {
  const uint8_t kept_bits = kept ? UINT8_MAX : 0;
  for_each_vector(source.size(), [=](auto d, size_t i) HWY_ATTR {
    const auto values = hn::LoadU(d, source.data() + i);
    const auto ranks = hn::Add(hn::And(values, hn::Set(d, kept_bits)), hn::Set(d, lifted));
    const auto offered = hn::IfThenZeroElse(hn::Eq(values, hn::Zero(d)), ranks);
    hn::StoreU(hn::Max(hn::LoadU(d, target + i), offered), d, target + i);
  });
}

void pack_nibbles(const uint8_t* values, uint8_t base, Span<uint8_t> packed) {
  const uint8_t* upper_half = values + packed.size();
  for_each_vector(packed.size(), [=](auto d, size_t i) HWY_ATTR {
    const auto top = hn::Set(d, kTopNibble);
    const auto low = hn::Min(hn::Sub(hn::LoadU(d, values + i), hn::Set(d, base)), top);
    const auto high = hn::Min(hn::Sub(hn::LoadU(d, upper_half + i), hn::Set(d, base)), top);
    hn::StoreU(hn::Or(low, hn::ShiftLeft<4>(high)), d, packed.data() + i);
  });
}

void unpack_nibbles(ByteSpan packed, uint8_t base, uint8_t* values) {
  uint8_t* upper_half = values + packed.size();
  for_each_vector(packed.size(), [=](auto d, size_t i) HWY_ATTR {
    const auto pairs = hn::LoadU(d, packed.data() + i);
    hn::StoreU(hn::Add(hn::And(pairs, hn::Set(d, kTopNibble)), hn::Set(d, base)), d, values + i);
    hn::StoreU(hn::Add(hn::ShiftRight<4>(pairs), hn::Set(d, base)), d, upper_half + i);
  });
}

}  // namespace hll_minhash::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hll_minhash::kernels {

HWY_EXPORT(range_of);
ByteRange range_of(ByteSpan bytes) { return HWY_DYNAMIC_DISPATCH(range_of)(bytes); }

HWY_EXPORT(find_at_least);
size_t find_at_least(ByteSpan bytes, uint8_t floor) {
  return HWY_DYNAMIC_DISPATCH(find_at_least)(bytes, floor);
}

HWY_EXPORT(count_values);
void count_values(ByteSpan bytes, uint8_t first, uint32_t* counts) {
  HWY_DYNAMIC_DISPATCH(count_values)(bytes, first, counts);
}

HWY_EXPORT(count_above_by_column);
void count_above_by_column(ByteSpan bytes, uint8_t floor, uint32_t* counts) {
  HWY_DYNAMIC_DISPATCH(count_above_by_column)(bytes, floor, counts);
}

HWY_EXPORT(raise_to);
void raise_to(uint8_t* target, ByteSpan source) { HWY_DYNAMIC_DISPATCH(raise_to)(target, source); }

HWY_EXPORT(raise_where_set);
void raise_where_set(uint8_t* target, ByteSpan source, uint8_t lifted, bool kept) {
  HWY_DYNAMIC_DISPATCH(raise_where_set)(target, source, lifted, kept);
}

HWY_EXPORT(pack_nibbles);
void pack_nibbles(const uint8_t* values, uint8_t base, Span<uint8_t> packed) {
  HWY_DYNAMIC_DISPATCH(pack_nibbles)(values, base, packed);
}

HWY_EXPORT(unpack_nibbles);
void unpack_nibbles(ByteSpan packed, uint8_t base, uint8_t* values) {
  HWY_DYNAMIC_DISPATCH(unpack_nibbles)(packed, base, values);
}

}  // namespace hll_minhash::kernels
#endif
