// The core's inner loops at the default size, on every instruction set that this processor has.
#include "core/kernels/targets.h"

#include <benchmark/benchmark.h>
#include <hwy/targets.h>
#include <malloc.h>

#include <string>

#include "core/algebra/accumulator.h"
#include "core/estimate/count.h"
#include "core/format/format.h"
#include "core/kernels/key_kernels.h"
#include "core/report/overlap.h"

namespace hll_minhash {
namespace {

Sketch sketch_of_range(int64_t first, int64_t count) {
  Accumulator accumulator;
  for (int64_t value = first; value < first + count; ++value) accumulator.add(hash_integer(value));
  return accumulator.finish();
}

// Two sets of a million values that share a tenth.
struct Inputs {
  Sketch a = sketch_of_range(0, 1000000);
  Sketch b = sketch_of_range(900000, 1000000);
  Bytes stored = encode(a);
  Operand first{a};
  Operand second{b};
};

template <typename Job>
void add(const std::string& name, int64_t target, Job job) {
  const auto run = [target, job](benchmark::State& state) {
    hwy::SetSupportedTargetsForTest(target);
    for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(job());
  };
  benchmark::RegisterBenchmark((name + "/" + hwy::TargetName(target)).c_str(), run)
      ->Unit(benchmark::kMicrosecond);
}

void add_all(const Inputs& in, int64_t target) {
  add("unpack_and_count", target,
      [&] { return count(SketchView(in.stored, in.stored.size()).summary()); });
  add("histogram", target, [&] { return histogram_of(in.a.registers); });
  add("merge_registers", target, [&] { return fold_registers(in.a.registers, 14); });
  add("fold_registers", target, [&] { return fold_registers(in.a.registers, 11); });
  add("decode", target, [&] { return decode(in.stored); });
  add("encode", target, [&] { return encode(in.a); });
  add("sort", target, [&] {
    Vector<Key> keys(in.a.sample.keys.size());
    std::transform(in.a.sample.keys.begin(), in.a.sample.keys.end(), keys.begin(),
                   murmur::avalanche);
    kernels::sort(keys);
    return keys;
  });
  add("merge_samples", target, [&] { return keys_in_either(in.a.sample.keys, in.b.sample.keys); });
  add("count_common", target, [&] { return count_common(in.a.sample.keys, in.b.sample.keys); });
  add("intersect_samples", target,
      [&] { return keys_in_both(in.a.sample.keys, in.b.sample.keys); });
  add("estimate_pair", target, [&] { return estimate_pair(in.first, in.second); });
  add("build_from_100000", target, [] { return sketch_of_range(0, 100000); });
}

}  // namespace
}  // namespace hll_minhash

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);  // the server keeps its scratch memory too
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  const hll_minhash::Inputs inputs;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hll_minhash::add_all(inputs, target);
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
