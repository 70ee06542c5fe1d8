#include "pg/planner/call_cost.h"

#include "pg/planner/level_notes.h"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_proc.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"
#include "utils/syscache.h"
}

namespace hll_minhash::pg {
namespace {

// A function's declared COST is for sketches of this size, the default one when full.
constexpr double kFullSketchBytes = 42000;
constexpr double kLeastCost = 50;

// The mean size of a table's rows with their TOAST data, which no column's sketches can exceed.
// The server's own statistics give only the size of a TOAST pointer.
double measure_rows(Oid table) {
  Relation relation = relation_open(table, AccessShareLock);
  BlockNumber pages = 0;
  double rows = 0;
  double all_visible = 0;
  estimate_rel_size(relation, nullptr, &pages, &rows, &all_visible);
  double blocks = pages;
  const Oid toast_table = relation->rd_rel->reltoastrelid;
  relation_close(relation, NoLock);
  if (toast_table == InvalidOid || rows < 1) return kFullSketchBytes;

  Relation toast = relation_open(toast_table, AccessShareLock);
  blocks += RelationGetNumberOfBlocks(toast);
  relation_close(toast, AccessShareLock);
  return blocks * BLCKSZ / rows;
}

// A query measures each table once.
double bytes_per_row(const PlannerInfo* root, Oid table) {
  struct Entry {
    Oid table;
    double bytes_per_row;
  };

  while (is_query_level(root->parent_root)) root = root->parent_root;
  HTAB*& measured = notes_on(root).measured_tables;
  if (measured == nullptr) {
    HASHCTL shape{};
    shape.keysize = sizeof(Oid);
    shape.entrysize = sizeof(Entry);
    shape.hcxt = root->planner_cxt;
    measured = hash_create("hll_minhash costs", 16, &shape, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
  }
  bool is_known = false;
  auto* entry = static_cast<Entry*>(hash_search(measured, &table, HASH_ENTER, &is_known));
  if (!is_known) entry->bytes_per_row = measure_rows(table);
  return entry->bytes_per_row;
}

// The size of the largest sketches that an expression reads anew for each row. Those that stay the
// same are decoded only once, and do not count. Of anything but a table nothing is known. Every
// call in a long expression asks this, so each looks down only a few levels.
// NOLINTNEXTLINE(misc-no-recursion): to a fixed depth
double bytes_read_by(const PlannerInfo* root, const Node* node, int levels = 6) {
  if (IsA(node, Const) || IsA(node, Param) || levels == 0) return 0;
  if (IsA(node, FuncExpr) || IsA(node, OpExpr)) {
    const List* arguments = IsA(node, OpExpr) ? reinterpret_cast<const OpExpr*>(node)->args
                                              : reinterpret_cast<const FuncExpr*>(node)->args;
    double bytes = 0;
    for (int i = 0; i < list_length(arguments); ++i) {
      bytes = std::max(bytes,
                       bytes_read_by(root, static_cast<Node*>(list_nth(arguments, i)), levels - 1));
    }
    return bytes;
  }
  const List* sources = root->parse->rtable;
  const auto* column = reinterpret_cast<const Var*>(node);
  const auto number = IsA(node, Var) && column->varlevelsup == 0 ? int64{column->varno} : 0;
  if (number < 1 || number > list_length(sources)) return kFullSketchBytes;
  const auto* source = static_cast<RangeTblEntry*>(list_nth(sources, static_cast<int>(number) - 1));
  return source->rtekind == RTE_RELATION ? bytes_per_row(root, source->relid) : kFullSketchBytes;
}

double declared_cost(Oid function) {
  HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for function %u", function);
  const double cost = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple))->procost;
  ReleaseSysCache(tuple);
  return cost;
}

}  // namespace

// Small sketches cost far less than full ones. Taking them for full would set off the JIT.
bool scale_cost(SupportRequestCost* request) {
  if (!is_query_level(request->root) || request->node == nullptr) return false;
  const double share = bytes_read_by(request->root, request->node) / kFullSketchBytes;
  if (share == 0) return false;
  const double full = declared_cost(request->funcid);
  request->startup = 0;
  request->per_tuple = std::min(full, kLeastCost + full * share) * cpu_operator_cost;
  return true;
}

}  // namespace hll_minhash::pg
