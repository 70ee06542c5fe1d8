#include "pg/planner/level_notes.h"

extern "C" {
#include "lib/ilist.h"
}

namespace hll_minhash::pg {
namespace {

struct Level {
  dlist_node link;
  const PlannerInfo* root;
  LevelNotes notes;
  MemoryContextCallback on_end;
};

// The newest first, which is nearly always the one that is being planned.
dlist_head levels = DLIST_STATIC_INIT(levels);

void forget(void* level) { dlist_delete(&static_cast<Level*>(level)->link); }

Level* find_level(const PlannerInfo* root) noexcept {
  for (dlist_node* node = levels.head.next; node != &levels.head; node = node->next) {
    if (auto* level = reinterpret_cast<Level*>(node); level->root == root) return level;
  }
  return nullptr;
}

}  // namespace

LevelNotes& notes_on(const PlannerInfo* root) {
  if (Level* level = find_level(root)) return level->notes;
  auto* level = new (MemoryContextAlloc(root->planner_cxt, sizeof(Level))) Level{{}, root, {}, {}};
  dlist_push_head(&levels, &level->link);
  on_reset(root->planner_cxt, level->on_end, forget, level);
  return level->notes;
}

const LevelNotes* find_notes(const PlannerInfo* root) noexcept {
  const Level* level = find_level(root);
  return level != nullptr ? &level->notes : nullptr;
}

}  // namespace hll_minhash::pg
