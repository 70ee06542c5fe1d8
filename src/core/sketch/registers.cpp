#include "core/sketch/registers.h"

#include <numeric>

#include "core/kernels/register_kernels.h"

namespace hll_minhash {

// The index bits that a fold drops become the low bits of the rest of the hash. Where they are all
// zero they lengthen the rank; elsewhere they alone decide it.
void merge_registers(Span<uint8_t> target, ByteSpan source) {
  if (source.size() == target.size()) {
    kernels::raise_to(target.data(), source);
    return;
  }
  const size_t slices = source.size() / target.size();
  for (size_t dropped = 0; dropped < slices; ++dropped) {
    const int lifted = dropped == 0 ? __builtin_ctzll(slices) : __builtin_ctzll(dropped) + 1;
    kernels::raise_where_set(target.data(),
                             source.subspan(dropped * target.size()).first(target.size()),
                             static_cast<uint8_t>(lifted), dropped == 0);
  }
}

Registers fold_registers(ByteSpan registers, int p) {
  Registers folded = zero_registers(p);
  merge_registers(folded, registers);
  return folded;
}

// Values are counted several at a time by vectors, upwards from the lowest. The last few registers
// are picked out one by one.
Histogram histogram_of(ByteSpan registers) {
  constexpr int kStep = kernels::kValuesPerCount;
  constexpr int kLastStart = std::tuple_size_v<Histogram> - kStep;
  Histogram histogram{};
  int value = kernels::range_of(registers).lowest;
  size_t left = registers.size();
  while (left > registers.size() / 1024 && value <= kLastStart) {
    uint32_t* counts = &histogram[value];
    kernels::count_values(registers, static_cast<uint8_t>(value), counts);
    left -= std::accumulate(counts, counts + kStep, size_t{0});
    value += kStep;
  }
  if (left > 0) {
    for_each_at_least(registers, value, [&](size_t index) { ++histogram[registers[index]]; });
  }
  return histogram;
}

}  // namespace hll_minhash
