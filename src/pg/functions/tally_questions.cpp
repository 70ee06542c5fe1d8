// The questions that are asked of tallies: who, how much, in what order, and whether arms differ.
#include "pg/server/server.h"

#include "core/tally/audience_total.h"
#include "core/tally/distribution.h"
#include "core/tally/experiment.h"
#include "core/tally/selection.h"
#include "core/tally/weighted_jaccard.h"
#include "pg/call/doubts.h"
#include "pg/call/operand_cache.h"
#include "pg/datum/rows.h"
#include "pg/datum/sketch_datum.h"
#include "pg/datum/tally_datum.h"

extern "C" {
#include "catalog/pg_type.h"
}

namespace hll_minhash::pg {
namespace {

// These two are for use outside in_core().

double limit_argument(FunctionCallInfo fcinfo, int argument, double if_null) {
  return PG_ARGISNULL(argument) ? if_null : PG_GETARG_FLOAT8(argument);
}

Elements doubles_in(ArrayType* array) {
  Datum* values = nullptr;
  bool* nulls = nullptr;
  int count = 0;
  deconstruct_array(array, FLOAT8OID, sizeof(float8), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE, &values,
                    &nulls, &count);
  return {FLOAT8OID, {values, static_cast<size_t>(count)}, nulls};
}

// The rest are for use inside in_core().

TallyOperand tally_argument(FunctionCallInfo fcinfo, int argument) {
  TallyOperand tally(tally_of_datum(PG_GETARG_DATUM(argument)));
  check_hashes(fcinfo, tally.members().uneven_hashes());
  return tally;
}

void check_for_match(FunctionCallInfo fcinfo, const Operand& audience, const char* audience_name,
                     const Operand& set, const char* set_name) {
  if (was_given(fcinfo, Notice::kGuess) || !misses_entirely(audience, set)) return;
  in_server([&] {
    if (!take_turn(fcinfo, Notice::kGuess)) return;
    ereport(NOTICE, (errmsg("no sampled member of %s is in the %s", audience_name, set_name),
                     errhint("If they should overlap, check that they were built from the same "
                             "type and hash: the text '42' does not match the number 42.")));
  });
}

// A tally, and the last two arguments of a function that is also declared without them.
struct TallyAmong {
  TallyOperand tally;
  const Operand* among = nullptr;
  Confidence confidence{0.95};

  TallyAmong(FunctionCallInfo fcinfo, int among_argument) : tally(tally_argument(fcinfo, 0)) {
    if (PG_NARGS() <= among_argument) return;
    confidence = Confidence(PG_GETARG_FLOAT8(among_argument + 1));
    among = &operand_argument(fcinfo, among_argument);
    check_for_match(fcinfo, *among, "the audience", tally.members(), "tally");
  }
};

Distribution distribution_of_arguments(FunctionCallInfo fcinfo) {
  const TallyAmong asked(fcinfo, 2);
  return {asked.tally, asked.among, asked.confidence};
}

void notice_if_index_is_guess(FunctionCallInfo fcinfo, const Bounded& index) {
  const std::optional<Interval> guess = as_guess(Measure::kJaccard, index);
  if (!guess) return;
  in_server([&] {
    if (!take_turn(fcinfo, Notice::kGuess)) return;
    ereport(NOTICE,
            (errmsg("weighted Jaccard index of %.2g is a guess: it may lie between %.2g and %.2g",
                    guess->estimate, guess->lower, guess->upper),
             errhint("Build the tallies with a larger k, or unite them with "
                     "hll_minhash_tally_precise_union_agg().")));
  });
}

void check_arms_are_apart(FunctionCallInfo fcinfo, const Operand& control, const Operand& variant) {
  if (was_given(fcinfo, Notice::kSharedMembers)) return;
  const std::optional<double> shared = shared_members(control, variant);
  if (!shared) return;
  in_server([&] {
    if (!take_turn(fcinfo, Notice::kSharedMembers)) return;
    const bool is_exact = control.is(Form::kExact) && variant.is(Form::kExact);
    ereport(NOTICE, (errmsg("control and variant share %s%.0f of their members",
                            is_exact ? "" : "about ", *shared),
                     errdetail("The bounds and the p-value assume that no member is in both arms."),
                     errhint("Compare control - variant with variant - control, or find out why "
                             "members saw both.")));
  });
}

// `active` holds those who did anything, and observe(arm) says what an arm's sampled members did.
template <typename Observe>
ArmComparison compare_arms(FunctionCallInfo fcinfo, const Operand& active, const char* name,
                           Observe observe) {
  const Confidence confidence(PG_GETARG_FLOAT8(3));
  const Operand control = read_operand(fcinfo, PG_GETARG_DATUM(1));
  const Operand variant = read_operand(fcinfo, PG_GETARG_DATUM(2));
  const ArmComparison result = welch_test(observe(control), observe(variant), confidence);
  check_arms_are_apart(fcinfo, control, variant);
  check_for_match(fcinfo, control, "the control", active, name);
  check_for_match(fcinfo, variant, "the variant", active, name);
  return result;
}

// For use outside in_core().
Datum comparison_row(FunctionCallInfo fcinfo, const ArmComparison& arms) {
  return row(fcinfo, {number(arms.control), number(arms.variant), number(arms.difference),
                      number(arms.lower), number(arms.upper), number(arms.p_value)});
}

}  // namespace

SQL_FUNCTION(hll_minhash_members) {
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  const double at_least = limit_argument(fcinfo, 1, -kNoLimit);
  const double at_most = limit_argument(fcinfo, 2, kNoLimit);
  return in_core([&] {
    const AmountRange range(at_least, at_most);
    if (range.is_unlimited()) return members_datum(PG_GETARG_DATUM(0));
    return sketch_datum(members_in_range(tally_argument(fcinfo, 0), range));
  });
}

SQL_FUNCTION(hll_minhash_followed_by) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  const double within = limit_argument(fcinfo, 2, kNoLimit);
  return in_core([&] {
    return sketch_datum(followed_by(tally_argument(fcinfo, 0), tally_argument(fcinfo, 1), within));
  });
}

SQL_FUNCTION(hll_minhash_amounts) {
  const AudienceTotal found = in_core([&] {
    const TallyAmong asked(fcinfo, 1);
    return total_in(asked.tally, asked.among, asked.confidence);
  });
  return row(fcinfo,
             {number(found.members), number(found.total.estimate), number(found.total.lower),
              number(found.total.upper), field(found.mean, &Interval::estimate),
              field(found.mean, &Interval::lower), field(found.mean, &Interval::upper)});
}

SQL_FUNCTION(hll_minhash_quantiles) {
  const Elements fractions = doubles_in(PG_GETARG_ARRAYTYPE_P(1));
  RowSet rows(fcinfo);
  in_core([&] {
    const Distribution amounts = distribution_of_arguments(fcinfo);
    for (size_t i = 0; i < fractions.values.size(); ++i) {
      const std::optional<Interval> quantile =
          fractions.nulls[i] ? std::nullopt : amounts.quantile(DatumGetFloat8(fractions.values[i]));
      in_server([&] {
        rows.add({{fractions.values[i], fractions.nulls[i]},
                  field(quantile, &Interval::estimate),
                  field(quantile, &Interval::lower),
                  field(quantile, &Interval::upper)});
      });
    }
  });
  return 0;
}

SQL_FUNCTION(hll_minhash_histogram) {
  const Elements given = doubles_in(PG_GETARG_ARRAYTYPE_P(1));
  if (given.has_null()) {
    ereport(ERROR,
            (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("edges must not contain nulls")));
  }
  RowSet rows(fcinfo);
  in_core([&] {
    Vector<double> edges{-kNoLimit};
    for (const Datum edge : given.values) edges.push_back(DatumGetFloat8(edge));
    edges.push_back(kNoLimit);
    check_edges(edges);

    const Distribution amounts = distribution_of_arguments(fcinfo);
    for (size_t bucket = 0; bucket + 1 < edges.size(); ++bucket) {
      const Interval members = amounts.members_between(edges[bucket], edges[bucket + 1]);
      in_server([&] {
        rows.add({column(Int32GetDatum(static_cast<int32>(bucket))), number(edges[bucket]),
                  number(edges[bucket + 1]), number(members.estimate), number(members.lower),
                  number(members.upper)});
      });
    }
  });
  return 0;
}

SQL_FUNCTION(hll_minhash_weighted_jaccard) {
  const std::optional<double> estimate = in_core([&]() -> std::optional<double> {
    const std::optional<Bounded> index =
        weighted_jaccard(tally_argument(fcinfo, 0), tally_argument(fcinfo, 1));
    if (!index) return std::nullopt;
    notice_if_index_is_guess(fcinfo, *index);
    return index->estimate;
  });
  return float8_or_null(fcinfo, estimate);
}

SQL_FUNCTION(hll_minhash_compare_means) {
  const ArmComparison means = in_core([&] {
    const TallyOperand tally = tally_argument(fcinfo, 0);
    return compare_arms(fcinfo, tally.members(), "tally",
                        [&](const Operand& arm) { return amounts_of_arm(tally, arm); });
  });
  return comparison_row(fcinfo, means);
}

SQL_FUNCTION(hll_minhash_compare_rates) {
  const ArmComparison rates = in_core([&] {
    const Operand& goal = operand_argument(fcinfo, 0);
    return compare_arms(fcinfo, goal, "goal",
                        [&](const Operand& arm) { return conversions_of_arm(goal, arm); });
  });
  return comparison_row(fcinfo, rates);
}

}  // namespace hll_minhash::pg
