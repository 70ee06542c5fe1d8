#include <algorithm>

#include "core/format/hll/layout.h"
#include "core/format/hll/storage.h"

namespace hll_minhash {
namespace {

void check_range(const char* name, int64_t value, int least, int most) {
  if (value >= least && value <= most) return;
  throw Error(Fault::kInvalidParameter, "%s must be between %d and %d, not %lld", name, least, most,
              static_cast<long long>(value));
}

int cutoff_of(int64_t expthresh) {
  constexpr int64_t kLargest = int64_t{1} << (hll::kMaxCutoff - 1);
  if (expthresh == -1) return hll::kAutomaticCutoff;
  if (expthresh == 0) return 0;
  if (expthresh < 0 || expthresh > kLargest || (expthresh & (expthresh - 1)) != 0) {
    throw Error(Fault::kInvalidParameter,
                "expthresh must be -1, 0 or a power of 2 up to %lld, not %lld",
                static_cast<long long>(kLargest), static_cast<long long>(expthresh));
  }
  return __builtin_ctzll(expthresh) + 1;
}

// Writes the header, then fields from the top bit down. The last byte is always padded with zeros.
class FieldWriter {
 public:
  FieldWriter(hll::Type type, const HllSettings& settings) {
    write(hll::kVersion, 4);
    write(static_cast<uint64_t>(type), 4);
    write(settings.regwidth - 1, 3);
    write(settings.log2m, 5);
    write(settings.sparseon, 2);
    write(cutoff_of(settings.expthresh), 6);
  }

  void write(uint64_t value, int64_t width) {
    while (width > 0) {
      if (free_ == 0) {
        bytes_.push_back(0);
        free_ = 8;
      }
      const int64_t taken = std::min(width, free_);
      width -= taken;
      free_ -= taken;
      bytes_.back() |= static_cast<uint8_t>(((value >> width) & ((1U << taken) - 1)) << free_);
    }
  }

  Bytes finish() && { return std::move(bytes_); }

 private:
  Bytes bytes_;
  int64_t free_ = 0;  // unwritten bits in the last byte
};

int64_t full_bits(const HllSettings& settings) { return settings.regwidth << settings.log2m; }

// The most hashes to write whole. Whatever the settings say, postgresql-hll reads no more than fit
// in 128 KB beside their count.
size_t explicit_limit(const HllSettings& settings) {
  constexpr int64_t kMostRead = 16383;
  return std::min(settings.expthresh == -1 ? full_bits(settings) / 64 : settings.expthresh,
                  kMostRead);
}

Registers registers_of(const Sketch& sketch, int log2m) {
  if (sketch.form == Form::kEstimated) {
    if (log2m > sketch.params.p()) {
      throw Error(Fault::kInvalidParameter,
                  "cannot export an estimated sketch with p = %d at log2m = %d", sketch.params.p(),
                  log2m)
          .with_hint("Registers can be merged but not split. Pass a log2m of at most %d.",
                     sketch.params.p());
    }
    return fold_registers(sketch.registers, log2m);
  }
  Registers registers(size_t{1} << log2m, 0);
  for (const Position position : sketch.positions) {
    // postgresql-hll ignores a hash that has no bit set above its index.
    const Hash hash = hash_at(position);
    if (hash >> log2m != 0) update_register(registers.data(), log2m, hash);
  }
  return registers;
}

void narrow(Registers& registers, const HllSettings& settings) {
  const auto ceiling = static_cast<uint8_t>(hll::ceiling_of(static_cast<int>(settings.regwidth)));
  for (uint8_t& rank : registers) rank = std::min(rank, ceiling);
  const double share =
      static_cast<double>(std::count(registers.begin(), registers.end(), ceiling)) /
      static_cast<double>(registers.size());
  if (hll::is_saturated(share, static_cast<int>(settings.log2m))) {
    throw Error(Fault::kInvalidParameter,
                "sketch is too large for regwidth %d: %.0f%% of the registers would be at their "
                "maximum",
                static_cast<int>(settings.regwidth), 100 * share)
        .with_hint("The hll's count would be too low. Pass a larger regwidth.");
  }
}

// SPARSE where it is smaller, as in postgresql-hll. But that would take padding as long as an entry
// for one more entry, and clear register 0.
bool suits_sparse(const Registers& registers, const HllSettings& settings) {
  const auto in_use =
      std::count_if(registers.begin(), registers.end(), [](uint8_t rank) { return rank != 0; });
  const int64_t entry_bits = settings.log2m + settings.regwidth;
  const int64_t bits = in_use * entry_bits;
  const int64_t padding = (8 - bits % 8) % 8;
  return settings.sparseon == 1 && bits < full_bits(settings) && padding < entry_bits;
}

Bytes write_registers(const Registers& registers, const HllSettings& settings) {
  const bool sparse = suits_sparse(registers, settings);
  FieldWriter writer(sparse ? hll::Type::kSparse : hll::Type::kFull, settings);
  for (size_t index = 0; index < registers.size(); ++index) {
    if (sparse && registers[index] == 0) continue;
    if (sparse) writer.write(index, settings.log2m);
    writer.write(registers[index], settings.regwidth);
  }
  return std::move(writer).finish();
}

}  // namespace

Bytes to_hll(const Sketch& sketch, const HllSettings& settings) {
  check_range("log2m", settings.log2m, Params::kMinP, Params::kMaxP);
  check_range("regwidth", settings.regwidth, 1, 8);
  check_range("sparseon", settings.sparseon, 0, 1);
  if (sketch.form == Form::kDerived) {
    throw Error(Fault::kUnsupported, "cannot export a derived sketch, which has no registers")
        .with_hint("An hll cannot hold an intersection or a difference. Export the operands.");
  }
  if (sketch.is_empty()) return FieldWriter(hll::Type::kEmpty, settings).finish();

  if (sketch.form == Form::kExact && sketch.positions.size() <= explicit_limit(settings)) {
    FieldWriter writer(hll::Type::kExplicit, settings);
    for (const Position position : sketch.positions) writer.write(hash_at(position), 64);
    return std::move(writer).finish();
  }

  Registers registers = registers_of(sketch, static_cast<int>(settings.log2m));
  narrow(registers, settings);
  return write_registers(registers, settings);
}

}  // namespace hll_minhash
