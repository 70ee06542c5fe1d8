// Usage: write_seeds DIRECTORY
// Writes the examples in each parser's format, to a directory under DIRECTORY for each fuzzer.
#include <filesystem>
#include <fstream>
#include <iostream>

#include "../core/theta_writer.h"
#include "core/algebra/labelled_unions.h"
#include "core/algebra/precise_union.h"
#include "core/algebra/state_format.h"
#include "core/format/format.h"
#include "core/format/hll/storage.h"
#include "core/tally/tally_format.h"
#include "core/tally/tally_state_format.h"
#include "examples.h"

namespace hll_minhash::fuzz {
namespace {

void write_seed(const std::filesystem::path& directory, const Bytes& bytes) {
  std::filesystem::create_directories(directory);
  std::ofstream file;
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.open(directory / std::to_string(hash_bytes(bytes)), std::ios::binary);
  file << std::string(bytes.begin(), bytes.end()) << std::flush;
}

Bytes precise_state_of(const Sketch& sketch) {
  PreciseUnion all(100);
  all.add(sketch);
  return all.encode();
}

// The state of hll_minhash_sets_agg for two labels. Those of derived sketches have a wanted list.
Bytes sets_state_of(const Sketch& sketch) {
  LabelledUnions::Wanted wanted;
  if (sketch.form == Form::kDerived) wanted = {"b", "a"};
  LabelledUnions sets(wanted, {Keeping::kAllocated, SIZE_MAX});
  sets.add("a", [&](Accumulator& united) { united.add(sketch); });
  sets.add("b", [](Accumulator& united) { united.add(hash_integer(1)); });
  return sets.encode();
}

void write_tally_seeds(const std::filesystem::path& directory, const Sketch& members) {
  Tally tally{TallyKind::kSum, members, {}, {}};
  for (const uint64_t number : tally.sampled()) {
    tally.amounts.push_back(Amount::of_units(static_cast<int64_t>(number % 50) - 9));
    tally.total += tally.amounts.back();
  }
  write_seed(directory, encode(tally));
  for (TallyAccumulator state : {TallyAccumulator(), TallyAccumulator(PreciseSize(100))}) {
    state.add(tally);
    write_seed(directory, encode_state(state));
  }
}

void write_seeds(const std::filesystem::path& root) {
  Accumulator all_derived;
  for (const Sketch& sketch : examples()) {
    write_seed(root / "sketch", encode(sketch));

    Accumulator state;
    state.add(sketch);
    write_seed(root / "state", encode_state(state));
    write_seed(root / "state", sets_state_of(sketch));
    write_seed(root / "state", precise_state_of(sketch));

    if (sketch.form == Form::kDerived) {
      all_derived.add(sketch);
      write_seed(root / "state", encode_state(all_derived));
    } else {
      write_tally_seeds(root / "tally", sketch);
      write_seed(root / "hll", to_hll(sketch, {sketch.params.p()}));
      write_seed(root / "hll", to_hll(sketch, {sketch.params.p(), 8, 0}));
    }
  }
  for (const theta::Encoding encoding : theta::kEncodings) {
    for (const int64_t values : {0, 1, 20, 1000}) {
      write_seed(root / "theta", written(theta::of_integers(0, values, 32), encoding));
    }
    write_seed(root / "theta", written(theta::of_integers(0, 1000, 0), encoding));
  }
}

}  // namespace
}  // namespace hll_minhash::fuzz

int main(int count, char** arguments) try {
  if (count != 2) throw std::invalid_argument("expected a directory");
  hll_minhash::fuzz::write_seeds(arguments[1]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "write_seeds: " << error.what() << '\n';
  return 1;
}
