#include "invariants.h"

#include <cmath>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"
#include "core/algebra/intersection.h"
#include "core/algebra/similarity.h"
#include "core/estimate/count.h"
#include "core/format/format.h"
#include "core/format/hll/storage.h"
#include "core/report/evaluate.h"
#include "core/report/frequency.h"
#include "core/report/funnel.h"
#include "core/report/methods.h"
#include "core/report/overlap.h"
#include "core/report/reach.h"
#include "core/report/venn.h"
#include "examples.h"

namespace hll_minhash::fuzz {
namespace {

// A few bytes can ask for a million registers. Working on them would leave no time to search.
constexpr int kLargestExercisedP = 10;

// Decides what to try with a sketch, so that a run can be repeated from its input alone.
Hash fingerprint_of(const Sketch& sketch) { return hash_bytes(encode(sketch)); }

int64_t pick(Hash choice, unsigned options) { return static_cast<int64_t>(choice % options); }

Confidence confidence_for(const Sketch& sketch) {
  constexpr std::array<double, 6> kLevels{1e-300, 0.5, 0.95, 0.99, 0.9999, 1 - 0x1p-53};
  return Confidence(kLevels[(fingerprint_of(sketch) >> 48) % kLevels.size()]);
}

void check_order(const Interval& interval) {
  REQUIRE(std::isfinite(interval.lower) && std::isfinite(interval.upper));
  REQUIRE(interval.lower <= interval.estimate && interval.estimate <= interval.upper);
}

double count_of(const Sketch& sketch) { return count(summary_of(sketch)); }

// An intersection can count a little more than a derived operand, whose own count is no better.
bool limits_intersection(const Sketch& sketch) { return sketch.form != Form::kDerived; }

Sketch united(const Sketch& a, const Sketch& b) {
  Accumulator accumulator;
  accumulator.add(a);
  accumulator.add(b);
  return accumulator.finish();
}

void exercise_union(const Sketch& a, const Sketch& b) {
  const Sketch either = united(a, b);
  check_result(either);
  REQUIRE(either.is_empty() || compare(either, united(b, a)) == 0);
}

void exercise_overlap(const Operand& a, const Operand& b) {
  const Confidence confidence = confidence_for(a.sketch());
  const Overlap both = overlap(a, b, confidence);
  check_order(both.intersection);
  REQUIRE(both.intersection.lower >= 0);
  REQUIRE(!limits_intersection(a.sketch()) || both.intersection.estimate <= both.size_a);
  REQUIRE(!limits_intersection(b.sketch()) || both.intersection.estimate <= both.size_b);
  REQUIRE(std::isfinite(both.size_union));
  if (both.jaccard) {
    check_order(*both.jaccard);
    REQUIRE(both.jaccard->lower >= 0 && both.jaccard->upper <= 1);
  }
  check_ratio(both.a_in_b);
  check_ratio(both.b_in_a);
  REQUIRE(estimate_pair(b, a).intersection == both.intersection.estimate);
  for (const MethodEstimate& method : intersection_methods(a, b, confidence)) {
    if (method.interval) check_order(*method.interval);
  }
}

void exercise_difference(const Operand& a, const Operand& b) {
  const Sketch rest = difference(a, b);
  check_result(rest);
  REQUIRE(count_of(rest) <= count(a.summary()));
}

// Each operand goes through a state of its own, as in a parallel aggregate.
template <typename State>
State merged(std::initializer_list<const Sketch*> operands) {
  State all;
  for (const Sketch* operand : operands) {
    State one;
    one.add(*operand);
    all.merge(std::move(one));
  }
  return State::from_parts(all.parts());
}

void exercise_intersection(std::initializer_list<const Sketch*> operands) {
  const auto intersection = merged<Intersection>(operands);
  const double size = std::round(intersection.size().estimate);
  for (const Sketch* operand : operands) {
    REQUIRE(!limits_intersection(*operand) || size <= count_of(*operand));
  }
  const Sketch common = intersection.sketch();
  check_result(common);
  REQUIRE(count_of(common) == size);
}

void exercise_reports(const Operands& operands) {
  const Confidence confidence = confidence_for(operands.front().sketch());
  for (const VennRow& row : venn(operands, confidence)) check_order(row.size);
  for (const FrequencyRow& row : frequency(operands, confidence)) check_order(row.exactly);
  for (const ReachRow& row : reach_curve(operands, confidence)) check_order(row.reach);
  for (const FunnelRow& row : funnel(operands, confidence)) check_order(row.size);
  check_result(at_least(2, operands));

  // 0 & !1 | 1 & !2 | ... and round to 0 again.
  using Kind = Formula::Kind;
  const auto sets = static_cast<uint32_t>(operands.size());
  Vector<Formula::Token> tokens(sets - 1, {Kind::kOr});
  for (uint32_t set = 0; set < sets; ++set) {
    tokens.insert(tokens.end(),
                  {{Kind::kAnd}, {Kind::kSet, set}, {Kind::kNot}, {Kind::kSet, (set + 1) % sets}});
  }
  check_result(evaluate(Formula(tokens), operands));
}

// Importing an export may lose the ranks above a narrow regwidth, but a second trip loses nothing.
void exercise_export(const Sketch& sketch, Hash choice) {
  const HllSettings settings{4 + pick(choice, 7), 1 + pick(choice >> 8, 8),
                             pick(choice >> 16, 4) - 1, pick(choice >> 24, 2)};
  const Bytes exported = to_hll(sketch, settings);
  const std::optional<Sketch> imported = parse(from_hll, exported);
  REQUIRE(imported.has_value());
  check_result(*imported);
  if (imported->form == Form::kEstimated) REQUIRE(to_hll(*imported, settings) == exported);
}

}  // namespace

void check_ratio(std::optional<double> ratio) { REQUIRE(!ratio || (*ratio >= 0 && *ratio <= 1)); }

void check_index(const Similarity& all) {
  if (const std::optional<Bounded> index = all.jaccard()) check_ratio(index->estimate);
}

void check_result(const Sketch& sketch) try {
  REQUIRE(compare(decode(encode(sketch)), sketch) == 0);
  const Interval bounds = count_bounds(summary_of(sketch), confidence_for(sketch));
  check_order(bounds);
  REQUIRE(bounds.lower >= 0 && bounds.estimate == count_of(sketch));
} catch (const Error& error) {
  require(false, error.what(), __FILE__, __LINE__);
}

void exercise(const Sketch& sketch) {
  check_result(sketch);
  const Params params = sketch.params;
  const Sketch small = fold(sketch, Params(std::min(params.p(), kLargestExercisedP), params.k()));
  const Hash choice = fingerprint_of(small);

  const Params smaller(4 + pick(choice, 4), pick(choice, 3) * Params::kMinK);
  attempt([&] { check_result(fold(small, smaller)); });
  attempt([&] { exercise_export(small, choice); });
  attempt([&] {
    const Sketch grown = with_hash(small, choice);
    check_result(grown);
    REQUIRE(!absorbs(small, choice) || compare(grown, small) == 0);
  });

  const auto example = [](Hash number) { return examples()[number % examples().size()]; };
  exercise_together(small, choice % 8 == 0 ? small : example(choice >> 32), example(choice >> 40));
}

void exercise_together(const Sketch& a, const Sketch& b, const Sketch& c) {
  const Operand first(a);
  const Operand second(b);
  attempt([&] { exercise_union(a, b); });
  attempt([&] { exercise_overlap(first, second); });
  attempt([&] { exercise_difference(first, second); });
  attempt([&] { exercise_difference(second, first); });
  attempt([&] { exercise_intersection({&a, &b}); });
  attempt([&] { exercise_intersection({&a, &b, &c}); });
  attempt([&] { exercise_reports({first, second, Operand(c)}); });
  attempt([&] { check_index(merged<Similarity>({&a, &b, &c})); });
}

}  // namespace hll_minhash::fuzz
