// Rows into tallies: hll_minhash_tally_agg, hll_minhash_tally_min_agg and
// hll_minhash_tally_max_agg.
#include "pg/server/server.h"

#include "core/algebra/common_params.h"
#include "core/algebra/sliding_sketch.h"
#include "pg/call/first_values.h"
#include "pg/datum/arguments.h"
#include "pg/datum/moving_state.h"
#include "pg/datum/tally_datum.h"
#include "pg/value/amount.h"
#include "pg/value/hash.h"
#include "pg/value/rule.h"

namespace hll_minhash::pg {
namespace {

using SlidingTally = SlidingRows<TallyAccumulator, TallyRow>;

// The state comes first. The amount, and then p and k, may be left out.
constexpr int kValue = 1;
constexpr int kAmount = 2;
constexpr int kP = 3;

// An hll_minhash_hashval and a numeric need no type to be looked up, which Citus's workers cannot
// do.
enum class Types { kAny, kHashed };

bool has_null(FunctionCallInfo fcinfo) {
  return PG_ARGISNULL(kValue) || (PG_NARGS() > kAmount && PG_ARGISNULL(kAmount));
}

// The commonest ids are hashed in line, which saves a tenth of a row's time.
template <Types kTypes>
Hash hash_of_row(FunctionCallInfo fcinfo) {
  if (kTypes == Types::kHashed) return static_cast<Hash>(PG_GETARG_INT64(kValue));
  const auto rule = reinterpret_cast<Rule>(call_site(fcinfo).value_type);
  if (rule == rules::of_bigint) return hash_integer(PG_GETARG_INT64(kValue));
  if (rule == rules::of_integer) return hash_integer(PG_GETARG_INT32(kValue));
  const Hash hash = hash_argument(fcinfo, kValue);
  check_first_values(fcinfo, kValue, hash);
  return hash;
}

template <Types kTypes>
Amount amount_of_row(FunctionCallInfo fcinfo) {
  if (PG_NARGS() <= kAmount) return Amount::of_units(1);
  const AmountRule rule = kTypes == Types::kAny ? amount_rule(fcinfo, kAmount) : amount_of_numeric;
  return rule(PG_GETARG_DATUM(kAmount));
}

// Nothing if the value or the amount is NULL. A type that will not do is refused even then.
template <Types kTypes>
std::optional<TallyRow> row_argument(FunctionCallInfo fcinfo) {
  if (!has_null(fcinfo))
    return TallyRow{hash_of_row<kTypes>(fcinfo), amount_of_row<kTypes>(fcinfo)};
  if (kTypes == Types::kAny) {
    check_argument(fcinfo, kValue);
    if (PG_NARGS() > kAmount) amount_rule(fcinfo, kAmount);
  }
  return std::nullopt;
}

// The first row of a group, a state that is full, and every error.
template <Types kTypes>
pg_noinline Datum add_row_slowly(FunctionCallInfo fcinfo, TallyKind kind) {
  check_aggregate_call(fcinfo);
  const std::optional<TallyRow> row = row_argument<kTypes>(fcinfo);
  const Params params = params_or_defaults(fcinfo, kP);
  return in_core([&] {
    TallyAccumulator state =
        PG_ARGISNULL(0) ? TallyAccumulator(params, kind) : borrow_tally_state(PG_GETARG_DATUM(0));
    if (PG_NARGS() > kP) check_same_params(state.params(), params);
    if (row) state.add(kind, *row);
    return next_state(std::move(state));
  });
}

// A group's first row has checked the types, so a later one with a NULL has nothing to do.
template <Types kTypes, TallyKind kKind>
[[gnu::flatten]] Datum add_row(FunctionCallInfo fcinfo) {
  if (likely(is_aggregate_call(fcinfo) && !PG_ARGISNULL(0))) {
    auto* block = reinterpret_cast<TallyBlock*>(PG_GETARG_POINTER(0));
    if (likely(VARATT_IS_4B_U(block) && block->layout == TallyBlock::kLayout &&
               keeps_params(fcinfo, kP, block->params))) {
      if (has_null(fcinfo)) return PG_GETARG_DATUM(0);
      const Hash hash = hash_of_row<kTypes>(fcinfo);
      if (block->try_add(kKind, hash, amount_of_row<kTypes>(fcinfo))) return PG_GETARG_DATUM(0);
    }
  }
  return add_row_slowly<kTypes>(fcinfo, kKind);
}

Datum enter_row(FunctionCallInfo fcinfo, TallyKind kind) {
  const std::optional<TallyRow> row = row_argument<Types::kAny>(fcinfo);
  const Params params = params_or_defaults(fcinfo, kP);
  return change_queue(
      fcinfo, [&] { return SlidingTally(params, work_mem_bytes(), kind); },
      [&](SlidingTally& queue) {
        check_same_params(queue.params(), params);
        if (row) queue.push(*row);
        return true;
      });
}

}  // namespace

SQL_FUNCTION(hll_minhash_tally_sum_step) { return add_row<Types::kAny, TallyKind::kSum>(fcinfo); }
SQL_FUNCTION(hll_minhash_tally_min_step) { return add_row<Types::kAny, TallyKind::kMin>(fcinfo); }
SQL_FUNCTION(hll_minhash_tally_max_step) { return add_row<Types::kAny, TallyKind::kMax>(fcinfo); }

SQL_FUNCTION(hll_minhash_tally_sum_step_hashed) {
  return add_row<Types::kHashed, TallyKind::kSum>(fcinfo);
}
SQL_FUNCTION(hll_minhash_tally_min_step_hashed) {
  return add_row<Types::kHashed, TallyKind::kMin>(fcinfo);
}
SQL_FUNCTION(hll_minhash_tally_max_step_hashed) {
  return add_row<Types::kHashed, TallyKind::kMax>(fcinfo);
}

// Parts of one group must agree on p and k as its rows must, or the plan would decide the result.
SQL_FUNCTION(hll_minhash_tally_combine) { return combine_tally_states(fcinfo, check_same_params); }

SQL_FUNCTION(hll_minhash_tally_sum_enter) { return enter_row(fcinfo, TallyKind::kSum); }
SQL_FUNCTION(hll_minhash_tally_min_enter) { return enter_row(fcinfo, TallyKind::kMin); }
SQL_FUNCTION(hll_minhash_tally_max_enter) { return enter_row(fcinfo, TallyKind::kMax); }

SQL_FUNCTION(hll_minhash_tally_leave) {
  return change_queue(
      fcinfo, [] { return SlidingTally(Params(), 0); },
      [&](SlidingTally& queue) { return has_null(fcinfo) || queue.pop(); });
}

SQL_FUNCTION(hll_minhash_tally_frame) {
  MemoryContext aggregate = check_aggregate_call(fcinfo);
  return in_core([&] {
    return tally_datum(PG_ARGISNULL(0) ? Tally() : finish_queue<SlidingTally>(fcinfo, aggregate));
  });
}

}  // namespace hll_minhash::pg
