#include "pg/planner/spelling.h"

#include "pg/planner/level_notes.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/syscache.h"
}

namespace hll_minhash::pg {
namespace {

constexpr std::array kSymbols{"||", "&", "-", "#"};

// The operator with one of those symbols that calls the function and shares its schema, if any.
Oid operator_of(Oid function) {
  HeapTuple entry = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (!HeapTupleIsValid(entry)) elog(ERROR, "cache lookup failed for function %u", function);
  const auto* declared = reinterpret_cast<Form_pg_proc>(GETSTRUCT(entry));
  const Oid schema = declared->pronamespace;
  const Oid* types = declared->proargtypes.values;
  const Oid left = declared->pronargs > 1 ? types[0] : InvalidOid;
  const Oid right = declared->pronargs > 0 ? types[declared->pronargs - 1] : InvalidOid;
  ReleaseSysCache(entry);

  for (const char* symbol : kSymbols) {
    entry = SearchSysCache4(OPERNAMENSP, CStringGetDatum(symbol), ObjectIdGetDatum(left),
                            ObjectIdGetDatum(right), ObjectIdGetDatum(schema));
    if (!HeapTupleIsValid(entry)) continue;
    const FormData_pg_operator found = *reinterpret_cast<Form_pg_operator>(GETSTRUCT(entry));
    ReleaseSysCache(entry);
    if (found.oprcode == function) return found.oid;
  }
  return InvalidOid;
}

// The functions that an expression calls outside any aggregate, by how each call is written.
struct Calls {
  List* by_name = NIL;
  List* by_operator = NIL;

  [[nodiscard]] bool include(Oid function) const {
    return list_member_oid(by_name, function) || list_member_oid(by_operator, function);
  }
};

bool collect_calls(Node* node, void* found) {
  if (node == nullptr || IsA(node, Aggref)) return false;
  Calls& calls = *static_cast<Calls*>(found);
  if (IsA(node, FuncExpr)) {
    calls.by_name = list_append_unique_oid(calls.by_name, castNode(FuncExpr, node)->funcid);
  } else if (IsA(node, OpExpr)) {
    calls.by_operator = list_append_unique_oid(calls.by_operator, castNode(OpExpr, node)->opfuncid);
  }
#if PG_VERSION_NUM >= 160000
  return expression_tree_walker(node, collect_calls, found);
#else
  const auto untyped = reinterpret_cast<void (*)()>(collect_calls);
  return expression_tree_walker(node, reinterpret_cast<bool (*)()>(untyped), found);
#endif
}

// Simplifying the expressions first brings out the calls in the SQL functions that are inlined.
Calls calls_in(PlannerInfo* root, List* expressions) {
  auto* node = reinterpret_cast<Node*>(expressions);
#if PG_VERSION_NUM >= 180000
  node = flatten_group_exprs(nullptr, root->parse, node);
#endif
  Calls calls;
  collect_calls(eval_const_expressions(root, node), &calls);
  return calls;
}

// A subtotal's row has NULL for each expression that equals a key which is rolled up. So under
// GROUP BY a, ROLLUP (#a), the value of hll_minhash_cardinality(a) would change with its spelling.
bool spells_a_key_both_ways(PlannerInfo* root) {
  const Query* query = root->parse;
  const Calls keys = calls_in(root, get_sortgrouplist_exprs(query->groupClause, query->targetList));
  const Calls all = calls_in(root, lappend(list_copy(query->targetList), query->havingQual));
  for (int i = 0; i < list_length(all.by_name); ++i) {
    const Oid function = list_nth_oid(all.by_name, i);
    if (keys.include(function) && list_member_oid(all.by_operator, function)) return true;
  }
  return false;
}

// This is decided once, because the planner rewrites the query one clause at a time.
bool keeps_spelling(PlannerInfo* root) {
  if (!is_query_level(root) || root->parse->groupingSets == NIL) return false;
  std::optional<bool>& keeps = notes_on(root).keeps_spelling;
  if (!keeps) {
    keeps = true;  // for the calls that are simplified while this is being decided
    keeps = spells_a_key_both_ways(root);
  }
  return *keeps;
}

}  // namespace

Expr* as_operator(PlannerInfo* root, const FuncExpr* call) {
  const Oid symbol = operator_of(call->funcid);
  if (symbol == InvalidOid || keeps_spelling(root)) return nullptr;
  OpExpr* respelled = castNode(OpExpr, make_opclause(symbol, call->funcresulttype, false, nullptr,
                                                     nullptr, call->funccollid, call->inputcollid));
  respelled->opfuncid = call->funcid;
  respelled->args = call->args;
  return &respelled->xpr;
}

}  // namespace hll_minhash::pg
