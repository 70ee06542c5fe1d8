// Tells the user when a number cannot be taken at face value. For use inside in_core().
#pragma once

#include "pg/server/server.h"

#include "core/estimate/guess.h"
#include "pg/call/notices.h"

namespace hll_minhash::pg {

// Gives the notice if the bounds are so far apart that the number is a guess.
void notice_if_guess(FunctionCallInfo fcinfo, Measure measure, const Bounded& value);

// For a function that returns a bare number. find_bounds() gives the number's bounds, or nothing
// where they are sure to be narrow. It is not called once the notice has been given.
template <typename FindBounds>
void check_for_guess(FunctionCallInfo fcinfo, Measure measure, FindBounds find_bounds) {
  if (was_given(fcinfo, Notice::kGuess)) return;
  if (const std::optional<Bounded> value = find_bounds()) notice_if_guess(fcinfo, measure, *value);
}

// Warns that a sketch's sample and registers disagree, if they do.
void check_hashes(FunctionCallInfo fcinfo, const std::optional<UnevenHashes>& uneven);

// The count of a sketch as a bare number, with both checks.
double checked_count(FunctionCallInfo fcinfo, const SketchSummary& summary);

// What a comparison says as a bare number, with the check for a guess.
double checked_intersection(FunctionCallInfo fcinfo, const Comparison& pair);
double checked_difference(FunctionCallInfo fcinfo, const Comparison& pair, const Operand& kept);
std::optional<double> checked_jaccard(FunctionCallInfo fcinfo, const Comparison& pair);
std::optional<double> checked_containment(FunctionCallInfo fcinfo, const Comparison& pair,
                                          const Operand& part);

}  // namespace hll_minhash::pg
