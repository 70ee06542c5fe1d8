// Tallies from tallies: unions, as a function and as aggregates, and folds.
#include "pg/server/server.h"

#include "core/algebra/sliding_union.h"
#include "pg/call/shrunk_union.h"
#include "pg/datum/arguments.h"
#include "pg/datum/moving_state.h"
#include "pg/datum/tally_datum.h"

namespace hll_minhash::pg {
namespace {

using Queue = UnionQueue<TallyAccumulator, Tally>;

// An aggregate takes its state first.
constexpr int kTally = 1;
constexpr int kMaxK = 2;

Datum finished_datum(FunctionCallInfo fcinfo, const TallyAccumulator& operands) {
  const Tally united = operands.finish();
  notice_if_shrunk(fcinfo, operands.operand_sizes(), united.members, kTallyOperands);
  return tally_datum(united);
}

// The max_k of a precise union, or nothing for an ordinary one.
using MaxK = std::optional<int64_t>;

TallyAccumulator empty_union(MaxK max_k) {
  return max_k ? TallyAccumulator(PreciseSize(*max_k)) : TallyAccumulator();
}

void check_same_max_k(const TallyAccumulator& before, MaxK now) {
  const std::optional<PreciseSize> size = before.precise_size();
  if (size && now) size->check_max_k(*now);
}

Datum add_operand(FunctionCallInfo fcinfo, MaxK max_k) {
  check_aggregate_call(fcinfo);
  return in_core([&] {
    TallyAccumulator state =
        PG_ARGISNULL(0) ? empty_union(max_k) : borrow_tally_state(PG_GETARG_DATUM(0));
    check_same_max_k(state, max_k);
    if (!PG_ARGISNULL(kTally)) state.add(tally_of_datum(PG_GETARG_DATUM(kTally)));
    return next_state(std::move(state));
  });
}

Datum enter_operand(FunctionCallInfo fcinfo, MaxK max_k) {
  return change_queue(
      fcinfo, [&] { return Queue(work_mem_bytes(), empty_union(max_k)); },
      [&](Queue& queue) {
        check_same_max_k(queue.settings(), max_k);
        if (!PG_ARGISNULL(kTally)) queue.push(tally_of_datum(PG_GETARG_DATUM(kTally)));
        return true;
      });
}

}  // namespace

SQL_FUNCTION(hll_minhash_tally_fold) {
  const Params params = params_argument(fcinfo, 1);
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  return in_core([&] { return fold_tally_datum(PG_GETARG_DATUM(0), params); });
}

SQL_FUNCTION(hll_minhash_tally_union) {
  if (PG_ARGISNULL(0) != PG_ARGISNULL(1)) return PG_GETARG_DATUM(PG_ARGISNULL(0) ? 1 : 0);
  return in_core([&] {
    TallyAccumulator both;
    for (const int operand : {0, 1}) {
      if (!PG_ARGISNULL(operand)) both.add(tally_of_datum(PG_GETARG_DATUM(operand)));
    }
    both.flush();
    return finished_datum(fcinfo, both);
  });
}

SQL_FUNCTION(hll_minhash_tally_union_step) { return add_operand(fcinfo, std::nullopt); }
SQL_FUNCTION(hll_minhash_tally_union_enter) { return enter_operand(fcinfo, std::nullopt); }

SQL_FUNCTION(hll_minhash_tally_precise_union_step) {
  return add_operand(fcinfo, max_k_argument(fcinfo, kMaxK));
}

SQL_FUNCTION(hll_minhash_tally_precise_union_enter) {
  return enter_operand(fcinfo, max_k_argument(fcinfo, kMaxK));
}

SQL_FUNCTION(hll_minhash_tally_union_leave) {
  return change_queue(
      fcinfo, [] { return Queue(0); },
      [&](Queue& queue) { return PG_ARGISNULL(kTally) || queue.pop(); });
}

SQL_FUNCTION(hll_minhash_tally_union_frame) {
  check_aggregate_call(fcinfo);
  return in_core([&] {
    if (PG_ARGISNULL(0)) return tally_datum(Tally());
    return finished_datum(fcinfo, queue_argument<Queue>(fcinfo).united());
  });
}

SQL_FUNCTION(hll_minhash_tally_union_combine) { return combine_tally_states(fcinfo); }

SQL_FUNCTION(hll_minhash_tally_final) {
  return in_core([&] {
    if (PG_ARGISNULL(0)) return tally_datum(Tally());
    TallyAccumulator state = borrow_tally_state(PG_GETARG_DATUM(0));
    // An aggregate's own state may be merged where it is, which saves a copy and changes no result.
    if (is_aggregate_call(fcinfo)) state.flush();
    return finished_datum(fcinfo, state);
  });
}

}  // namespace hll_minhash::pg
