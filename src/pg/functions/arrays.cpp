// The elements of an array into a sketch.
#include "pg/server.h"

#include "core/algebra/accumulator.h"
#include "pg/arguments.h"
#include "pg/sketch_datum.h"
#include "pg/value/array.h"

namespace hll_minhash::pg {
namespace {

Sketch with_elements(const Sketch& sketch, ElementHashes& elements) {
  Accumulator accumulator(sketch.params);
  accumulator.add(sketch);
  std::array<Hash, 512> room;
  Span<const Hash> hashes;
  do {
    in_server([&] { hashes = elements.next(room); });
    accumulator.add(hashes);
  } while (hashes.size() == room.size());
  return accumulator.finish();
}

}  // namespace

SQL_FUNCTION(hll_minhash_from_array) {
  const Params params = params_argument(fcinfo, 1);
  ElementHashes elements(fcinfo, 0);
  return in_core([&] { return sketch_datum(with_elements(sketch_of({}, params), elements)); });
}

// Elements that change nothing return the very same datum, so an update rewrites no TOAST.
SQL_FUNCTION(hll_minhash_add_array) {
  ElementHashes elements(fcinfo, 1);
  return in_core([&] {
    if (PG_ARGISNULL(0)) return sketch_datum(with_elements(Sketch(), elements));
    const Sketch before = read_sketch(PG_GETARG_DATUM(0));
    const Sketch after = with_elements(before, elements);
    return compare(after, before) == 0 ? PG_GETARG_DATUM(0) : sketch_datum(after);
  });
}

}  // namespace hll_minhash::pg
