// What must hold of every sketch that a parser accepts, however unlikely its contents.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <optional>

#include "core/algebra/similarity.h"
#include "core/sketch/sketch.h"

#define REQUIRE(condition) hll_minhash::fuzz::require(condition, #condition, __FILE__, __LINE__)

namespace hll_minhash::fuzz {

inline void require(bool holds, const char* condition, const char* file, int line) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: broken invariant: %s\n", file, line, condition);
  std::abort();
}

// Nothing if the parser refuses. An exception of any other type ends the run as a crash.
template <typename Parser, typename Input>
auto parse(Parser parser, const Input& input) -> std::optional<decltype(parser(input))> {
  try {
    return parser(input);
  } catch (const Error&) {
    return std::nullopt;
  }
}

// Runs an operation that may refuse its operands, such as one that needs a sample.
template <typename Operation>
void attempt(Operation operation) {
  try {
    operation();
  } catch (const Error&) {
    return;
  }
}

void check_ratio(std::optional<double> ratio);
void check_index(const Similarity& all);

// The sketch can be stored and read back, and has a count within its bounds. None of that
// may be refused.
void check_result(const Sketch& sketch);

// Runs every operation on one sketch, alone and with some of the examples.
void exercise(const Sketch& sketch);

// Runs every operation that takes several sketches.
void exercise_together(const Sketch& a, const Sketch& b, const Sketch& c);

}  // namespace hll_minhash::fuzz
