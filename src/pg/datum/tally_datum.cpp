#include "pg/datum/tally_datum.h"

#include "pg/datum/arguments.h"
#include "pg/datum/stored_prefix.h"

namespace hll_minhash::pg {

Tally tally_of_datum(Datum value) { return decode_tally(StoredPrefix(value, SIZE_MAX).bytes()); }

Datum tally_datum(const Tally& tally) { return varlena_of(encode(tally)); }

Datum members_datum(Datum value) {
  const TallyHeader header = read_tally_headers(value).tally;
  const StoredPrefix stored(value, header.amounts_offset);
  return varlena_of(stored.bytes().first(header.amounts_offset).subspan(header.sketch_offset));
}

TallyHeaders read_tally_headers(Datum value) {
  const StoredPrefix stored(value, TallyHeader::kLongest + Header::kLongest);
  const TallyHeader tally = read_tally_header(stored.bytes(), stored.full_size());
  const SketchView members(stored.bytes().subspan(tally.sketch_offset),
                           tally.amounts_offset - tally.sketch_offset);
  return {stored.full_size(), tally, members.header()};
}

Datum fold_tally_datum(Datum value, Params params) {
  if (read_tally_headers(value).members.params == params) return value;
  return tally_datum(fold(tally_of_datum(value), params));
}

TallyAccumulator borrow_tally_state(Datum state) {
  auto* block = reinterpret_cast<varlena*>(DatumGetPointer(state));
  if (VARATT_IS_EXTENDED(block)) in_server([&] { block = pg_detoast_datum(block); });
  return TallyAccumulator::borrow(block, VARSIZE(block));
}

Datum next_state(TallyAccumulator changed) {
  TallyBlock* block = std::move(changed).release();
  SET_VARSIZE(block, block->size());
  return PointerGetDatum(block);
}

Datum state_datum(TallyAccumulator accumulator) {
  const Datum scratch = next_state(std::move(accumulator));
  return varlena_of(payload_of(reinterpret_cast<const varlena*>(DatumGetPointer(scratch))));
}

Datum combine_tally_states(FunctionCallInfo fcinfo, void (*check)(Params, Params)) {
  return combine_unless_null(fcinfo, [&] {
    TallyAccumulator state = borrow_tally_state(PG_GETARG_DATUM(0));
    const TallyAccumulator other = borrow_tally_state(PG_GETARG_DATUM(1));
    if (check != nullptr) check(state.params(), other.params());
    state.add(other);
    return next_state(std::move(state));
  });
}

}  // namespace hll_minhash::pg
