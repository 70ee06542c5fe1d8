// hll_minhash_sets_agg, which gathers the arguments of the reports.
#include "pg/server/server.h"

#include <string_view>

#include "core/algebra/labelled_unions.h"
#include "pg/call/shrunk_union.h"
#include "pg/datum/array_row.h"
#include "pg/datum/expanded_state.h"
#include "pg/datum/labelled_sketches.h"
#include "pg/datum/sketch_datum.h"
#include "pg/datum/state_datum.h"
#include "pg/value/rule.h"

extern "C" {
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace hll_minhash::pg {
namespace {

constexpr ArrayLimit kWantedLimit{LabelledUnions::kMostLabels, "Name fewer labels."};

// A group cannot spill to disk. This holds the most labels, each with many full default sketches.
constexpr size_t kMostBytes = size_t{2} << 30;

// The arguments of hll_minhash_sets_step, after the state.
constexpr int kLabel = 1;
constexpr int kSketch = 2;
constexpr int kWanted = 3;

LabelledUnions::Memory current_memory() { return {keeping_in(CurrentMemoryContext), kMostBytes}; }

struct Sets {
  LabelledUnions unions;
  Bytes checked_wanted;  // an array that has passed, which spares most rows the reading of it

  static Sets decode(ByteSpan bytes) {
    return {LabelledUnions::decode(bytes, current_memory()), {}};
  }
  [[nodiscard]] Bytes encode() const { return unions.encode(); }
  void add_encoded(ByteSpan bytes) { unions.add_encoded(bytes); }
};

using State = ExpandedState<Sets>;

// `wanted` is null where every label is kept.
LabelledUnions::Wanted as_wanted(const Elements* wanted) {
  if (wanted == nullptr) return std::nullopt;
  Vector<std::string_view> labels;
  for (const Datum label : wanted->values) labels.push_back(text_of(label));
  return labels;
}

State& new_state(FunctionCallInfo fcinfo, const Elements* wanted) {
  return State::make(fcinfo, [&] { return Sets{{as_wanted(wanted), current_memory()}, {}}; });
}

// The state for a row of hll_minhash_sets_agg, once the row's wanted labels have been checked.
State& state_for_row(FunctionCallInfo fcinfo) {
  check_aggregate_call(fcinfo);
  State* state = PG_ARGISNULL(0) ? nullptr : &State::to_change(fcinfo);
  if (PG_NARGS() <= kWanted) return state != nullptr ? *state : new_state(fcinfo, nullptr);

  if (PG_ARGISNULL(kWanted)) {
    ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("wanted must not be null"),
                    errhint("To keep every label, leave that argument out.")));
  }
  ArrayType* array = PG_GETARG_ARRAYTYPE_P(kWanted);
  const ByteSpan bytes = payload_of(reinterpret_cast<varlena*>(array));
  if (state != nullptr) {
    const Bytes& checked = state->value().checked_wanted;
    if (std::equal(bytes.begin(), bytes.end(), checked.data(), checked.data() + checked.size())) {
      return *state;
    }
  }

  const Elements wanted = elements_of(array, kWantedLimit);
  checked_order(wanted, "Name each wanted label once.");
  if (state == nullptr) state = &new_state(fcinfo, &wanted);
  in_core([&] {
    state->change([&](Sets& sets) {
      sets.unions.check_wanted(as_wanted(&wanted));
      sets.checked_wanted = copy_of(bytes.begin(), bytes.end());
    });
  });
  return *state;
}

struct ResultTypes {
  Oid row;
  Oid sketch;
};

ResultTypes result_types(FunctionCallInfo fcinfo) {
  const Oid row = get_func_rettype(fcinfo->flinfo->fn_oid);
  TupleDesc shape = lookup_rowtype_tupdesc_copy(row, -1);
  if (shape->natts != 2) elog(ERROR, "type hll_minhash_sets has been altered");
  return {row, get_element_type(TupleDescAttr(shape, 1)->atttypid)};
}

// An hll_minhash_sets. Beside the unions and the result, this holds only one sketch at a time.
Datum finish_sets(FunctionCallInfo fcinfo, const Vector<LabelledUnions::Set>& sets,
                  ResultTypes types) {
  ArrayRow row(types.row);
  size_t label_bytes = 0;
  size_t all_memory = 0;
  row.add_array(TEXTOID, sets.size());
  for (const LabelledUnions::Set& set : sets) {
    // A state that was given as bytes may hold any as a label.
    in_server([&] { pg_verifymbstr(set.label.data(), static_cast<int>(set.label.size()), false); });
    label_bytes += set.label.size();
    LabelledUnions::check_stored_size(label_bytes);
    row.add_element(bytes_of(set.label), label_bytes);
    all_memory += set.united.block().size();
  }

  // The later sketches will likely take the same share of their unions' memory as those so far.
  size_t sketch_bytes = 0;
  size_t memory_so_far = 0;
  row.add_array(types.sketch, sets.size());
  for (const LabelledUnions::Set& set : sets) {
    host().poll();
    const Bytes sketch = encode(finish_union(fcinfo, set.united));
    sketch_bytes += sketch.size();
    memory_so_far += set.united.block().size();
    LabelledUnions::check_stored_size(label_bytes + sketch_bytes);
    row.add_element(sketch, (all_memory - memory_so_far) * sketch_bytes / memory_so_far);
  }
  return row.datum();
}

}  // namespace

SQL_FUNCTION(hll_minhash_sets_step) {
  State& state = state_for_row(fcinfo);
  if (PG_ARGISNULL(kLabel) || PG_ARGISNULL(kSketch)) return state.datum();
  const std::string_view label = text_of(PointerGetDatum(PG_GETARG_TEXT_PP(kLabel)));
  const auto add_row = [&](Accumulator& united) { unite(united, PG_GETARG_DATUM(kSketch)); };
  in_core([&] { state.change([&](Sets& sets) { sets.unions.add(label, add_row); }); });
  return state.datum();
}

SQL_FUNCTION(hll_minhash_sets_combine) { return State::combine(fcinfo); }

SQL_FUNCTION(hll_minhash_sets_final) {
  const ResultTypes types = result_types(fcinfo);
  if (PG_ARGISNULL(0)) return in_core([&] { return finish_sets(fcinfo, {}, types); });
  return State::read(PG_GETARG_DATUM(0), [&](const Sets& sets) {
    return finish_sets(fcinfo, sets.unions.sets(), types);
  });
}

}  // namespace hll_minhash::pg
