#include "core/kernels/key_kernels.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/endian.h"
#include "core/base/host.h"
#include "core/kernels/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/key_kernels.cpp"
#include <hwy/foreach_target.h>  // compiles this file once for each target

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hll_minhash::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Comparing all pairs of two vectors costs the square of their length, so it is capped.
constexpr size_t kMostLanes = 8;
using KeyLanes = hn::CappedTag<uint64_t, kMostLanes>;
using Keys = hn::Vec<KeyLanes>;

// Lane i of the result is lane from[i] of `keys`.
HWY_INLINE Keys shuffle(Keys keys, Keys from) {
  const KeyLanes d;
  const auto in_range = hn::And(from, hn::Set(d, hn::Lanes(d) - 1));
  return hn::TableLookupLanes(keys, hn::IndicesFromVec(d, in_range));
}

// Sorts lanes that rise and then fall (Batcher's bitonic merge).
HWY_INLINE Keys sort_bitonic(Keys keys) {
  const KeyLanes d;
  const Keys lane = hn::Iota(d, 0);
#pragma GCC unroll 3
  for (size_t stride = hn::Lanes(d) / 2; stride > 0; stride /= 2) {
    const Keys partner = shuffle(keys, hn::Xor(lane, hn::Set(d, stride)));
    keys = hn::IfThenElse(hn::TestBit(lane, hn::Set(d, stride)), hn::Max(keys, partner),
                          hn::Min(keys, partner));
  }
  return keys;
}

HWY_INLINE Keys running_sums(Keys values) {
  const KeyLanes d;
  const Keys lane = hn::Iota(d, 0);
#pragma GCC unroll 3
  for (size_t stride = 1; stride < hn::Lanes(d); stride *= 2) {
    const Keys earlier = shuffle(values, hn::Sub(lane, hn::Set(d, stride)));
    values = hn::Add(values, hn::IfThenZeroElse(hn::FirstN(d, stride), earlier));
  }
  return values;
}

// Which lanes of `keys` occur in the vector that starts at `others`.
HWY_INLINE hn::Mask<KeyLanes> lanes_among(Keys keys, const uint64_t* others) {
  const KeyLanes d;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  // AVX-512 is slow to combine masks, and has a 64-bit minimum to do without them.
  const auto differ = [&](size_t lane) HWY_ATTR {
    return hn::Min(hn::Xor(keys, hn::Set(d, others[lane])),
                   hn::Xor(keys, hn::Set(d, others[lane + 1])));
  };
  return hn::Eq(hn::Min(hn::Min(differ(0), differ(2)), hn::Min(differ(4), differ(6))), hn::Zero(d));
#else
  auto found = hn::Eq(keys, hn::Set(d, others[0]));
#pragma GCC unroll 8
  for (size_t lane = 1; lane < hn::Lanes(d); ++lane) {
    found = hn::Or(found, hn::Eq(keys, hn::Set(d, others[lane])));
  }
  return found;
#endif
}

constexpr size_t kFewLanes = 4;
struct LaneList {
  std::array<uint64_t, kFewLanes> lanes;
  size_t count;
};

// Entry m lists the lanes whose bit is set in m.
constexpr auto kLaneLists = [] {
  std::array<LaneList, 1U << kFewLanes> lists{};
  for (size_t mask = 0; mask < lists.size(); ++mask) {
    for (size_t lane = 0; lane < kFewLanes; ++lane) {
      if (((mask >> lane) & 1U) != 0) lists[mask].lanes[lists[mask].count++] = lane;
    }
  }
  return lists;
}();

// Stores the chosen lanes side by side and counts them. There must be room for all lanes. Narrow
// vectors have no instruction for it, and Highway 1.0 then copies its own table on every call.
HWY_INLINE size_t store_chosen(Keys keys, hn::Mask<KeyLanes> chosen, uint64_t* out) {
  const KeyLanes d;
  if (hn::MaxLanes(d) > kFewLanes) return hn::CompressStore(keys, chosen, d, out);
  std::array<uint8_t, 8> bits{};
  hn::StoreMaskBits(d, chosen, bits.data());
  const LaneList& list = kLaneLists[bits[0]];
  hn::StoreU(shuffle(keys, hn::LoadU(d, list.lanes.data())), d, out);
  return list.count;
}

// Keeps the last of each run, so that a store never overwrites a number that is still to be read.
size_t drop_repeats(Span<uint64_t> numbers) {
  const KeyLanes d;
  uint64_t* data = numbers.data();
  size_t kept = 0;
  size_t i = 0;
  for (; i + hn::Lanes(d) < numbers.size(); i += hn::Lanes(d)) {
    const Keys keys = hn::LoadU(d, data + i);
    kept += store_chosen(keys, hn::Ne(keys, hn::LoadU(d, data + i + 1)), data + kept);
  }
  for (; i < numbers.size(); ++i) {
    if (i + 1 == numbers.size() || data[i] != data[i + 1]) data[kept++] = data[i];
  }
  return kept;
}

size_t keep_at_most(Span<uint64_t> numbers, uint64_t highest) {
  const KeyLanes d;
  uint64_t* data = numbers.data();
  size_t kept = 0;
  size_t i = 0;
  for (; i + hn::Lanes(d) <= numbers.size(); i += hn::Lanes(d)) {
    const Keys keys = hn::LoadU(d, data + i);
    kept += store_chosen(keys, hn::Not(hn::Gt(keys, hn::Set(d, highest))), data + kept);
  }
  for (; i < numbers.size(); ++i) {
    if (data[i] <= highest) data[kept++] = data[i];
  }
  return kept;
}

// Whether a number is among the kMostLanes that start at `window`.
HWY_INLINE bool is_in_window(uint64_t number, const uint64_t* window) {
  const KeyLanes d;
  auto found = hn::Eq(hn::Set(d, number), hn::LoadU(d, window));
  for (size_t i = hn::Lanes(d); i < kMostLanes; i += hn::Lanes(d)) {
    found = hn::Or(found, hn::Eq(hn::Set(d, number), hn::LoadU(d, window + i)));
  }
  return !hn::AllFalse(d, found);
}

// The range of the known numbers is cut into even buckets, and a table says where each begins. A
// number is looked for in one window from there. The lowest keys are spread over many powers of
// two, so the buckets leave them out.
size_t drop_known(Span<uint64_t> numbers, Numbers known) {
  if (known.size() < 2 * kMostLanes) return numbers.size();
  known = known.subspan(known.size() / 32);
  const uint64_t lowest = known[0];
  const uint64_t range = known.back() - lowest;
  const int shift = std::max(0, __builtin_clzll(known.size()) - __builtin_clzll(range));
  const size_t last_bucket = range >> shift;

  Vector<uint32_t> starts(last_bucket + 1);
  std::fill(starts.begin(), starts.end(), 0);
  for (size_t i = known.size() - kMostLanes; i > 0; --i) {
    starts[(known[i] - lowest) >> shift] = static_cast<uint32_t>(i);
  }

  size_t kept = 0;
  for (const uint64_t number : numbers) {
    const uint32_t start = starts[std::min<uint64_t>((number - lowest) >> shift, last_bucket)];
    numbers[kept] = number;
    kept += static_cast<size_t>(!is_in_window(number, &known[start]));
  }
  return kept;
}

// Where to cut two runs at one key, the middle one of the first.
HWY_INLINE std::pair<size_t, size_t> halves_of(Numbers a, Numbers b) {
  if (a.empty()) return {0, 0};
  const size_t half_a = a.size() / 2;
  return {half_a, std::lower_bound(b.begin(), b.end(), a[half_a]) - b.begin()};
}

// Merges two runs a key at a time, without a branch on their order, which no predictor can guess.
struct Zip {
  Numbers a;
  Numbers b;
  Span<uint64_t> merged;
  size_t i = 0;
  size_t j = 0;

  [[nodiscard]] HWY_INLINE size_t safe_steps() const {
    return std::min(a.size() - i, b.size() - j);
  }

  HWY_INLINE void step() {
    const auto from_a = static_cast<size_t>(a[i] < b[j]);
    merged[i + j] = std::min(a[i], b[j]);
    i += from_a;
    j += 1 - from_a;
  }

  HWY_INLINE void finish() {
    while (i < a.size() && j < b.size()) step();
    std::copy(b.begin() + j, b.end(), std::copy(a.begin() + i, a.end(), merged.data() + i + j));
  }
};

// Each step waits for the one before it, so the two halves are merged side by side.
void merge_one_by_one(Numbers a, Numbers b, uint64_t* merged) {
  const auto [half_a, half_b] = halves_of(a, b);
  const Span<uint64_t> all(merged, a.size() + b.size());
  Zip low{a.first(half_a), b.first(half_b), all.first(half_a + half_b)};
  Zip high{a.subspan(half_a), b.subspan(half_b), all.subspan(half_a + half_b)};
  while (size_t steps = std::min(low.safe_steps(), high.safe_steps())) {
    for (; steps > 0; --steps) {
      low.step();
      high.step();
    }
  }
  low.finish();
  high.finish();
}

// Merges two runs a vector at a time. It carries the highest vector seen so far, and merges that
// with the next of whichever run is behind. The first run must have a whole vector.
struct VectorZip {
  Numbers a;
  Numbers b;
  uint64_t* merged;

  [[nodiscard]] HWY_INLINE size_t safe_steps() const {
    return std::min(a.size(), b.size()) / kMostLanes;
  }

  HWY_INLINE Keys start() {
    const Keys carried = hn::LoadU(KeyLanes(), a.data());
    a = a.subspan(kMostLanes);
    return carried;
  }

  HWY_INLINE Keys step(Keys carried) {
    const KeyLanes d;
    const auto from_a = static_cast<size_t>(a[0] < b[0]);
    const std::array<const uint64_t*, 2> heads{b.data(), a.data()};
    const Keys falling = hn::Reverse(d, hn::LoadU(d, heads[from_a]));
    a = a.subspan(from_a * kMostLanes);
    b = b.subspan((1 - from_a) * kMostLanes);
    hn::StoreU(sort_bitonic(hn::Min(carried, falling)), d, merged);
    merged += kMostLanes;
    return sort_bitonic(hn::Max(carried, falling));
  }

  HWY_INLINE void finish(Keys carried) {
    while (safe_steps() > 0) carried = step(carried);
    if (a.size() > b.size()) std::swap(a, b);
    std::array<uint64_t, kMostLanes> held{};
    std::array<uint64_t, 2 * kMostLanes> few{};
    hn::StoreU(carried, KeyLanes(), held.data());
    std::merge(held.begin(), held.end(), a.begin(), a.end(), few.begin());
    merge_one_by_one({few.data(), held.size() + a.size()}, b, merged);
  }
};

// Here too the two halves are merged side by side. Narrower vectors, which lack a 64-bit minimum as
// well, lose to the plain loop.
void merge(Numbers a, Numbers b, uint64_t* merged) {
  if (a.size() < b.size()) std::swap(a, b);
  if (hn::Lanes(KeyLanes()) < kMostLanes || b.size() < 2 * kMostLanes) {
    merge_one_by_one(a, b, merged);
    return;
  }
  const auto [half_a, half_b] = halves_of(a, b);
  VectorZip low{a.first(half_a), b.first(half_b), merged};
  VectorZip high{a.subspan(half_a), b.subspan(half_b), merged + half_a + half_b};
  Keys low_carried = low.start();
  Keys high_carried = high.start();
  while (low.safe_steps() > 0 && high.safe_steps() > 0) {
    low_carried = low.step(low_carried);
    high_carried = high.step(high_carried);
  }
  low.finish(low_carried);
  high.finish(high_carried);
}

// Sorts a few numbers by counting how many are below each, which needs no branch. Returns false if
// they are too many for that to pay at this width of vectors.
bool sort_few(Span<uint64_t> numbers) {
  constexpr size_t kMostVectors = 16;
  const KeyLanes d;
  const size_t lanes = hn::Lanes(d);
  if (numbers.size() > kMostVectors * lanes) return false;

  std::array<uint64_t, kMostVectors * kMostLanes> unsorted;
  std::array<uint64_t, kMostVectors * kMostLanes> ranks;
  std::fill(std::copy(numbers.begin(), numbers.end(), unsorted.begin()), unsorted.end(), 0);
  for (size_t i = 0; i < numbers.size(); i += 2 * lanes) {
    const Keys first = hn::LoadU(d, &unsorted[i]);
    const Keys second = hn::LoadU(d, &unsorted[i + lanes]);
    Keys below_first = hn::Zero(d);
    Keys below_second = hn::Zero(d);
    for (const uint64_t number : numbers) {
      // A true mask is -1 in each lane.
      below_first = hn::Sub(below_first, hn::VecFromMask(d, hn::Lt(hn::Set(d, number), first)));
      below_second = hn::Sub(below_second, hn::VecFromMask(d, hn::Lt(hn::Set(d, number), second)));
    }
    hn::StoreU(below_first, d, &ranks[i]);
    hn::StoreU(below_second, d, &ranks[i + lanes]);
  }

  // Equal numbers share a rank, and so leave gaps after it, which the running maximum fills.
  std::fill(numbers.begin(), numbers.end(), 0);
  for (size_t i = 0; i < numbers.size(); ++i) numbers[ranks[i]] = unsorted[i];
  uint64_t highest = 0;
  for (uint64_t& number : numbers) number = highest = std::max(highest, number);
  return true;
}

// A pass over two runs, a vector at a time, that counts the keys in both.
struct Walk {
  Numbers a;
  Numbers b;
  size_t i = 0;
  size_t j = 0;
  size_t common = 0;

  [[nodiscard]] HWY_INLINE bool can_step() const {
    return i + hn::Lanes(KeyLanes()) <= a.size() && j + hn::Lanes(KeyLanes()) <= b.size();
  }

  HWY_INLINE void step() {
    const KeyLanes d;
    const size_t lanes = hn::Lanes(d);
    common += hn::CountTrue(d, lanes_among(hn::LoadU(d, &a[i]), &b[j]));
    const uint64_t last_a = a[i + lanes - 1];
    const uint64_t last_b = b[j + lanes - 1];
    i += static_cast<size_t>(last_a <= last_b) * lanes;
    j += static_cast<size_t>(last_b <= last_a) * lanes;
  }

  HWY_INLINE size_t finish() {
    while (can_step()) step();
    Numbers few = a.subspan(i);
    Numbers many = b.subspan(j);
    if (few.size() > many.size()) std::swap(few, many);
    for (const uint64_t key : few) {
      common += static_cast<size_t>(std::binary_search(many.begin(), many.end(), key));
    }
    return common;
  }
};

// Each step waits for the one before it, so the two halves are walked side by side.
size_t count_common(Numbers a, Numbers b) {
  const auto [half_a, half_b] = halves_of(a, b);
  Walk low{a.first(half_a), b.first(half_b)};
  Walk high{a.subspan(half_a), b.subspan(half_b)};
  while (low.can_step() && high.can_step()) {
    low.step();
    high.step();
  }
  return low.finish() + high.finish();
}

size_t select(Numbers a, Numbers b, bool in_b, uint64_t* selected) {
  const KeyLanes d;
  const size_t lanes = hn::Lanes(d);
  size_t count = 0;
  size_t i = 0;
  size_t j = 0;
  auto found = hn::FirstN(d, 0);
  while (i + lanes <= a.size() && j + lanes <= b.size()) {
    const Keys keys = hn::LoadU(d, &a[i]);
    found = hn::Or(found, lanes_among(keys, &b[j]));
    if (b[j + lanes - 1] < a[i + lanes - 1]) {
      j += lanes;
      continue;
    }
    count += store_chosen(keys, in_b ? found : hn::Not(found), selected + count);
    found = hn::FirstN(d, 0);
    i += lanes;
  }

  const uint64_t* candidate = b.begin();
  for (const uint64_t key : a.subspan(i)) {
    candidate = std::lower_bound(candidate, b.end(), key);
    if ((candidate != b.end() && *candidate == key) == in_b) selected[count++] = key;
  }
  return count;
}

constexpr uint64_t kTopBit = uint64_t{1} << 63;

void write_flipped(Numbers numbers, uint8_t* bytes) {
  const KeyLanes d;
  const size_t lanes = hn::Lanes(d);
  std::array<uint64_t, kMostLanes> aligned{};
  size_t i = 0;
  for (; kLittleEndian && i + lanes <= numbers.size(); i += lanes) {
    hn::StoreU(hn::Xor(hn::LoadU(d, &numbers[i]), hn::Set(d, kTopBit)), d, aligned.data());
    std::memcpy(bytes + 8 * i, aligned.data(), 8 * lanes);
  }
  for (; i < numbers.size(); ++i) store_little(bytes + 8 * i, numbers[i] ^ kTopBit, 8);
}

bool read_flipped(const uint8_t* bytes, Span<uint64_t> numbers) {
  if (numbers.empty()) return true;
  const KeyLanes d;
  const size_t lanes = hn::Lanes(d);
  const auto load = [&](size_t at) HWY_ATTR {
    std::array<uint64_t, kMostLanes> aligned{};
    std::memcpy(aligned.data(), bytes + 8 * at, 8 * lanes);
    return hn::Xor(hn::LoadU(d, aligned.data()), hn::Set(d, kTopBit));
  };
  numbers[0] = load_little(bytes, 8) ^ kTopBit;
  size_t i = 1;
  for (; kLittleEndian && i + lanes <= numbers.size(); i += lanes) {
    const Keys next = load(i);
    if (!hn::AllTrue(d, hn::Lt(load(i - 1), next))) return false;
    hn::StoreU(next, d, &numbers[i]);
  }
  for (; i < numbers.size(); ++i) {
    numbers[i] = load_little(bytes + 8 * i, 8) ^ kTopBit;
    if (numbers[i] <= numbers[i - 1]) return false;
  }
  return true;
}

HWY_INLINE uint64_t or_of_lanes(Keys values) {
  std::array<uint64_t, kMostLanes> lanes{};
  hn::StoreU(values, KeyLanes(), lanes.data());
  uint64_t all_bits = 0;
  for (const uint64_t bits : lanes) all_bits |= bits;
  return all_bits;
}

#if HWY_TARGET != HWY_SCALAR
// Reads a vector of bytes, and gives each lane the 64 bits from its own first bit on. They are put
// together from the two words in which they lie.
HWY_INLINE Keys load_from_bits(const uint8_t* bytes, Keys first_bit) {
  const KeyLanes d;
  const Keys words = hn::BitCast(d, hn::LoadU(hn::Repartition<uint8_t, KeyLanes>(), bytes));
  const Keys word = hn::ShiftRight<6>(first_bit);
  const Keys offset = hn::And(first_bit, hn::Set(d, 63));
  const Keys next = hn::ShiftLeft<1>(shuffle(words, hn::Add(word, hn::Set(d, 1))));
  return hn::Or(hn::Shr(shuffle(words, word), offset),
                hn::Shl(next, hn::Sub(hn::Set(d, 63), offset)));
}
#endif

uint64_t sum_gaps(const uint8_t* gaps, size_t width, uint64_t previous, Span<uint64_t> keys) {
  const uint64_t mask = UINT64_MAX >> (64 - 8 * width);
  uint64_t all_bits = 0;
  size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
  const KeyLanes d;
  const size_t lanes = hn::Lanes(d);
  Keys base = hn::Set(d, previous);
  Keys seen = hn::Zero(d);
  const auto append = [&](Keys steps) HWY_ATTR {
    const Keys offsets = running_sums(hn::Add(steps, hn::Set(d, 1)));
    hn::StoreU(hn::Add(base, offsets), d, &keys[i]);
    base = hn::Add(base, shuffle(offsets, hn::Set(d, lanes - 1)));
    seen = hn::Or(seen, steps);
  };
  // Most gaps have 4 bytes, which one instruction widens.
  if (kLittleEndian && width == sizeof(uint32_t)) {
    const hn::Rebind<uint32_t, KeyLanes> narrow;
    std::array<uint32_t, kMostLanes> aligned{};
    for (; i + lanes <= keys.size(); i += lanes) {
      std::memcpy(aligned.data(), gaps + i * sizeof(uint32_t), lanes * sizeof(uint32_t));
      append(hn::PromoteTo(d, hn::LoadU(narrow, aligned.data())));
    }
  } else if (kLittleEndian && lanes > 2) {
    const Keys first_bits =
        running_sums(hn::IfThenZeroElse(hn::FirstN(d, 1), hn::Set(d, 8 * width)));
    for (; (keys.size() - i) * width >= lanes * sizeof(uint64_t); i += lanes) {
      append(hn::And(load_from_bits(gaps + i * width, first_bits), hn::Set(d, mask)));
    }
  }
  previous = hn::GetLane(base);
  all_bits = or_of_lanes(seen);
#endif

  // A whole word is read wherever that stays inside the gaps.
  for (; i < keys.size(); ++i) {
    const uint8_t* bytes = gaps + i * width;
    const uint64_t gap =
        (keys.size() - i) * width >= 8 ? load_little(bytes, 8) & mask : load_little(bytes, width);
    all_bits |= gap;
    keys[i] = previous += gap + 1;
  }
  return all_bits;
}

// The gaps before a vector of keys, of which the first is not the first of all.
HWY_INLINE Keys gaps_before(const uint64_t* keys) {
  const KeyLanes d;
  return hn::Sub(hn::Sub(hn::LoadU(d, keys), hn::LoadU(d, keys - 1)), hn::Set(d, 1));
}

uint64_t gap_bits(Numbers keys, uint64_t previous) {
  if (keys.empty()) return 0;
  const KeyLanes d;
  Keys seen = hn::Set(d, keys[0] - previous - 1);
  size_t i = 1;
  for (; i + hn::Lanes(d) <= keys.size(); i += hn::Lanes(d)) {
    seen = hn::Or(seen, gaps_before(&keys[i]));
  }
  uint64_t all_bits = or_of_lanes(seen);
  for (; i < keys.size(); ++i) all_bits |= keys[i] - keys[i - 1] - 1;
  return all_bits;
}

void write_gaps(Numbers keys, uint64_t previous, size_t width, uint8_t* gaps) {
  const KeyLanes d;
  const size_t lanes = hn::Lanes(d);
  if (kLittleEndian && width == sizeof(uint32_t) && lanes > 1 && keys.size() > lanes) {
    const hn::Rebind<uint32_t, KeyLanes> narrow;
    std::array<uint32_t, kMostLanes> aligned{};
    store_little(gaps, keys[0] - previous - 1, sizeof(uint32_t));
    // The last vector overlaps the one before it.
    for (size_t next = 1; next < keys.size(); next += lanes) {
      const size_t i = std::min(next, keys.size() - lanes);
      hn::StoreU(hn::TruncateTo(narrow, gaps_before(&keys[i])), narrow, aligned.data());
      std::memcpy(gaps + i * sizeof(uint32_t), aligned.data(), lanes * sizeof(uint32_t));
    }
    return;
  }

  // A whole word is written wherever that stays inside the gaps. The next overwrites the excess.
  for (size_t i = 0; i < keys.size(); previous = keys[i++]) {
    if ((keys.size() - i) * width >= 8) {
      store_little(gaps + i * width, keys[i] - previous - 1, 8);
    } else {
      store_little(gaps + i * width, keys[i] - previous - 1, width);
    }
  }
}

}  // namespace hll_minhash::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hll_minhash::kernels {

// Highway's sort asks the kernel for a random seed on each call, which takes longer than a few
// numbers do.
HWY_EXPORT(sort_few);
void sort(Span<uint64_t> numbers) {
  if (numbers.size() < 2 || HWY_DYNAMIC_DISPATCH(sort_few)(numbers)) return;
  static thread_local const hwy::Sorter sorter;
  sorter(numbers.data(), numbers.size(), hwy::SortAscending());
}

HWY_EXPORT(drop_repeats);
size_t drop_repeats(Span<uint64_t> numbers) { return HWY_DYNAMIC_DISPATCH(drop_repeats)(numbers); }

HWY_EXPORT(keep_at_most);
size_t keep_at_most(Span<uint64_t> numbers, uint64_t highest) {
  return HWY_DYNAMIC_DISPATCH(keep_at_most)(numbers, highest);
}

HWY_EXPORT(drop_known);
size_t drop_known(Span<uint64_t> numbers, Numbers known) {
  return HWY_DYNAMIC_DISPATCH(drop_known)(numbers, known);
}

HWY_EXPORT(merge);
void merge(Numbers a, Numbers b, uint64_t* merged) { HWY_DYNAMIC_DISPATCH(merge)(a, b, merged); }

HWY_EXPORT(count_common);
size_t count_common(Numbers a, Numbers b) { return HWY_DYNAMIC_DISPATCH(count_common)(a, b); }

HWY_EXPORT(select);
size_t select(Numbers a, Numbers b, bool in_b, uint64_t* selected) {
  return HWY_DYNAMIC_DISPATCH(select)(a, b, in_b, selected);
}

HWY_EXPORT(write_flipped);
void write_flipped(Numbers numbers, uint8_t* bytes) {
  HWY_DYNAMIC_DISPATCH(write_flipped)(numbers, bytes);
}

HWY_EXPORT(read_flipped);
bool read_flipped(const uint8_t* bytes, Span<uint64_t> numbers) {
  return HWY_DYNAMIC_DISPATCH(read_flipped)(bytes, numbers);
}

HWY_EXPORT(sum_gaps);
uint64_t sum_gaps(const uint8_t* gaps, size_t width, uint64_t previous, Span<uint64_t> keys) {
  return HWY_DYNAMIC_DISPATCH(sum_gaps)(gaps, width, previous, keys);
}

HWY_EXPORT(gap_bits);
uint64_t gap_bits(Numbers keys, uint64_t previous) {
  return HWY_DYNAMIC_DISPATCH(gap_bits)(keys, previous);
}

HWY_EXPORT(write_gaps);
void write_gaps(Numbers keys, uint64_t previous, size_t width, uint8_t* gaps) {
  HWY_DYNAMIC_DISPATCH(write_gaps)(keys, previous, width, gaps);
}

}  // namespace hll_minhash::kernels
#endif
