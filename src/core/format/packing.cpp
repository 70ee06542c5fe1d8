#include "core/format/packing.h"

#include <cstring>

#include "core/kernels/key_kernels.h"
#include "core/kernels/register_kernels.h"

namespace hll_minhash {
namespace {

// Keys are counted from one below 0, so that the first gap is the first key.
constexpr Key kBeforeFirstKey = UINT64_MAX;

// The fewest bytes that hold a number, and at least one.
size_t width_of(uint64_t number) { return (71 - __builtin_clzll(number | 1)) / 8; }

void pack_block(KeySpan keys, Key previous, ByteWriter& out) {
  const size_t width = width_of(kernels::gap_bits(keys, previous));
  out.write(static_cast<uint8_t>(width));
  kernels::write_gaps(keys, previous, width, out.extend(keys.size() * width).data());
}

void check_rank(int rank, int p) {
  if (rank > max_rank(p)) {
    throw Error(Fault::kInvalidBytes, "sketch has a register of %d, expected at most %d", rank,
                max_rank(p));
  }
}

}  // namespace

void pack_hashes(Span<const Position> positions, ByteWriter& out) {
  kernels::write_flipped(positions, out.extend(positions.size() * sizeof(Hash)).data());
}

Vector<Position> unpack_hashes(ByteSpan packed) {
  Vector<Position> positions(packed.size() / sizeof(Hash));
  if (kernels::read_flipped(packed.data(), positions)) return positions;
  const auto at = [&](size_t i) {
    return position_of(load_little(&packed[i * sizeof(Hash)], sizeof(Hash)));
  };
  size_t i = 1;
  while (at(i) > at(i - 1)) ++i;
  throw Error(Fault::kInvalidBytes, "sketch is unsorted: hash %zu is not above hash %zu", i + 1, i);
}

void pack_registers(ByteSpan registers, ByteWriter& out) {
  const uint8_t base = kernels::range_of(registers).lowest;
  out.write(base);
  kernels::pack_nibbles(registers.data(), base, out.extend(registers.size() / 2));
  for_each_at_least(registers, base + kernels::kTopNibble,
                    [&](size_t index) { out.write(registers[index]); });
}

Registers unpack_registers(ByteSpan packed, int p) {
  ByteReader in(packed, "register section of sketch");
  const auto base = in.read<uint8_t>();
  check_rank(base, p);
  Registers registers(size_t{1} << p);
  kernels::unpack_nibbles(in.take(registers.size() / 2), base, registers.data());

  const int least_outlier = base + kernels::kTopNibble;
  for_each_at_least(registers, least_outlier, [&](size_t index) {
    registers[index] = in.read<uint8_t>();
    if (registers[index] < least_outlier) {
      throw Error(Fault::kInvalidBytes,
                  "sketch has an outlying register of %d, expected %d or more", registers[index],
                  least_outlier);
    }
    check_rank(registers[index], p);
  });
  in.expect_end();

  // None of these checks usually reads more than a few registers.
  if (least_outlier > max_rank(p)) check_rank(kernels::range_of(registers).highest, p);
  if (std::memchr(registers.data(), base, registers.size()) == nullptr) {
    throw Error(Fault::kInvalidBytes, "sketch's lowest register is %d, expected %d",
                kernels::range_of(registers).lowest, base);
  }
  if (kernels::find_at_least(registers, 1) == registers.size()) {
    throw Error(Fault::kInvalidBytes, "estimated sketch has no register set");
  }
  return registers;
}

void pack_keys(KeySpan keys, ByteWriter& out) {
  for (size_t start = 0; start < keys.size(); start += kKeysPerBlock) {
    pack_block(keys.subspan(start).first(std::min(kKeysPerBlock, keys.size() - start)),
               start == 0 ? kBeforeFirstKey : keys[start - 1], out);
  }
}

size_t unpack_keys(ByteSpan packed, size_t count, Key ceiling, Vector<Key>& keys) {
  keys.reserve(std::min(count, packed.size() / 3));  // few gaps are narrower
  size_t done = 0;
  size_t offset = 0;
  Key previous = kBeforeFirstKey;
  while (done < count && offset < packed.size() && (done == 0 || previous < ceiling)) {
    const size_t width = packed[offset];
    if (width < 1 || width > kWidestGap) {
      throw Error(Fault::kInvalidBytes, "sketch has sample gaps of %zu bytes, expected 1 to %zu",
                  width, kWidestGap);
    }
    const size_t size = std::min(kKeysPerBlock, count - done);
    if (1 + size * width > packed.size() - offset) break;

    keys.resize(done + size);
    const Span<Key> block(&keys[done], size);
    const size_t needed = width_of(kernels::sum_gaps(&packed[offset + 1], width, previous, block));
    if (needed != width) {
      throw Error(Fault::kInvalidBytes, "sketch has sample gaps of %zu bytes, expected %zu", width,
                  needed);
    }
    previous = block.back();
    done += size;
    offset += 1 + size * width;
  }
  return offset;
}

Key first_key(ByteSpan packed) {
  if (packed.empty()) return 0;
  const size_t width = std::min({size_t{packed[0]}, kWidestGap, packed.size() - 1});
  return load_little(packed.data() + 1, width);
}

}  // namespace hll_minhash
