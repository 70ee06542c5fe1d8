#include "pg/call/first_values.h"

#include "pg/call/notices.h"
#include "pg/call/stored_bytes.h"

extern "C" {
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "utils/lsyscache.h"
}

namespace hll_minhash::pg {
namespace {

bool reads_a_column(FunctionCallInfo fcinfo, int argument) {
  const Node* call = fcinfo->flinfo->fn_expr;
  if (!IsA(call, FuncExpr)) return true;
  const List* arguments = reinterpret_cast<const FuncExpr*>(call)->args;
  return contain_var_clause(static_cast<Node*>(list_nth(arguments, argument)));
}

}  // namespace

FirstValues::FirstValues(Oid type, Given given)
    : given_(given), statement_(user_statement_number()) {
  const Oid element = get_base_element_type(type);
  is_whole_array_ = element != InvalidOid && given == Given::kValue;
  storage_ = storage_of(element != InvalidOid ? element : type);
  is_judged_ = storage_ == Storage::kOther;
}

FirstValues::Storage FirstValues::storage_of(Oid type) {
  if (type == InvalidOid) return Storage::kOther;
  const Oid base = getBaseType(type);
  if (base == BYTEAOID) return Storage::kBytes;
  if (base == NAMEOID) return Storage::kName;
  const bool is_text = TypeCategory(base) == TYPCATEGORY_STRING && get_typlen(base) == -1;
  return is_text ? Storage::kText : Storage::kOther;
}

// Citus makes each call afresh and with no expression, so there every value would be the first.
// PL/pgSQL keeps a plain call for a whole transaction, and each statement judges it anew.
FirstValues* FirstValues::of(FunctionCallInfo fcinfo, int argument, Given given) {
  if (fcinfo->flinfo == nullptr || fcinfo->flinfo->fn_expr == nullptr) return nullptr;
  FirstValues*& first = call_site(fcinfo).first_values;
  const bool is_aggregate = is_aggregate_call(fcinfo);
  if (first == nullptr ||
      (!is_aggregate && first->is_judged_ && first->statement_ != user_statement_number())) {
    const FirstValues none(get_fn_expr_argtype(fcinfo->flinfo, argument), given);
    void* memory =
        first != nullptr ? first : MemoryContextAlloc(fcinfo->flinfo->fn_mcxt, sizeof(none));
    first = new (memory) FirstValues(none);
    if (is_aggregate && !first->is_judged_) {
      // The executor shuts an expression context down at its own end, unless the query has failed.
      EState* query = reinterpret_cast<PlanState*>(fcinfo->context)->state;
      RegisterExprContextCallback(CreateExprContext(query), end_query, PointerGetDatum(first));
    }
  }
  return first->is_judged_ ? nullptr : first;
}

void FirstValues::add(FunctionCallInfo fcinfo, Datum value, Hash hash) {
  if (is_judged_ || (count_ > 0 && hash == last_)) return;
  last_ = hash;
  Spelling& spelling = spellings_[count_++];
  if (storage_ == Storage::kName) {
    if (!is_whole_array_) spelling = spelling_of(NameStr(*DatumGetName(value)));
  } else if (is_whole_array_) {
    check_array_for_sketch(fcinfo, value);
  } else {
    const Datum plain = PointerGetDatum(PG_DETOAST_DATUM_PACKED(value));
    check_for_sketch(fcinfo, plain);
    if (storage_ == Storage::kText) spelling = spelling_of(text_of(plain));
  }
  if (count_ == kJudged) {
    notice_if_mostly_spelled(fcinfo);
    is_judged_ = true;
  }
}

// Other data is so seldom taken for a sketch that one is enough.
void FirstValues::check_for_sketch(FunctionCallInfo fcinfo, Datum value) {
  const std::optional<StoredBytes> stored =
      storage_ == Storage::kText
          ? sketch_in_text(text_of(value))
          : sketch_in_bytes(payload_of(reinterpret_cast<const varlena*>(DatumGetPointer(value))));
  if (!stored) return;
  is_judged_ = true;
  if (take_turn(fcinfo, Notice::kStoredSketch)) notice_stored_bytes(*stored, given_);
}

void FirstValues::check_array_for_sketch(FunctionCallInfo fcinfo, Datum value) {
  ArrayIterator elements = array_create_iterator(DatumGetArrayTypeP(value), 0, nullptr);
  Datum element = 0;
  bool is_null = false;
  for (uint32_t seen = 0; seen < kJudged && array_iterate(elements, &element, &is_null); ++seen) {
    if (!is_null && !is_judged_) check_for_sketch(fcinfo, element);
  }
  array_free_iterator(elements);
}

// A constant or a parameter is all that there is to see. A column's first value may be an odd one.
void FirstValues::end_row(FunctionCallInfo fcinfo, int argument) {
  if (!is_judged_ && (count_ > 1 || !reads_a_column(fcinfo, argument))) {
    notice_if_mostly_spelled(fcinfo);
  }
}

void FirstValues::end_query(Datum values) {
  reinterpret_cast<FirstValues*>(DatumGetPointer(values))->notice_if_mostly_spelled(nullptr);
}

void FirstValues::notice_if_mostly_spelled(FunctionCallInfo fcinfo) {
  const Spelling spelling = prevailing({spellings_.data(), count_});
  if (is_judged_ || spelling == Spelling::kOther) return;
  is_judged_ = true;
  if (take_turn(fcinfo, Notice::kSpelledText)) notice_spelled(spelling, given_);
}

void add_to_first_values(FunctionCallInfo fcinfo, int argument, Hash hash) {
  FirstValues* first = FirstValues::of(fcinfo, argument, Given::kValue);
  if (first == nullptr) return;
  first->add(fcinfo, PG_GETARG_DATUM(argument), hash);
  if (!is_aggregate_call(fcinfo)) first->end_row(fcinfo, argument);
}

}  // namespace hll_minhash::pg
