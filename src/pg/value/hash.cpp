#include "pg/value/hash.h"

#include "pg/value/rule.h"

namespace hll_minhash::pg {
namespace {

Rule argument_rule(FunctionCallInfo fcinfo, int argument) {
  FmgrInfo* function = fcinfo->flinfo;
  if (function != nullptr && function->fn_extra != nullptr) {
    return reinterpret_cast<Rule>(function->fn_extra);
  }
  const Oid type = get_fn_expr_argtype(function, argument);
  if (function == nullptr || type == InvalidOid) {
    ereport(ERROR, (errcode(ERRCODE_INDETERMINATE_DATATYPE),
                    errmsg("could not determine the type of the value to hash"),
                    errhint("Pass hll_minhash_hash(value) in place of the value.")));
  }
  check_hashable(type, Scope{PG_GET_COLLATION(), Seed()});
  const Rule rule = rule_for(type);
  function->fn_extra = reinterpret_cast<void*>(rule);
  return rule;
}

}  // namespace

Hash hash_argument(FunctionCallInfo fcinfo, int argument, Seed seed) {
  const Rule rule = argument_rule(fcinfo, argument);
  return rule(PG_GETARG_DATUM(argument), Scope{PG_GET_COLLATION(), seed});
}

void check_argument(FunctionCallInfo fcinfo, int argument) { argument_rule(fcinfo, argument); }

}  // namespace hll_minhash::pg
