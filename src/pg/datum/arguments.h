// Arguments that several SQL functions take, read and checked in one way.
// Everything here is for use outside in_core().
#pragma once

#include "pg/server/server.h"

#include <string_view>

#include "core/sketch/params.h"

extern "C" {
#include "nodes/nodes.h"
#include "utils/array.h"
}

namespace hll_minhash::pg {

// Arguments `first` and `first + 1` as p and k.
Params params_argument(FunctionCallInfo fcinfo, int first);

// The same for a row of an aggregate that may be called without them.
Params params_or_defaults(FunctionCallInfo fcinfo, int first);

// Whether such a row leaves p and k as they are. If not, it is an error.
inline bool keeps_params(FunctionCallInfo fcinfo, int first, Params params) {
  return PG_NARGS() <= first ||
         (!PG_ARGISNULL(first) && !PG_ARGISNULL(first + 1) &&
          PG_GETARG_INT32(first) == params.p() && PG_GETARG_UINT32(first + 1) == params.k());
}

// A precise union's max_k, which may be left out. Its range is checked later.
int64_t max_k_argument(FunctionCallInfo fcinfo, int argument);

// The elements of an array of varlenas, which stay where they are.
struct Elements {
  Oid type;
  Span<const Datum> values;
  const bool* nulls;

  [[nodiscard]] bool has_null() const {
    return std::find(nulls, nulls + values.size(), true) != nulls + values.size();
  }
};

// How long an array of sketches may be, and what to do instead.
struct ArrayLimit {
  int most;
  const char* hint;
};

// An array is built whole in memory before the call; an aggregate takes one sketch at a time.
constexpr ArrayLimit kOperandLimit{10000, "Use the function's aggregate, which has no limit."};
constexpr ArrayLimit kReportLimit{
    kOperandLimit.most, "Unite them into fewer sets with hll_minhash_sets_agg(label, sketch)."};

// These read an array of sketches or of text.
Elements elements_of(ArrayType* array, ArrayLimit limit);
Elements array_argument(FunctionCallInfo fcinfo, int argument, ArrayLimit limit);

// The characters of a text that is neither compressed nor out of line, such as an element.
inline std::string_view text_of(Datum text) {
  const ByteSpan bytes = payload_of(reinterpret_cast<const varlena*>(DatumGetPointer(text)));
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void check_label_for_each(const Elements& labels, const Elements& sketches);

// AggCheckCallContext() without the call, which counts at a few nanoseconds a row.
inline bool is_aggregate_call(FunctionCallInfo fcinfo) {
  return fcinfo->context != nullptr &&
         (IsA(fcinfo->context, AggState) || IsA(fcinfo->context, WindowAggState));
}

// A transition may change its state in place, which is safe only for a state that an aggregate
// owns. Returns the memory that lasts as long as the state.
MemoryContext check_aggregate_call(FunctionCallInfo fcinfo);

// The body of a combine function. If either state is NULL it returns the other, and otherwise what
// combine_both() returns inside in_core().
template <typename Combine>
Datum combine_unless_null(FunctionCallInfo fcinfo, Combine combine_both) {
  check_aggregate_call(fcinfo);
  if (PG_ARGISNULL(0) && PG_ARGISNULL(1)) PG_RETURN_NULL();
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return PG_GETARG_DATUM(PG_ARGISNULL(0) ? 1 : 0);
  return in_core(combine_both);
}

}  // namespace hll_minhash::pg
