// Removes the entries of dead rows, and offers their room to later inserts.
//
// VACUUM need not wait for scans that still hold such an entry in memory. By the time that they
// look, its TID is unused or belongs to a row that is too new for their snapshot.
#include "pg/index/access_method.h"

#include "pg/index/pages.h"
#include "pg/index/row_id.h"

extern "C" {
#include "commands/vacuum.h"
#include "storage/freespace.h"
}

namespace hll_minhash::pg {
namespace {

// Also checks for interrupts.
void delay_point() {
#if PG_VERSION_NUM >= 180000
  vacuum_delay_point(false);
#else
  vacuum_delay_point();
#endif
}

bool keep_all(ItemPointer /*tid*/, void* /*state*/) { return false; }

}  // namespace

// A page that is added meanwhile holds only rows that were alive when VACUUM listed the dead.
IndexBulkDeleteResult* bulk_delete(IndexVacuumInfo* info, IndexBulkDeleteResult* stats,
                                   IndexBulkDeleteCallback is_dead, void* state) {
  if (stats == nullptr) stats = static_cast<IndexBulkDeleteResult*>(palloc0(sizeof(*stats)));
  stats->num_pages = count_pages(info->index);
  stats->num_index_tuples = 0;
  stats->pages_free = 0;

  for (BlockNumber block = kFirstEntryBlock; block < stats->num_pages; ++block) {
    delay_point();
    EntryPage page = lock_entry_page(info->index, block, info->strategy);
    PageDraft kept;
    for_each_entry(page.entries, [&](Entry entry) {
      ItemPointerData tid = tid_of(entry.row());
      if (is_dead(&tid, state)) {
        ++stats->tuples_removed;
      } else {
        ++stats->num_index_tuples;
        kept.append(entry.words());
      }
    });
    if (kept.words().size() < page.entries.size()) {
      rewrite_entry_page(info->index, page, kept.words());
    }
    UnlockReleaseBuffer(page.buffer);

    RecordPageWithFreeSpace(info->index, block, page.free_bytes());
    if (kept.words().empty()) ++stats->pages_free;
  }
  stats->pages_deleted = stats->pages_free;
  return stats;
}

// With no dead rows there has been no bulk delete. One that deletes nothing counts the entries, and
// restores what the free space map has lost in a crash.
IndexBulkDeleteResult* vacuum_cleanup(IndexVacuumInfo* info, IndexBulkDeleteResult* stats) {
  if (info->analyze_only) return stats;
  if (stats == nullptr) stats = bulk_delete(info, nullptr, keep_all, nullptr);
  FreeSpaceMapVacuum(info->index);
  return stats;
}

}  // namespace hll_minhash::pg
