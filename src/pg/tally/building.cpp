// Rows into tallies: hll_minhash_tally_agg, hll_minhash_tally_min_agg and hll_minhash_tally_max_agg.
#include "pg/server/server.h"

#include "core/algebra/common_params.h"
#include "core/algebra/sliding_sketch.h"
#include "pg/call/first_values.h"
#include "pg/datum/arguments.h"
#include "pg/datum/moving_state.h"
#include "pg/datum/tally_datum.h"
#include "pg/value/amount.h"
#include "pg/value/hash.h"

namespace hll_minhash::pg {
namespace {

using SlidingTally = SlidingRows<TallyAccumulator, TallyRow>;

// The state comes first. The amount, and then p and k, may be left out.
constexpr int kValue = 1;
constexpr int kAmount = 2;
constexpr int kP = 3;

// An hll_minhash_hashval and a numeric need no type to be looked up, which Citus's workers cannot do.
enum class Types { kAny, kHashed };

bool has_null(FunctionCallInfo fcinfo) {
  return PG_ARGISNULL(kValue) || (PG_NARGS() > kAmount && PG_ARGISNULL(kAmount));
}

// Nothing if the value or the amount is NULL. A type that will not do is refused even then.
template <Types kTypes>
pg_attribute_always_inline std::optional<TallyRow> row_argument(FunctionCallInfo fcinfo) {
  const bool has_amount = PG_NARGS() > kAmount;
  const AmountRule rule =
      kTypes == Types::kAny && has_amount ? amount_rule(fcinfo, kAmount) : amount_of_numeric;
  if (unlikely(has_null(fcinfo))) {
    if (kTypes == Types::kAny) check_argument(fcinfo, kValue);
    return std::nullopt;
  }
  const Hash hash = kTypes == Types::kAny ? hash_argument(fcinfo, kValue)
                                          : static_cast<Hash>(PG_GETARG_INT64(kValue));
  if (kTypes == Types::kAny) check_first_values(fcinfo, kValue, hash);
  return TallyRow{hash, has_amount ? rule(PG_GETARG_DATUM(kAmount)) : Amount::of_units(1)};
}

// The first row of a group, a state that is full, and every error.
pg_noinline Datum add_row_slowly(FunctionCallInfo fcinfo, TallyKind kind,
                                 const std::optional<TallyRow>& row) {
  check_aggregate_call(fcinfo);
  const Params params = params_or_defaults(fcinfo, kP);
  return in_core([&] {
    TallyAccumulator state =
        PG_ARGISNULL(0) ? TallyAccumulator(params, kind) : borrow_tally_state(PG_GETARG_DATUM(0));
    if (PG_NARGS() > kP) check_same_params(state.params(), params);
    if (row) state.add(kind, *row);
    return next_state(fcinfo, state);
  });
}

template <Types kTypes>
pg_attribute_always_inline Datum add_row(FunctionCallInfo fcinfo, TallyKind kind) {
  const std::optional<TallyRow> row = row_argument<kTypes>(fcinfo);
  if (likely(is_aggregate_call(fcinfo) && !PG_ARGISNULL(0))) {
    auto* block = reinterpret_cast<TallyBlock*>(PG_GETARG_POINTER(0));
    if (likely(VARATT_IS_4B_U(block) && block->layout == TallyBlock::kLayout &&
               keeps_params(fcinfo, kP, block->params) && (!row || block->try_add(kind, *row)))) {
      return PG_GETARG_DATUM(0);
    }
  }
  return add_row_slowly(fcinfo, kind, row);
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

SQL_FUNCTION(hll_minhash_tally_sum_step) { return add_row<Types::kAny>(fcinfo, TallyKind::kSum); }
SQL_FUNCTION(hll_minhash_tally_min_step) { return add_row<Types::kAny>(fcinfo, TallyKind::kMin); }
SQL_FUNCTION(hll_minhash_tally_max_step) { return add_row<Types::kAny>(fcinfo, TallyKind::kMax); }

SQL_FUNCTION(hll_minhash_tally_sum_step_hashed) {
  return add_row<Types::kHashed>(fcinfo, TallyKind::kSum);
}
SQL_FUNCTION(hll_minhash_tally_min_step_hashed) {
  return add_row<Types::kHashed>(fcinfo, TallyKind::kMin);
}
SQL_FUNCTION(hll_minhash_tally_max_step_hashed) {
  return add_row<Types::kHashed>(fcinfo, TallyKind::kMax);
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
