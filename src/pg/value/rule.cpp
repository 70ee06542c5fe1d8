// Which rule a type has, or what to write in its place.
#include "pg/value/rule.h"

#include "pg/datum/catalog_type.h"

extern "C" {
#include "access/transam.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace hll_minhash::pg {
namespace {

Rule built_in_rule(Oid type) {
  // clang-format off
  switch (type) {
    case INT2OID:        return rules::of_smallint;
    case INT4OID:        return rules::of_integer;
    case INT8OID:        return rules::of_bigint;
    case FLOAT4OID:      return rules::of_real;
    case FLOAT8OID:      return rules::of_double;
    case NUMERICOID:     return rules::of_numeric;
    case TEXTOID:
    case VARCHAROID:     return rules::of_text;
    case BPCHAROID:      return rules::of_padded_text;
    case NAMEOID:        return rules::of_name;
    case CHAROID:        return rules::of_char;
    case UNKNOWNOID:     return rules::of_literal;
    case DATEOID:        return rules::of_date;
    case TIMESTAMPOID:
    case TIMESTAMPTZOID: return rules::of_timestamp;
    case TIMEOID:        return rules::of_time;
    case TIMETZOID:      return rules::of_time_with_zone;
    case INTERVALOID:    return rules::of_interval;
    case BOOLOID:        return rules::of_boolean;
    case BYTEAOID:       return rules::of_bytea;
    case UUIDOID:        return rules::of_uuid;
    case BITOID:
    case VARBITOID:      return rules::of_bits;
    case INETOID:
    case CIDROID:        return rules::of_network;
    case MACADDROID:     return rules::of_macaddr;
    case MACADDR8OID:    return rules::of_macaddr8;
    case JSONBOID:       return rules::of_jsonb;
    case RECORDOID:      return rules::of_row;
    default:             return nullptr;
  }
  // clang-format on
}

const char* advice_for(const FormData_pg_type& type) {
  const std::string_view name = NameStr(type.typname);
  if (name == "hll_minhash" || name == "hll_minhash_state") {
    return "To merge sketches, use hll_minhash_union_agg(sketch) or a || b.";
  }
  if (name == "hll_minhash_tally") {
    return "To merge tallies, use hll_minhash_tally_union_agg(tally) or a || b. For a sketch of "
           "one, use hll_minhash_members(tally).";
  }
  if (name == "hll") return "Convert it with hll_minhash_from_hll(value), then merge.";
  if (name == "hll_hashval") return "Use value::text::hll_minhash_hashval to keep the hash.";
  if (name == "citext") return "Use lower(value::text) to ignore case, or value::text to keep it.";
  if (type.oid == JSONOID) return "Use value::jsonb.";
  if (type.oid == CASHOID) return "Its scale depends on lc_monetary. Use value::numeric.";
  if (type.oid == POINTOID) return "Its equality is approximate. Use ROW(value[0], value[1]).";
  if (type.oid == OIDOID) return "OIDs differ between servers. Use a name, or value::bigint.";
  if (type.oid < FirstNormalObjectId && type.typcategory == TYPCATEGORY_NUMERIC) {
    return "OIDs differ between servers. Use value::text to hash the object's name.";
  }
  return "Convert it to a type that can be hashed: value::text will do if equal values always "
         "print alike.";
}

// A range type may bring its own order, and with it its own idea of equal bounds.
void check_range_order(Oid type) {
  const TypeCacheEntry* range = lookup_type_cache(type, TYPECACHE_RANGE_INFO);
  const TypeCacheEntry* bound = lookup_type_cache(range->rngelemtype->type_id, TYPECACHE_CMP_PROC);
  if (range->rng_cmp_proc_finfo.fn_oid == bound->cmp_proc) return;
  ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                  errmsg("cannot hash a value of type %s, which has its own operator class",
                         format_type_be(type)),
                  errhint("Use ROW(lower(value), upper(value)).")));
}

}  // namespace

Scope Scope::inside() const {
  if (depth >= kMaxDepth) {
    ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                    errmsg("cannot hash a value nested more than %d levels deep", kMaxDepth)));
  }
  check_stack_depth();
  return {collation, seed, depth + 1};
}

// NOLINTNEXTLINE(misc-no-recursion): once, since a base type is no domain
Rule rule_for(Oid type) {
  if (const Rule rule = built_in_rule(type)) return rule;
  const FormData_pg_type entry = catalog_type(type);
  switch (entry.typtype) {
    case TYPTYPE_DOMAIN:
      return rule_for(getBaseType(type));
    case TYPTYPE_ENUM:
      return rules::of_enum;
    case TYPTYPE_COMPOSITE:
      return rules::of_row;
    case TYPTYPE_RANGE:
      check_range_order(type);
      return rules::of_range;
#if PG_VERSION_NUM >= 140000
    case TYPTYPE_MULTIRANGE:
      check_range_order(get_multirange_range(type));
      return rules::of_multirange;
#endif
    default:
      break;
  }
  if (type_is_array(type)) return rules::of_array;
  if (is_base_type(entry, "hll_minhash_hashval", sizeof(Hash))) return rules::of_hashval;
  ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                  errmsg("cannot hash a value of type %s", format_type_be(type)),
                  errhint("%s", advice_for(entry))));
  pg_unreachable();
}

// NOLINTNEXTLINE(misc-no-recursion): Scope::inside() bounds the depth
void check_hashable(Oid type, Scope scope) {
  CHECK_FOR_INTERRUPTS();
  const Oid base = getBaseType(type);
  const Rule rule = rule_for(base);
  if (type_is_collatable(base)) check_collation(scope.collation);

  if (rule == rules::of_array) {
    check_hashable(get_element_type(base), scope.inside());
  } else if (rule == rules::of_range) {
    check_hashable(get_range_subtype(base), scope.inside().collated(get_range_collation(base)));
#if PG_VERSION_NUM >= 140000
  } else if (rule == rules::of_multirange) {
    check_hashable(get_multirange_range(base), scope);
#endif
  } else if (rule == rules::of_row && base != RECORDOID) {
    TupleDesc row = lookup_rowtype_tupdesc(base, -1);
    for (int i = 0; i < row->natts; ++i) {
      const FormData_pg_attribute* field = TupleDescAttr(row, i);
      if (field->attisdropped) continue;
      check_hashable(field->atttypid, scope.inside().collated(field->attcollation));
    }
    ReleaseTupleDesc(row);
  }
}

}  // namespace hll_minhash::pg
