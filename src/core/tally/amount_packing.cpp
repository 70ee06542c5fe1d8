#include "core/tally/amount_packing.h"

#include <array>

namespace hll_minhash {
namespace {

constexpr Int128 kLargest = kAmountLimit.millionths() - 1;

constexpr int width_of(Uint128 number) {
  const auto high = static_cast<uint64_t>(number >> 64);
  const auto low = static_cast<uint64_t>(number);
  if (high != 0) return 128 - __builtin_clzll(high);
  return low == 0 ? 0 : 64 - __builtin_clzll(low);
}

constexpr int kWidest = width_of(2 * kLargest);
static_assert(kLongestVarint == (kWidest + 6) / 7);

[[noreturn]] void refuse_large_amount() {
  throw Error(Fault::kInvalidBytes, "tally has an amount of 10^%d or more", kAmountDigits);
}

// A varint has seven bits in each byte, the lowest first, and the top bit set in all but the last.
// The number's sign is its lowest bit: 0, -1, 1, -2 are written as 0, 1, 2, 3.
void write_varint(Int128 number, ByteWriter& out) {
  auto bits = static_cast<Uint128>(number < 0 ? -2 * number - 1 : 2 * number);
  for (; bits >= 0x80; bits >>= 7) out.write(static_cast<uint8_t>(bits | 0x80));
  out.write(static_cast<uint8_t>(bits));
}

Int128 read_varint(ByteReader& in) {
  Int128 bits = 0;
  for (size_t i = 0; i < kLongestVarint; ++i) {
    const auto byte = in.read<uint8_t>();
    bits |= Int128{byte & 0x7f} << (7 * i);
    if (byte >= 0x80) continue;
    if (byte == 0 && i > 0) {
      throw Error(Fault::kInvalidBytes, "tally has a number that ends in a needless byte of 0");
    }
    if (bits > 2 * kLargest) break;
    return bits % 2 == 0 ? bits / 2 : -(bits + 1) / 2;
  }
  refuse_large_amount();
}

// Division in 128 bits is a library call, and several times as slow as the processor's own.
constexpr bool are_narrow(Int128 a, Int128 b) {
  return a == static_cast<int64_t>(a) && b == static_cast<int64_t>(b);
}

Int128 quotient(Int128 number, Int128 divisor) {
  return are_narrow(number, divisor) ? static_cast<int64_t>(number) / static_cast<int64_t>(divisor)
                                     : number / divisor;
}

// Euclid's algorithm. It stops early at `least`, which must divide every amount. Amounts that are
// all 0 give 1.
Int128 common_divisor(Span<const Amount> amounts, Int128 least) {
  Int128 divisor = 0;
  for (size_t i = 0; i < amounts.size() && divisor != least; ++i) {
    Int128 rest = magnitude_of(amounts[i]).millionths();
    while (divisor != 0) rest = std::exchange(divisor, rest - quotient(rest, divisor) * divisor);
    divisor = rest;
  }
  return std::max<Int128>(divisor, 1);
}

// The excesses of one block, packed end to end from the lowest bit of the first byte.
class BitField {
 public:
  static constexpr int kStep = 56;  // a word holds this many bits from any bit of its first byte

  BitField(size_t count, int width) : count_(count), width_(width) {
    std::fill_n(bytes_.begin(), size() + sizeof(uint64_t), 0);
  }

  Span<uint8_t> bytes() { return {bytes_.data(), size()}; }

  [[nodiscard]] bool has_stray_bits() const { return word_at(count_ * width_) != 0; }

  // An int64_t will do for widths up to kStep.
  template <typename Number>
  [[nodiscard]] Number get(size_t index) const {
    constexpr uint64_t kStepMask = (uint64_t{1} << kStep) - 1;
    auto number = static_cast<Number>(word_at(index * width_) & kStepMask);
    if constexpr (sizeof(Number) > sizeof(uint64_t)) {
      for (int done = kStep; done < width_; done += kStep) {
        number |= static_cast<Number>(Uint128{word_at(index * width_ + done)} << done);
      }
    }
    return number & ((Number{1} << width_) - 1);
  }

  // Numbers must be set in order.
  void set(size_t index, Uint128 number) {
    for (int done = 0; done < width_; done += kStep) {
      const size_t bit = index * width_ + done;
      const uint64_t word = static_cast<uint64_t>(number >> done) << (bit % 8);
      store_little(&bytes_[bit / 8], word | bytes_[bit / 8], sizeof(word));
    }
  }

 private:
  [[nodiscard]] size_t size() const { return (count_ * width_ + 7) / 8; }
  [[nodiscard]] uint64_t word_at(size_t bit) const {
    return load_little(&bytes_[bit / 8], sizeof(uint64_t)) >> (bit % 8);
  }

  size_t count_;
  int width_;
  std::array<uint8_t, kAmountsPerBlock * kWidest / 8 + sizeof(uint64_t)> bytes_;
};

void pack_block(Span<const Amount> amounts, Int128 divisor, ByteWriter& out) {
  const auto [least, greatest] = std::minmax_element(amounts.begin(), amounts.end());
  const auto excess_of = [&, least = *least](Amount amount) {
    return static_cast<Uint128>(quotient((amount - least).millionths(), divisor));
  };
  const int width = width_of(excess_of(*greatest));
  BitField excesses(amounts.size(), width);
  for (size_t i = 0; i < amounts.size(); ++i) excesses.set(i, excess_of(amounts[i]));

  write_varint(quotient(least->millionths(), divisor), out);
  out.write(static_cast<uint8_t>(width));
  out.append(excesses.bytes());
}

// Fills in the amounts of a block, and returns the least and the greatest excess. An amount that
// does not fit a Number is garbage.
template <typename Number, typename Unsigned>
std::pair<Int128, Int128> expand(const BitField& excesses, Int128 least, Int128 divisor,
                                 Span<Amount> amounts) {
  auto lowest = excesses.get<Number>(0);
  Number highest = lowest;
  for (size_t i = 0; i < amounts.size(); ++i) {
    const auto excess = excesses.get<Number>(i);
    lowest = std::min(lowest, excess);
    highest = std::max(highest, excess);
    const auto quotient = static_cast<Unsigned>(static_cast<Number>(least) + excess);
    amounts[i] =
        Amount::of_millionths(static_cast<Number>(quotient * static_cast<Unsigned>(divisor)));
  }
  return {lowest, highest};
}

// No quotient may be larger in magnitude than `largest`.
void unpack_block(ByteReader& in, Int128 divisor, Int128 largest, Span<Amount> amounts) {
  const Int128 least = read_varint(in);
  const int width = in.read<uint8_t>();
  if (width > kWidest || least < -largest || least > largest) refuse_large_amount();
  BitField excesses(amounts.size(), width);
  const ByteSpan packed = in.take(excesses.bytes().size());
  std::copy(packed.begin(), packed.end(), excesses.bytes().data());

  const int quotient_width = std::max(width, width_of(least < 0 ? -least : least)) + 1;
  const bool is_narrow = width <= BitField::kStep && quotient_width + width_of(divisor) < 64;
  const auto [lowest, highest] = is_narrow
                                     ? expand<int64_t, uint64_t>(excesses, least, divisor, amounts)
                                     : expand<Int128, Uint128>(excesses, least, divisor, amounts);
  if (least + highest > largest) refuse_large_amount();
  if (lowest != 0)
    throw Error(Fault::kInvalidBytes, "tally has a block that lacks its least amount");
  if (width_of(highest) != width) {
    throw Error(Fault::kInvalidBytes, "tally has a block of width %d, expected %d", width,
                width_of(highest));
  }
  if (excesses.has_stray_bits()) {
    throw Error(Fault::kInvalidBytes, "tally has bits set after a block's last amount");
  }
}

template <typename T>
Span<T> block_at(Span<T> amounts, size_t start) {
  return amounts.subspan(start).first(std::min(kAmountsPerBlock, amounts.size() - start));
}

}  // namespace

void pack_amount(Amount amount, ByteWriter& out) { write_varint(amount.millionths(), out); }

Amount unpack_amount(ByteReader& in) { return Amount::of_millionths(read_varint(in)); }

void pack_amounts(Span<const Amount> amounts, ByteWriter& out) {
  if (amounts.empty()) return;
  const Int128 divisor = common_divisor(amounts, 1);
  write_varint(divisor, out);
  for (size_t start = 0; start < amounts.size(); start += kAmountsPerBlock) {
    pack_block(block_at(amounts, start), divisor, out);
  }
}

Vector<Amount> unpack_amounts(ByteReader& in, size_t count) {
  if (count == 0) return {};
  const Int128 divisor = read_varint(in);
  if (divisor < 1) throw Error(Fault::kInvalidBytes, "tally has a divisor that is not positive");
  const Int128 largest = kLargest / divisor;
  Vector<Amount> amounts(count);
  for (size_t start = 0; start < count; start += kAmountsPerBlock) {
    unpack_block(in, divisor, largest, block_at<Amount>(amounts, start));
  }
  if (common_divisor(amounts, divisor) != divisor) {
    throw Error(Fault::kInvalidBytes, "tally's divisor is not the greatest that its amounts share");
  }
  return amounts;
}

}  // namespace hll_minhash
