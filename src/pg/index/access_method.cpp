#include "pg/index/access_method.h"

extern "C" {
#include "commands/vacuum.h"
}

#include "pg/index/pages.h"

namespace hll_minhash::pg {
namespace {

// For pg_index_column_has_property(), which can work out every other property from the flags.
bool get_property(Oid /*index*/, int column, IndexAMProperty property, const char* /*name*/,
                  bool* result, bool* /*is_null*/) {
  if (column == 0 || property != AMPROP_DISTANCE_ORDERABLE) return false;
  *result = true;
  return true;
}

void build_init_fork(Relation index) { create_metapage(index, INIT_FORKNUM); }

}  // namespace

// What is not set here is false or absent, which suits every field that a later server has added.
SQL_FUNCTION(hll_minhash_index_handler) {
  IndexAmRoutine* method = makeNode(IndexAmRoutine);
  method->amstrategies = kStrategies.size();
  method->amcanorderbyop = true;
  method->amoptionalkey = true;
  method->amparallelvacuumoptions =
      VACUUM_OPTION_PARALLEL_BULKDEL | VACUUM_OPTION_PARALLEL_COND_CLEANUP;

  method->ambuild = build_index;
  method->ambuildempty = build_init_fork;
  method->ambuildphasename = build_phase_name;
  method->aminsert = insert_row;
  method->ambulkdelete = bulk_delete;
  method->amvacuumcleanup = vacuum_cleanup;
  method->ambeginscan = begin_scan;
  method->amrescan = rescan;
  method->amgettuple = get_tuple;
  method->amendscan = end_scan;
  method->amcostestimate = estimate_cost;
  method->amoptions = parse_options;
  method->amproperty = get_property;
  method->amvalidate = validate_operator_class;
  PG_RETURN_POINTER(method);
}

}  // namespace hll_minhash::pg
