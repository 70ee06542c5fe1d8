// Random sketches of every form and size, for the tests of laws.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cmath>

#include "core/format/format.h"
#include "estimate_fixtures.h"

namespace hll_minhash::fixtures {

template <typename Property>
void for_all(Property property, int cases = 150) {
  rc::detail::TestParams params;
  params.seed = 20130710;
  params.maxSuccess = cases;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), params);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

inline int64_t below(int64_t limit) {
  return *rc::gen::resize(100, rc::gen::inRange<int64_t>(0, limit));
}

template <typename T>
T one_of(std::initializer_list<T> choices) {
  return choices.begin()[below(static_cast<int64_t>(choices.size()))];
}

inline Params any_params(bool may_lack_sample) {
  return {one_of({4, 5, 8, 11}), may_lack_sample && below(3) == 0 ? 0 : one_of({16, 17, 64, 500})};
}

// Empty, exact or estimated, and apt to overlap another.
inline Sketch any_plain(bool may_lack_sample = false) {
  const int64_t size = below(one_of({2, 20, 600, 600, 8000, 8000}));
  return run_of(below(one_of({1, 20, 3000})), size, any_params(may_lack_sample), one_of({1, 1, 2}));
}

inline Sketch any_sketch(int depth = 2) {  // NOLINT(misc-no-recursion): `depth` ends it
  if (depth == 0 || below(2) == 0) return any_plain();
  const Sketch a = any_sketch(depth - 1);
  const Sketch b = any_sketch(depth - 1);
  const int64_t operation = below(3);
  if (operation == 0) return in_all({a, b});
  return operation == 1 ? minus(a, b) : in_any({a, b});
}

inline Sketch any_derived() {
  const Sketch whole = run_of(below(3000), 600 + below(3000), any_params(false));
  return minus(whole, run_of(below(3000), 1 + below(3000), any_params(false)));
}

// With some repeats.
inline std::vector<Sketch> several(int64_t most, Sketch (*make)()) {
  std::vector<Sketch> sketches{make()};
  for (int64_t more = below(most); more > 0; --more) {
    sketches.push_back(below(5) == 0 ? sketches.front() : make());
  }
  return sketches;
}

inline std::vector<Sketch> any_operands() {
  return several(6, [] { return any_sketch(); });
}

// Passes the validator, but its registers, keys and count need not fit any set, or each other.
inline Sketch any_absurd() {
  Sketch sketch = below(2) == 0 ? any_derived() : run_of(0, 600, any_params(true));
  const int top = max_rank(sketch.params.p());
  const int lowest = one_of({0, 0, 20, top - 1, top});
  const int spread = one_of({1, 2, 64});
  Hash noise = below(4);
  for (uint8_t& rank : sketch.registers) {
    noise = hash_integer(static_cast<int64_t>(noise + 1));
    rank = static_cast<uint8_t>(std::min<Hash>(top, lowest + noise % spread));
  }
  if (sketch.form == Form::kEstimated) {
    sketch.registers[0] = std::max<uint8_t>(sketch.registers[0], 1);
  } else {
    DerivedCount::Fields fields{};
    for (double& field : fields) field = one_of({0.0, 1e-300, 0.4, 1.0, 1e9, kMaxCount});
    std::sort(fields.begin(), fields.end());
    sketch.derived = DerivedCount::from_fields(fields);
  }

  const uint32_t k = sketch.params.k();
  if (k != 0 && below(3) != 0) {
    const uint32_t keys = one_of({sketch.form == Form::kDerived ? 0U : 1U, 2U, 3U, k});
    const Key first = one_of({Key{0}, Key{1} << 41, kMaxKey - k + 1});
    sketch.sample = {sketch.form == Form::kDerived ? first + std::max(keys, 1U) - 1 : kMaxKey, {}};
    for (Key key = first; key < first + keys; ++key) sketch.sample.keys.push_back(key);
    keep_lowest(sketch.sample, k);
  }
  return decode(encode(sketch));
}

inline std::vector<Sketch> shuffled(std::vector<Sketch> sketches) {
  for (size_t i = 1; i < sketches.size(); ++i) {
    std::swap(sketches[i], sketches[below(static_cast<int64_t>(i) + 1)]);
  }
  return sketches;
}

inline bool is_sound(const Interval& interval, double most = kMaxCount) {
  return !std::signbit(interval.lower) && interval.lower <= interval.estimate &&
         interval.estimate <= interval.upper && interval.upper <= most;
}

}  // namespace hll_minhash::fixtures
