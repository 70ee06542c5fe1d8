// hll_minhash_sets_agg, which gathers the arguments of the reports.
#include "pg/server/server.h"

#include <string_view>

#include "pg/call/shrunk_union.h"
#include "pg/datum/labelled_sketches.h"
#include "pg/datum/sets_state.h"
#include "pg/datum/sketch_datum.h"
#include "pg/value/rule.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace hll_minhash::pg {
namespace {

constexpr ArrayLimit kWantedLimit{LabelledUnions::kMostLabels, "Name fewer labels."};

// The arguments of hll_minhash_sets_step, after the state.
constexpr int kLabel = 1;
constexpr int kSketch = 2;
constexpr int kWanted = 3;

// The state for a row of hll_minhash_sets_agg, once the row's wanted labels have been checked.
SetsState& state_for_row(FunctionCallInfo fcinfo) {
  check_aggregate_call(fcinfo);
  SetsState* state = PG_ARGISNULL(0) ? nullptr : &SetsState::to_change(fcinfo, PG_GETARG_DATUM(0));
  if (PG_NARGS() <= kWanted) return state != nullptr ? *state : SetsState::make(fcinfo, nullptr);

  if (PG_ARGISNULL(kWanted)) {
    ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("wanted must not be null"),
                    errhint("To keep every label, leave that argument out.")));
  }
  ArrayType* wanted = PG_GETARG_ARRAYTYPE_P(kWanted);
  if (state != nullptr && state->has_checked(wanted)) return *state;
  checked_order(elements_of(wanted, kWantedLimit), "Name each wanted label once.");
  if (state == nullptr) state = &SetsState::make(fcinfo, wanted);
  state->check_wanted(wanted);
  return *state;
}

// An array of varlenas with these payloads. It is scratch memory, for the result's row to copy.
Datum scratch_array(const Vector<ByteSpan>& payloads, Oid type) {
  size_t size = ARR_OVERHEAD_NONULLS(payloads.empty() ? 0 : 1);
  const size_t header = size;
  for (const ByteSpan payload : payloads) size += INTALIGN(VARHDRSZ + payload.size());
  auto* array = static_cast<ArrayType*>(std::memset(host().borrow(size), 0, header));
  SET_VARSIZE(array, size);
  array->elemtype = type;
  if (!payloads.empty()) {
    array->ndim = 1;
    ARR_DIMS(array)[0] = static_cast<int>(payloads.size());
    ARR_LBOUND(array)[0] = 1;
  }
  uint8_t* next = reinterpret_cast<uint8_t*>(array) + header;
  for (const ByteSpan payload : payloads) {
    host().poll();
    SET_VARSIZE(next, VARHDRSZ + payload.size());
    uint8_t* end = std::copy(payload.begin(), payload.end(), next + VARHDRSZ);
    next += INTALIGN(VARHDRSZ + payload.size());
    std::fill(end, next, 0);
  }
  return PointerGetDatum(array);
}

// The two columns of an hll_minhash_sets.
std::array<Datum, 2> finish_sets(FunctionCallInfo fcinfo, const Vector<LabelledUnions::Set>& sets,
                                 Oid sketch_type) {
  Vector<Bytes> encoded;
  Vector<ByteSpan> labels;
  size_t bytes = 0;
  for (const auto& [label, united] : sets) {
    host().poll();
    // A state that was given as bytes may hold any as a label.
    const std::string_view text = label;
    in_server([&] { pg_verifymbstr(text.data(), static_cast<int>(text.size()), false); });
    labels.push_back(bytes_of(label));
    bytes += label.size() + encoded.emplace_back(encode(finish_union(fcinfo, united))).size();
    LabelledUnions::check_stored_size(bytes);
  }
  return {scratch_array(labels, TEXTOID),
          scratch_array({encoded.begin(), encoded.end()}, sketch_type)};
}

}  // namespace

SQL_FUNCTION(hll_minhash_sets_step) {
  SetsState& state = state_for_row(fcinfo);
  if (!PG_ARGISNULL(kLabel) && !PG_ARGISNULL(kSketch)) {
    state.add(PG_GETARG_DATUM(kLabel), PG_GETARG_DATUM(kSketch));
  }
  return state.datum();
}

SQL_FUNCTION(hll_minhash_sets_combine) {
  check_aggregate_call(fcinfo);
  if (PG_ARGISNULL(0) && PG_ARGISNULL(1)) PG_RETURN_NULL();
  if (PG_ARGISNULL(1)) return PG_GETARG_DATUM(0);
  if (PG_ARGISNULL(0)) return SetsState::copy(fcinfo, PG_GETARG_DATUM(1)).datum();
  SetsState& state = SetsState::to_change(fcinfo, PG_GETARG_DATUM(0));
  state.add(PG_GETARG_DATUM(1));
  return state.datum();
}

SQL_FUNCTION(hll_minhash_sets_final) {
  const SetsState* state = PG_ARGISNULL(0) ? nullptr : &SetsState::to_read(PG_GETARG_DATUM(0));
  TupleDesc shape = lookup_rowtype_tupdesc_copy(get_func_rettype(fcinfo->flinfo->fn_oid), -1);
  if (shape->natts != 2) elog(ERROR, "type hll_minhash_sets has been altered");
  const Oid sketch_type = get_element_type(TupleDescAttr(shape, 1)->atttypid);
  std::array<Datum, 2> columns = in_core([&] {
    return finish_sets(fcinfo,
                       state != nullptr ? state->unions().sets() : Vector<LabelledUnions::Set>(),
                       sketch_type);
  });
  std::array<bool, 2> nulls{};
  HeapTuple sets = heap_form_tuple(shape, columns.data(), nulls.data());
  // Before PostgreSQL 16, the executor would copy a result that does not begin its chunk of memory.
  PG_RETURN_POINTER(std::memmove(sets, sets->t_data, sets->t_len));
}

}  // namespace hll_minhash::pg
