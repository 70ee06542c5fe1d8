#include "pg/value/hash.h"

#include "pg/value/rule.h"

extern "C" {
#include "access/transam.h"
#include "catalog/pg_type_d.h"
#include "nodes/nodeFuncs.h"
}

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

// The expression behind an argument, or null. An aggregate's own arguments follow the state.
Node* argument_expression(FunctionCallInfo fcinfo, int argument) {
  if (const Aggref* aggregate = AggGetAggref(fcinfo)) {
    if (argument > list_length(aggregate->args)) return nullptr;
    return reinterpret_cast<Node*>(list_nth_node(TargetEntry, aggregate->args, argument - 1)->expr);
  }
  Node* call = fcinfo->flinfo != nullptr ? fcinfo->flinfo->fn_expr : nullptr;
  if (call == nullptr || !IsA(call, FuncExpr)) return nullptr;
  const List* arguments = castNode(FuncExpr, call)->args;
  return argument < list_length(arguments) ? static_cast<Node*>(list_nth(arguments, argument))
                                           : nullptr;
}

}  // namespace

Hash hash_argument(FunctionCallInfo fcinfo, int argument, Seed seed) {
  const Rule rule = argument_rule(fcinfo, argument);
  return rule(PG_GETARG_DATUM(argument), Scope{PG_GET_COLLATION(), seed});
}

void check_argument(FunctionCallInfo fcinfo, int argument) { argument_rule(fcinfo, argument); }

void check_text_argument(FunctionCallInfo fcinfo, int argument) {
  Node* expression = argument_expression(fcinfo, argument);
  if (exprType(expression) != TEXTOID) return;
  const Oid written_type = exprType(strip_implicit_coercions(expression));
  if (written_type >= FirstNormalObjectId) rule_for(written_type);
}

}  // namespace hll_minhash::pg
