#include "pg/call/doubts.h"

namespace hll_minhash::pg {
namespace {

struct Wording {
  const char* name;
  const char* function;  // the one that returns the bounds
};

Wording wording_of(Measure measure) {
  if (!is_ratio(measure)) return {"count", "hll_minhash_bounds"};
  if (measure == Measure::kJaccard) return {"Jaccard index", "hll_minhash_overlap"};
  return {"containment", "hll_minhash_containment_bounds"};
}

const char* consequence_of(Trusted trusted) {
  switch (trusted) {
    case Trusted::kSample:
      return "its registers are ignored";
    case Trusted::kRegisters:
      return "its sample is ignored";
    case Trusted::kEither:
      return "its sample and registers disagree";
    case Trusted::kNeither:
      break;
  }
  return "its count is rough and its overlaps are unknown";
}

}  // namespace

void notice_if_guess(FunctionCallInfo fcinfo, Measure measure, const Bounded& value) {
  const std::optional<Interval> guess = as_guess(measure, value);
  if (!guess) return;

  // One key in common would lift an overlap's lower bound from 0.
  const bool nothing_matched = measure != Measure::kDifference && guess->lower == 0;
  const char* advice = nothing_matched
                           ? "If the sets should overlap, check that they were built from the same "
                             "type and hash: the text '42' does not match the number 42. Otherwise "
                             "report"
                           : "Report";
  in_server([&] {
    if (!take_turn(fcinfo, Notice::kGuess)) return;
    const Wording wording = wording_of(measure);
    const int digits = is_ratio(measure) ? 2 : 15;
    ereport(NOTICE, (errmsg("%s of %.*g is a guess: its 95%% bounds are %.*g to %.*g", wording.name,
                            digits, guess->estimate, digits, guess->lower, digits, guess->upper),
                     errhint("%s the bounds from %s(), or build the larger sets with a larger k. "
                             "Other guesses in this statement get no notice.",
                             advice, wording.function)));
  });
}

void check_hashes(FunctionCallInfo fcinfo, const std::optional<UnevenHashes>& uneven) {
  if (!uneven || was_given(fcinfo, Notice::kUnevenHashes)) return;
  in_server([&] {
    if (!take_turn(fcinfo, Notice::kUnevenHashes)) return;
    ereport(
        WARNING,
        (errmsg("sketch was not built from uniform 64-bit hashes, so %s",
                consequence_of(uneven->trusted)),
         uneven->by_sample > 0
             ? errdetail("Its sample counts %.0f values, and its registers %.0f.",
                         uneven->by_sample, uneven->by_registers)
             : errdetail("Some of its registers got far more values than others."),
         errhint("If the values were chosen by their hash, choose them with another seed, as in "
                 "hll_minhash_hash(value, 12345). If they were hashed elsewhere, build the "
                 "sketch from the values themselves.")));
  });
}

double checked_count(FunctionCallInfo fcinfo, const SketchSummary& summary) {
  const SetSize size(summary);
  check_hashes(fcinfo, size.uneven_hashes());
  check_for_guess(fcinfo, Measure::kCount, [&] { return count_if_doubtful(size); });
  return std::round(size.estimate());
}

double checked_intersection(FunctionCallInfo fcinfo, const Comparison& pair) {
  check_for_guess(fcinfo, Measure::kCount, [&] { return intersection_if_doubtful(pair); });
  return std::round(pair.intersection());
}

double checked_difference(FunctionCallInfo fcinfo, const Comparison& pair, const Operand& kept) {
  check_for_guess(fcinfo, Measure::kDifference, [&] { return difference_if_doubtful(pair, kept); });
  return std::round(pair.difference_of(kept));
}

std::optional<double> checked_jaccard(FunctionCallInfo fcinfo, const Comparison& pair) {
  check_for_guess(fcinfo, Measure::kJaccard, [&] { return jaccard_if_doubtful(pair); });
  return pair.jaccard();
}

std::optional<double> checked_containment(FunctionCallInfo fcinfo, const Comparison& pair,
                                          const Operand& part) {
  check_for_guess(fcinfo, Measure::kContainment,
                  [&] { return containment_if_doubtful(pair, part); });
  return pair.containment_of(part);
}

}  // namespace hll_minhash::pg
