// Arrays, rows and ranges hash as their shape and the hashes of their contents.
#include "pg/value/rule.h"

extern "C" {
#include "access/htup_details.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/rangetypes.h"
#include "utils/typcache.h"
#if PG_VERSION_NUM >= 140000
#include "utils/multirangetypes.h"
#endif
}

namespace hll_minhash::pg {
namespace {

void append_item(HashStream& form, Rule rule, Datum value, bool is_null, Scope scope) {
  CHECK_FOR_INTERRUPTS();
  if (is_null) {
    form.byte(0);
  } else {
    form.byte(1).word(rule(value, scope));
  }
}

// Equal arrays have the same subscripts as well as the same elements.
Hash hash_array(ArrayType* array, Scope scope) {
  HashStream form(scope.seed);
  form.byte(static_cast<uint8_t>(ARR_NDIM(array)));
  for (int i = 0; i < ARR_NDIM(array); ++i) {
    form.integer(ARR_LBOUND(array)[i]).integer(ARR_DIMS(array)[i]);
  }

  const Rule rule = rule_for(ARR_ELEMTYPE(array));
  ArrayIterator elements = array_create_iterator(array, 0, nullptr);
  Datum element = 0;
  bool is_null = false;
  while (array_iterate(elements, &element, &is_null)) {
    append_item(form, rule, element, is_null, scope);
  }
  array_free_iterator(elements);
  return tagged(form, Tag::kArray);
}

Hash hash_row(HeapTupleHeader header, Scope scope) {
  TupleDesc row =
      lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(header), HeapTupleHeaderGetTypMod(header));
  HeapTupleData tuple{};
  tuple.t_len = HeapTupleHeaderGetDatumLength(header);
  tuple.t_data = header;
  auto* values = static_cast<Datum*>(palloc(row->natts * sizeof(Datum)));
  auto* nulls = static_cast<bool*>(palloc(row->natts * sizeof(bool)));
  heap_deform_tuple(&tuple, row, values, nulls);

  HashStream form(scope.seed);
  for (int i = 0; i < row->natts; ++i) {
    const FormData_pg_attribute* field = TupleDescAttr(row, i);
    if (field->attisdropped) continue;
    append_item(form, rule_for(field->atttypid), values[i], nulls[i],
                scope.collated(field->attcollation));
  }
  pfree(nulls);
  pfree(values);
  ReleaseTupleDesc(row);
  return tagged(form, Tag::kRow);
}

// The server has already put a discrete range in its canonical form.
Hash hash_range(RangeType* range, Scope scope) {
  TypeCacheEntry* type = lookup_type_cache(RangeTypeGetOid(range), TYPECACHE_RANGE_INFO);
  RangeBound lower{};
  RangeBound upper{};
  bool empty = false;
  range_deserialize(type, range, &lower, &upper, &empty);

  HashStream form(scope.seed);
  if (empty) return tagged(form, Tag::kRange);
  const Rule rule = rule_for(type->rngelemtype->type_id);
  form.byte(lower.inclusive ? '[' : '(');
  for (const RangeBound& bound : {lower, upper}) {
    append_item(form, rule, bound.val, bound.infinite, scope.collated(type->rng_collation));
  }
  return tagged(form.byte(upper.inclusive ? ']' : ')'), Tag::kRange);
}

}  // namespace

namespace rules {

Hash of_array(Datum value, Scope scope) {
  return hash_detoasted<ArrayType>(
      value, [&](ArrayType* array) { return hash_array(array, scope.inside()); });
}

Hash of_row(Datum value, Scope scope) {
  return hash_detoasted<HeapTupleHeaderData>(
      value, [&](HeapTupleHeader row) { return hash_row(row, scope.inside()); });
}

Hash of_range(Datum value, Scope scope) {
  return hash_detoasted<RangeType>(
      value, [&](RangeType* range) { return hash_range(range, scope.inside()); });
}

#if PG_VERSION_NUM >= 140000
// The server keeps the ranges sorted, apart and not empty.
Hash of_multirange(Datum value, Scope scope) {
  return hash_detoasted<MultirangeType>(value, [&](const MultirangeType* ranges) {
    TypeCacheEntry* type =
        lookup_type_cache(MultirangeTypeGetOid(ranges), TYPECACHE_MULTIRANGE_INFO)->rngtype;
    HashStream form(scope.seed);
    for (int i = 0; i < static_cast<int>(ranges->rangeCount); ++i) {
      RangeType* range = multirange_get_range(type, ranges, i);
      form.word(hash_range(range, scope.inside()));
      pfree(range);
    }
    return tagged(form, Tag::kMultirange);
  });
}
#endif

}  // namespace rules
}  // namespace hll_minhash::pg
