#include "core/tally/tally_state_format.h"

#include "core/format/format.h"
#include "core/format/magic.h"
#include "core/tally/tally_format.h"

namespace hll_minhash {
namespace {

constexpr uint8_t kMagic = 't';

// Whether a precise union of this size can have left these members, as snapshot() gives them.
bool can_leave(const PreciseSize& size, const Sketch& members) {
  return members.params ==
         (members.form == Form::kExact ? size.working() : size.in_state(members.sample));
}

}  // namespace

Bytes encode_state(const TallyAccumulator& accumulator) {
  const TallyAccumulator::Snapshot state = accumulator.snapshot();
  const Bytes tally = encode(state.tally);
  ByteWriter out(2 * TallyHeader::kLongest + tally.size());
  out.append(std::array{kMagic, kFormatVersion});
  pack_amount(state.gross, out);
  out.write(static_cast<uint8_t>(state.precise_size.has_value()));
  if (state.precise_size) state.precise_size->write(out);
  out.append(tally);
  return out.finish();
}

TallyAccumulator decode_tally_state(ByteSpan bytes) {
  ByteReader in(bytes, "aggregate state");
  read_state_heading(in, kMagic);
  TallyAccumulator::Snapshot state;
  state.gross = unpack_amount(in);
  const auto is_precise = in.read<uint8_t>();
  if (is_precise > 1) {
    throw Error(Fault::kInvalidBytes, "aggregate state has a flag of %d, expected 0 or 1",
                is_precise);
  }
  if (is_precise == 1) state.precise_size = PreciseSize::read(in);
  state.tally = decode_tally(in.take(in.left()));

  if (state.gross < gross_of(state.tally)) {
    throw Error(Fault::kInvalidBytes, "aggregate state has larger amounts than it declares");
  }
  if (state.precise_size && !can_leave(*state.precise_size, state.tally.members)) {
    throw Error(Fault::kInvalidBytes,
                "aggregate state has a tally of another size than it declares");
  }
  TallyAccumulator accumulator = state.precise_size
                                     ? TallyAccumulator(PreciseSize(state.precise_size->max_k()))
                                     : TallyAccumulator();
  accumulator.add(state);
  return accumulator;
}

}  // namespace hll_minhash
