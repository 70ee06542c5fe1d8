#include "pg/value/array.h"

#include "pg/call/call_site.h"
#include "pg/call/citext.h"
#include "pg/call/first_values.h"

extern "C" {
#include "catalog/pg_type_d.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
}

namespace hll_minhash::pg {

ElementHashes::ElementHashes(FunctionCallInfo fcinfo, int argument, Seed seed)
    : scope_{PG_GET_COLLATION(), seed} {
  if (PG_ARGISNULL(argument)) {
    // The data does not decide whether a type is refused.
    const Oid declared = get_element_type(get_fn_expr_argtype(fcinfo->flinfo, argument));
    if (declared != InvalidOid) type_ = element_type(fcinfo, declared);
    return;
  }
  array_ = PG_GETARG_ANY_ARRAY_P(argument);
  type_ = element_type(fcinfo, AARR_ELEMTYPE(array_));
  count_ = ArrayGetNItems(AARR_NDIM(array_), AARR_DIMS(array_));
#if PG_VERSION_NUM >= 190000
  array_iter_setup(&iterator_, array_, type_.length, type_.by_value, type_.alignment);
#else
  array_iter_setup(&iterator_, array_);
#endif
}

inline Datum ElementHashes::next_element(array_iter& iterator, int index, bool& is_null) const {
#if PG_VERSION_NUM >= 190000
  return array_iter_next(&iterator, &is_null, index);
#else
  return array_iter_next(&iterator, &is_null, index, type_.length, type_.by_value, type_.alignment);
#endif
}

void ElementHashes::check_first_elements(FunctionCallInfo fcinfo, int argument) const {
  FirstValues* first = count_ > 0 ? FirstValues::of(fcinfo, argument, Given::kElements) : nullptr;
  if (first == nullptr) return;
  array_iter iterator = iterator_;
  for (int index = 0; index < count_ && !first->is_judged(); ++index) {
    CHECK_FOR_INTERRUPTS();
    bool is_null = false;
    const Datum element = next_element(iterator, index, is_null);
    if (!is_null) first->add(fcinfo, element, type_.rule(element, scope_));
  }
  first->end_row(fcinfo, argument);
}

Span<const Hash> ElementHashes::next(Span<Hash> room) {
  size_t filled = 0;
  for (; done_ < count_ && filled < room.size(); ++done_) {
    CHECK_FOR_INTERRUPTS();
    bool is_null = false;
    const Datum element = next_element(iterator_, done_, is_null);
    if (!is_null) room[filled++] = type_.rule(element, scope_);
  }
  return room.first(filled);
}

ArrayType* ElementHashes::to_array(Oid hash_type) const {
  auto* hashes = static_cast<Datum*>(palloc(count_ * sizeof(Datum)));
  auto* nulls = static_cast<bool*>(palloc(count_ * sizeof(bool)));
  array_iter iterator = iterator_;
  for (int index = 0; index < count_; ++index) {
    CHECK_FOR_INTERRUPTS();
    const Datum element = next_element(iterator, index, nulls[index]);
    hashes[index] = nulls[index] ? 0 : UInt64GetDatum(type_.rule(element, scope_));
  }
  return construct_md_array(hashes, nulls, AARR_NDIM(array_), AARR_DIMS(array_),
                            AARR_LBOUND(array_), hash_type, sizeof(Hash), FLOAT8PASSBYVAL,
                            TYPALIGN_DOUBLE);
}

// The call site remembers the last type. Only a column of type anyarray can bring another.
ElementHashes::ElementType ElementHashes::element_type(FunctionCallInfo fcinfo, Oid oid) {
  CallSite& site = call_site(fcinfo);
  auto* last = static_cast<ElementType*>(site.value_type);
  if (last != nullptr && last->oid == oid) return *last;

  const Oid hashed_as = is_like_citext(oid) ? TEXTOID : oid;
  check_hashable(hashed_as, Scope{PG_GET_COLLATION(), Seed()});
  if (hashed_as != oid) notice_hashed_as_text(fcinfo, oid, Given::kElements);
  ElementType type{oid, rule_for(hashed_as), 0, false, 0};
  get_typlenbyvalalign(oid, &type.length, &type.by_value, &type.alignment);

  if (last == nullptr)
    site.value_type = MemoryContextAlloc(GetMemoryChunkContext(&site), sizeof(type));
  *static_cast<ElementType*>(site.value_type) = type;
  return type;
}

}  // namespace hll_minhash::pg
