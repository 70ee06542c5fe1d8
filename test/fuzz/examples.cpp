#include "examples.h"

#include <algorithm>
#include <cmath>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"

namespace hll_minhash::fuzz {
namespace {

Sketch sketch_of_range(int64_t first, int64_t count, Params params) {
  Accumulator accumulator(params);
  for (int64_t i = first; i < first + count; ++i) accumulator.add(hash_integer(i));
  return accumulator.finish();
}

Vector<Sketch> make_examples() {
  Vector<Sketch> sketches;
  for (const Params params :
       {Params(4, 0), Params(4, 16), Params(6, 20), Params(8, 0), Params(8, 150)}) {
    for (const int64_t count : {0, 1, 16, 40, 300, 20000}) {
      sketches.push_back(sketch_of_range(count / 4, count, params));
    }
    if (params.k() == 0) continue;
    const Operand whole(sketch_of_range(0, 1000, params));
    for (const int64_t removed : {5, 500, 1000}) {
      sketches.push_back(difference(whole, Operand(sketch_of_range(0, removed, params))));
    }
  }
  return sketches;
}

// Every magnitude is as likely as any other.
uint64_t any_number(Random& random) {
  const uint64_t shift = random() % 64;
  return random() >> shift;
}

// Leaves the numbers ascending, distinct and at most `most`.
void mutate_numbers(Vector<uint64_t>& numbers, uint64_t most, Random& random) {
  const uint64_t amount = any_number(random);
  switch (random() % 5) {
    case 0:
      numbers.resize(amount % (numbers.size() + 1));
      break;
    case 1:
      for (uint64_t& number : numbers) number >>= amount % 64;
      break;
    case 2:
      for (uint64_t& number : numbers) number += amount;
      break;
    case 3:
      for (uint64_t left = random() % 40; left > 0; --left) numbers.push_back(amount + left);
      break;
    default:
      numbers.push_back(most - std::min(most, amount));
  }
  for (uint64_t& number : numbers) number = std::min(number, most);
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

void mutate_registers(Registers& registers, int p, Random& random) {
  const size_t first = any_number(random) % registers.size();
  const size_t count = registers.size() - first - any_number(random) % (registers.size() - first);
  std::fill_n(&registers[first], count, random() % (max_rank(p) + 1));
  if (histogram_of(registers)[0] == registers.size()) registers[first] = 1;
}

void mutate_sample(Sketch& sketch, Random& random) {
  Sample& sample = sketch.sample;
  sample.threshold =
      sketch.form == Form::kDerived ? std::min(any_number(random), kMaxKey) : kMaxKey;
  mutate_numbers(sample.keys, sample.threshold, random);
  if (sample.keys.empty() && sketch.form == Form::kEstimated) sample.keys.push_back(0);
  keep_lowest(sample, sketch.params.k());
}

void mutate_count(DerivedCount& count, Random& random) {
  DerivedCount::Fields fields = count.fields();
  const double value =
      std::ldexp(static_cast<double>(any_number(random)), -static_cast<int>(random() % 20));
  const size_t first = random() % fields.size();
  std::fill_n(&fields[first], 1 + random() % (fields.size() - first), std::min(value, kMaxCount));
  std::sort(fields.begin(), fields.end());
  count = DerivedCount::from_fields(fields);
}

}  // namespace

const Vector<Sketch>& examples() {
  static const Vector<Sketch> sketches = make_examples();
  return sketches;
}

void mutate(Sketch& sketch, Random& random) {
  if (sketch.form == Form::kExact) {
    mutate_numbers(sketch.positions, UINT64_MAX, random);
    sketch = sketch_of(std::move(sketch.positions), sketch.params);
  } else if (random() % 2 == 0) {
    mutate_sample(sketch, random);
  } else if (sketch.form == Form::kEstimated) {
    mutate_registers(sketch.registers, sketch.params.p(), random);
  } else {
    mutate_count(sketch.derived, random);
  }
}

}  // namespace hll_minhash::fuzz
