#include "pg/planner/index_order.h"

#include <utility>

#include "pg/planner/level_notes.h"

extern "C" {
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
}

namespace hll_minhash::pg {
namespace {

template <typename Item, typename Test>
bool any_in(const List* list, Test test) {
  for (int i = 0; i < list_length(list); ++i) {
    if (test(static_cast<Item*>(list_nth(list, i)))) return true;
  }
  return false;
}

// The planner tries min(x) as ORDER BY x LIMIT 1, and so do extensions for their like aggregates.
// The parser finds that a distance can be hashed, but a clause that is made up never says so.
bool has_written_order(const Query* query) {
  return any_in<SortGroupClause>(query->sortClause, [](const auto* key) { return key->hashable; });
}

bool has_limit(const Query* query) {
  const Node* count = query->limitCount;
  if (count == nullptr || query->limitOption == LIMIT_OPTION_WITH_TIES) return false;
  return !IsA(count, Const) || !reinterpret_cast<const Const*>(count)->constisnull;  // LIMIT ALL
}

// These are done in the rows' order and before any Sort of ours: a volatile or set-returning
// column, and FOR UPDATE, which also decides a cursor's current row.
bool acts_in_order(const Query* query) {
  return query->rowMarks != NIL || query->hasTargetSRFs ||
         contain_volatile_functions(reinterpret_cast<Node*>(query->targetList));
}

bool asks_for_top_n(const PlannerInfo* root) {
  const Query* query = root->parse;
  return has_written_order(query) && has_limit(query) &&
         root->query_pathkeys == root->sort_pathkeys && !query->hasAggs && !query->hasWindowFuncs &&
         query->groupClause == NIL && query->groupingSets == NIL && query->distinctClause == NIL &&
         !acts_in_order(query);
}

// An inner join's condition is in the key's equivalence class, and an outer join's in joininfo.
bool may_merge_join_on(PlannerInfo* root, RelOptInfo* table, const PathKey* key) {
  return eclass_useful_for_merging(root, key->pk_eclass, table) ||
         any_in<RestrictInfo>(table->joininfo, [&](RestrictInfo* condition) {
           if (condition->mergeopfamilies == NIL) return false;
           update_mergeclause_eclasses(root, condition);
           return condition->left_ec == key->pk_eclass || condition->right_ec == key->pk_eclass;
         });
}

bool was_offered_order(const PlannerInfo* root) {
  const LevelNotes* notes = find_notes(root);
  return notes != nullptr && notes->has_offered_order;
}

bool limits_a_full_sort(const Path* path) {
  return IsA(path, LimitPath) && IsA(reinterpret_cast<const LimitPath*>(path)->subpath, SortPath);
}

// enable_sort = off is a way to ask for the index, so it does not count against this Sort.
Path* sorted(PlannerInfo* root, RelOptInfo* result, Path* rows) {
  Path* sort = &create_sort_path(root, result, rows, root->sort_pathkeys, -1)->path;
#if PG_VERSION_NUM >= 180000
  sort->disabled_nodes = rows->disabled_nodes;
#else
  sort->startup_cost -= enable_sort ? 0 : disable_cost;
  sort->total_cost -= enable_sort ? 0 : disable_cost;
#endif
  return sort;
}

create_upper_paths_hook_type next_hook = nullptr;

void sort_top_n(PlannerInfo* root, UpperRelationKind stage, RelOptInfo* input, RelOptInfo* result,
                void* extra) {
  if (next_hook != nullptr) next_hook(root, stage, input, result, extra);
  if (stage != UPPERREL_FINAL || !was_offered_order(root)) return;
  for (int i = 0; i < list_length(result->pathlist); ++i) {
    void*& cell = lfirst(list_nth_cell(result->pathlist, i));
    auto* path = static_cast<Path*>(cell);
    if (!limits_a_full_sort(path)) cell = sorted(root, result, path);
  }
}

}  // namespace

void install_top_n_sort() { next_hook = std::exchange(create_upper_paths_hook, sort_top_n); }

bool offer_order(PlannerInfo* root, IndexPath* path) {
  const auto is_joined_on = [&](const PathKey* key) {
    return may_merge_join_on(root, path->indexinfo->rel, key);
  };
  if (path->indexorderbys == NIL || !asks_for_top_n(root) ||
      any_in<PathKey>(path->path.pathkeys, is_joined_on)) {
    path->path.pathkeys = path->indexorderbys = path->indexorderbycols = NIL;
    return false;
  }
  notes_on(root).has_offered_order = true;
  return true;
}

}  // namespace hll_minhash::pg
