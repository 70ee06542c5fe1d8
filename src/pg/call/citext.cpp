#include "pg/call/citext.h"

#include "pg/call/notices.h"

extern "C" {
#include "access/parallel.h"
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/execnodes.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
}

namespace hll_minhash::pg {
namespace {

// The type of citext's kind that the server itself turned into this text, or InvalidOid. The
// planner writes a COLLATE clause as such a cast too, and drops a cast that the user put under it.
Oid type_cast_unasked(const void* expression) {
  if (!IsA(expression, RelabelType)) return InvalidOid;
  const auto* cast = static_cast<const RelabelType*>(expression);
  const auto* source = reinterpret_cast<const Node*>(cast->arg);
  const bool unasked = cast->relabelformat == COERCE_IMPLICIT_CAST && cast->resulttype == TEXTOID &&
                       cast->resultcollid == exprCollation(source);
  return unasked && is_like_citext(exprType(source)) ? exprType(source) : InvalidOid;
}

// A transition function is not told which of the window's calls it serves, so it looks at them all.
Oid type_cast_in_window(const WindowAggState* window) {
  for (int i = 0; i < list_length(window->funcs); ++i) {
    const WindowFunc* call = static_cast<WindowFuncExprState*>(list_nth(window->funcs, i))->wfunc;
    const Oid type = call->args != NIL ? type_cast_unasked(linitial(call->args)) : InvalidOid;
    const char* name = type != InvalidOid ? get_func_name(call->winfnoid) : nullptr;
    if (name != nullptr && strcmp(name, "hll_minhash_add_agg") == 0) return type;
  }
  return InvalidOid;
}

Oid type_cast_in_call(FunctionCallInfo fcinfo) {
  if (const Aggref* aggregate = AggGetAggref(fcinfo)) {
    if (aggregate->args == NIL) return InvalidOid;
    return type_cast_unasked(static_cast<TargetEntry*>(linitial(aggregate->args))->expr);
  }
  if (fcinfo->context != nullptr && IsA(fcinfo->context, WindowAggState)) {
    return type_cast_in_window(reinterpret_cast<WindowAggState*>(fcinfo->context));
  }
  const Node* call = fcinfo->flinfo != nullptr ? fcinfo->flinfo->fn_expr : nullptr;
  if (call == nullptr || !IsA(call, FuncExpr)) return InvalidOid;
  const List* arguments = reinterpret_cast<const FuncExpr*>(call)->args;
  return list_length(arguments) == 2 ? type_cast_unasked(lsecond(arguments)) : InvalidOid;
}

}  // namespace

bool is_like_citext(Oid type) {
  if (type < FirstNormalObjectId) return false;
  const Oid base = getBaseType(type);
  return base >= FirstNormalObjectId && TypeCategory(base) == TYPCATEGORY_STRING &&
         IsBinaryCoercible(base, TEXTOID);
}

// Parallel workers would each repeat what their leader says.
void notice_hashed_as_text(FunctionCallInfo fcinfo, Oid type, Given given) {
  if (IsParallelWorker() || !take_turn(fcinfo, Notice::kCitext)) return;
  ereport(NOTICE,
          (errmsg("values of type %s are hashed as text", format_type_be(type)),
           errdetail("Values that differ only in case, such as \"Ann\" and \"ann\", count as 2."),
           given == Given::kValue
               ? errhint("Use lower(value::text) to ignore case, or value::text to keep it.")
               : errhint("Use elements::text[] to keep case. To ignore it, store the elements in "
                         "lower case, or in a query use lower(elements::text)::text[].")));
}

void notice_if_citext(FunctionCallInfo fcinfo) {
  if (was_given(fcinfo, Notice::kCitext)) return;
  const Oid type = type_cast_in_call(fcinfo);
  if (type != InvalidOid) notice_hashed_as_text(fcinfo, type, Given::kValue);
}

}  // namespace hll_minhash::pg
