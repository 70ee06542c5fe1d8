#include "pg/datum/arguments.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/lsyscache.h"
}

namespace hll_minhash::pg {

Params params_argument(FunctionCallInfo fcinfo, int first) {
  if (PG_ARGISNULL(first) || PG_ARGISNULL(first + 1)) {
    ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                    errmsg("%s must not be null", PG_ARGISNULL(first) ? "p" : "k")));
  }
  return in_core([&] { return Params(PG_GETARG_INT32(first), PG_GETARG_INT32(first + 1)); });
}

Params params_or_defaults(FunctionCallInfo fcinfo, int first) {
  return PG_NARGS() > first ? params_argument(fcinfo, first) : Params();
}

int64_t max_k_argument(FunctionCallInfo fcinfo, int argument) {
  if (PG_NARGS() <= argument) return Params::kMaxK;
  if (PG_ARGISNULL(argument)) {
    ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("max_k must not be null")));
  }
  return PG_GETARG_INT32(argument);
}

Elements array_argument(FunctionCallInfo fcinfo, int argument, ArrayLimit limit) {
  return elements_of(PG_GETARG_ARRAYTYPE_P(argument), limit);
}

Elements elements_of(ArrayType* array, ArrayLimit limit) {
  int count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
  if (count > limit.most) {
    ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                    errmsg("array has %d elements, and at most %d are allowed", count, limit.most),
                    errhint("%s", limit.hint)));
  }
  Datum* values = nullptr;
  bool* nulls = nullptr;
  deconstruct_array(array, ARR_ELEMTYPE(array), -1, false, TYPALIGN_INT, &values, &nulls, &count);
  return {ARR_ELEMTYPE(array), {values, static_cast<size_t>(count)}, nulls};
}

void check_label_for_each(const Elements& labels, const Elements& sketches) {
  if (labels.values.size() == sketches.values.size()) return;
  ereport(ERROR, (errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
                  errmsg("there must be a label for each sketch, not %zu labels for %zu sketches",
                         labels.values.size(), sketches.values.size())));
}

MemoryContext check_aggregate_call(FunctionCallInfo fcinfo) {
  MemoryContext context = nullptr;
  if (AggCheckCallContext(fcinfo, &context) == 0) {
    const char* name = fcinfo->flinfo != nullptr ? get_func_name(fcinfo->flinfo->fn_oid) : nullptr;
    ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                    errmsg("%s cannot be called outside an aggregate",
                           name != nullptr ? name : "a transition function")));
  }
  return context;
}

}  // namespace hll_minhash::pg
