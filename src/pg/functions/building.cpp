// Values into sketches: one at a time, from an array or a text, and by hll_minhash_add_agg.
#include "pg/server/server.h"

#include "core/algebra/common_params.h"
#include "core/algebra/sliding_sketch.h"
#include "pg/call/citext.h"
#include "pg/call/first_values.h"
#include "pg/datum/arguments.h"
#include "pg/datum/moving_state.h"
#include "pg/datum/sketch_datum.h"
#include "pg/datum/state_datum.h"
#include "pg/value/array.h"
#include "pg/value/hash.h"
#include "pg/value/shingles.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace hll_minhash::pg {
namespace {

// Both take the sketch or the state first and the value second. The aggregate may add p and k.
constexpr int kValue = 1;
constexpr int kP = 2;

using Hasher = Hash (*)(FunctionCallInfo);

Hash of_smallint(FunctionCallInfo fcinfo) { return hash_integer(PG_GETARG_INT16(kValue)); }
Hash of_integer(FunctionCallInfo fcinfo) { return hash_integer(PG_GETARG_INT32(kValue)); }
Hash of_bigint(FunctionCallInfo fcinfo) { return hash_integer(PG_GETARG_INT64(kValue)); }
Hash of_uuid(FunctionCallInfo fcinfo) { return hash_uuid(PG_GETARG_DATUM(kValue)); }
Hash of_hashval(FunctionCallInfo fcinfo) { return static_cast<Hash>(PG_GETARG_INT64(kValue)); }
Hash of_any(FunctionCallInfo fcinfo) { return hash_argument(fcinfo, kValue); }
pg_attribute_always_inline Hash of_text(FunctionCallInfo fcinfo) {
  return hash_text(PG_GETARG_DATUM(kValue), PG_GET_COLLATION());
}

// Whether the values may be text or bytes, which can stand for something else.
constexpr bool may_be_mistaken(Hasher hasher) { return hasher == of_text || hasher == of_any; }

// A type that cannot be hashed is refused even where its value is NULL.
std::optional<Hash> hash_unless_null(FunctionCallInfo fcinfo, Hasher hasher) {
  if (hasher == of_text) notice_if_citext(fcinfo);
  if (PG_ARGISNULL(kValue)) {
    if (hasher == of_any) check_argument(fcinfo, kValue);
    return std::nullopt;
  }
  const Hash hash = hasher(fcinfo);
  if (may_be_mistaken(hasher)) check_first_values(fcinfo, kValue, hash);
  return hash;
}

// A value that changes nothing returns the very same datum, so an update rewrites no TOAST.
Datum add_one(FunctionCallInfo fcinfo, Hasher hasher) {
  const std::optional<Hash> hash = hash_unless_null(fcinfo, hasher);
  if (!hash && !PG_ARGISNULL(0)) return PG_GETARG_DATUM(0);

  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(hash ? with_hash(Sketch(), *hash) : Sketch());
    StoredSketch stored(PG_GETARG_DATUM(0), StoredSketch::kRegisters);
    if (stored.absorbs(*hash)) return PG_GETARG_DATUM(0);
    return sketch_datum(with_hash(stored.read_up_to(kMaxKey), *hash));
  });
}

// The first row of a group, a state that is full, and every error.
pg_noinline Datum add_row_slowly(FunctionCallInfo fcinfo, Hasher hasher) {
  check_aggregate_call(fcinfo);
  const std::optional<Hash> hash = hash_unless_null(fcinfo, hasher);
  const Params params = params_or_defaults(fcinfo, kP);
  return in_core([&] {
    Accumulator state = PG_ARGISNULL(0) ? Accumulator(params) : borrow_state(PG_GETARG_DATUM(0));
    if (PG_NARGS() > kP) check_same_params(state.params(), params);
    if (hash) state.add(*hash);
    return next_state(fcinfo, state, LargeState::Inbox::kForHashes);
  });
}

template <Hasher kHasher>
pg_attribute_always_inline bool try_add_row(FunctionCallInfo fcinfo) {
  if (LargeState* large = LargeState::of(PG_GETARG_DATUM(0))) {
    return keeps_params(fcinfo, kP, large->params()) && large->try_add(kHasher(fcinfo));
  }
  auto* flat = reinterpret_cast<AccumulatorBlock*>(PG_GETARG_POINTER(0));
  if (unlikely(!VARATT_IS_4B_U(flat) || flat->layout != AccumulatorBlock::kLayout ||
               !keeps_params(fcinfo, kP, flat->params))) {
    return false;
  }
  const Hash hash = kHasher(fcinfo);
  // The first values of a call are among the first of their groups.
  if (may_be_mistaken(kHasher) && unlikely(flat->used < FirstValues::kJudged)) {
    check_first_values(fcinfo, kValue, hash);
  }
  return flat->try_add(hash);
}

template <Hasher kHasher>
pg_attribute_always_inline Datum add_row(FunctionCallInfo fcinfo) {
  if (likely(is_aggregate_call(fcinfo) && !PG_ARGISNULL(0) && !PG_ARGISNULL(kValue) &&
             try_add_row<kHasher>(fcinfo))) {
    return PG_GETARG_DATUM(0);
  }
  return add_row_slowly(fcinfo, kHasher);
}

// The source is an ElementHashes or a ShingleHashes.
template <typename Source>
Sketch with_hashes(const Sketch& sketch, Source& source) {
  Accumulator accumulator(sketch.params);
  accumulator.add(sketch);
  std::array<Hash, 512> room;
  Span<const Hash> hashes;
  do {
    in_server([&] { hashes = source.next(room); });
    accumulator.add(hashes);
  } while (hashes.size() == room.size());
  return accumulator.finish();
}

}  // namespace

SQL_FUNCTION(hll_minhash_empty) {
  const Params params = params_argument(fcinfo, 0);
  return in_core([&] { return sketch_datum(sketch_of({}, params)); });
}

SQL_FUNCTION(hll_minhash_fold) {
  const Params params = params_argument(fcinfo, 1);
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  return in_core([&] { return fold_datum(PG_GETARG_DATUM(0), params); });
}

SQL_FUNCTION(hll_minhash_hash) {
  const Seed seed = in_core([&] { return Seed(PG_GETARG_INT32(1)); });
  PG_RETURN_INT64(static_cast<int64>(hash_argument(fcinfo, 0, seed)));
}

SQL_FUNCTION(hll_minhash_hash_array) {
  const Seed seed = in_core([&] { return Seed(PG_GETARG_INT32(1)); });
  const Oid hash_type = get_element_type(get_func_rettype(fcinfo->flinfo->fn_oid));
  PG_RETURN_ARRAYTYPE_P(ElementHashes(fcinfo, 0, seed).to_array(hash_type));
}

SQL_FUNCTION(hll_minhash_add_smallint) { return add_one(fcinfo, of_smallint); }
SQL_FUNCTION(hll_minhash_add_integer) { return add_one(fcinfo, of_integer); }
SQL_FUNCTION(hll_minhash_add_bigint) { return add_one(fcinfo, of_bigint); }
SQL_FUNCTION(hll_minhash_add_text) { return add_one(fcinfo, of_text); }
SQL_FUNCTION(hll_minhash_add_uuid) { return add_one(fcinfo, of_uuid); }
SQL_FUNCTION(hll_minhash_add_hashval) { return add_one(fcinfo, of_hashval); }
SQL_FUNCTION(hll_minhash_add_any) { return add_one(fcinfo, of_any); }

SQL_FUNCTION(hll_minhash_add_step_smallint) { return add_row<of_smallint>(fcinfo); }
SQL_FUNCTION(hll_minhash_add_step_integer) { return add_row<of_integer>(fcinfo); }
SQL_FUNCTION(hll_minhash_add_step_bigint) { return add_row<of_bigint>(fcinfo); }
SQL_FUNCTION(hll_minhash_add_step_text) { return add_row<of_text>(fcinfo); }
SQL_FUNCTION(hll_minhash_add_step_uuid) { return add_row<of_uuid>(fcinfo); }
SQL_FUNCTION(hll_minhash_add_step_hashval) { return add_row<of_hashval>(fcinfo); }
SQL_FUNCTION(hll_minhash_add_step_any) { return add_row<of_any>(fcinfo); }

// Parts of one group must agree on p and k as its rows must, or the plan would decide the result.
SQL_FUNCTION(hll_minhash_add_combine) { return combine_states(fcinfo, check_same_params); }

SQL_FUNCTION(hll_minhash_add_enter) {
  if (PG_ARGISNULL(0)) notice_if_citext(fcinfo);
  const std::optional<Hash> hash = hash_unless_null(fcinfo, of_any);
  const Params params = params_or_defaults(fcinfo, kP);
  return change_queue(
      fcinfo, [&] { return SlidingSketch(params, work_mem_bytes()); },
      [&](SlidingSketch& queue) {
        check_same_params(queue.params(), params);
        if (hash) queue.push(*hash);
        return true;
      });
}

SQL_FUNCTION(hll_minhash_add_leave) {
  return change_queue(
      fcinfo, [] { return SlidingSketch(Params(), 0); },
      [&](SlidingSketch& queue) { return PG_ARGISNULL(kValue) || queue.pop(); });
}

SQL_FUNCTION(hll_minhash_add_frame) {
  MemoryContext aggregate = check_aggregate_call(fcinfo);
  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(Sketch());
    return sketch_datum(finish_queue<SlidingSketch>(fcinfo, aggregate));
  });
}

SQL_FUNCTION(hll_minhash_from_array) {
  const Params params = params_argument(fcinfo, 1);
  ElementHashes elements(fcinfo, 0);
  elements.check_first_elements(fcinfo, 0);
  return in_core([&] { return sketch_datum(with_hashes(sketch_of({}, params), elements)); });
}

SQL_FUNCTION(hll_minhash_shingles) {
  const Params params = params_argument(fcinfo, 2);
  ShingleHashes shingles(fcinfo, 0);
  return in_core([&] { return sketch_datum(with_hashes(sketch_of({}, params), shingles)); });
}

// Elements that change nothing return the very same datum, so an update rewrites no TOAST.
SQL_FUNCTION(hll_minhash_add_array) {
  ElementHashes elements(fcinfo, 1);
  elements.check_first_elements(fcinfo, 1);
  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(with_hashes(Sketch(), elements));
    const Sketch before = read_sketch(PG_GETARG_DATUM(0));
    const Sketch after = with_hashes(before, elements);
    return compare(after, before) == 0 ? PG_GETARG_DATUM(0) : sketch_datum(after);
  });
}

}  // namespace hll_minhash::pg
