// The stored form of a tally, and the state in which one travels between servers.
#include "core/tally/tally_format.h"
#include "core/tally/tally_state_format.h"
#include "mutator.h"

namespace hll_minhash::fuzz {
namespace {

void check_tally(const Tally& tally) {
  const std::optional<Tally> again = parse(decode_tally, encode(tally));
  REQUIRE(again && again->amounts == tally.amounts && again->total == tally.total &&
          compare(again->members, tally.members) == 0);
}

// A union may refuse another kind or an overflow. What it does not refuse must be valid.
void unite_with_others(const TallyAccumulator& state, TallyKind kind) {
  check_tally(state.finish());
  const std::optional<TallyAccumulator> sent = parse(decode_tally_state, encode_state(state));
  REQUIRE(sent && encode(sent->finish()) == encode(state.finish()));

  Vector<TallyRow> rows;
  for (int64_t id = 0; id < 40; ++id) rows.push_back({hash_integer(id), Amount::of_units(id - 9)});
  for (const Tally& other :
       {state.finish(), tally_of(rows, kind, {4, 16}), tally_of(rows, kind, {9, 64})}) {
    TallyAccumulator both(state);
    attempt([&] { both.add(other); });
    check_tally(both.finish());
  }
}

// Keeps the amounts valid or nearly so, which mutating their bytes seldom does.
Bytes changed(Tally tally, Random& random) {
  if (random() % 2 == 0) mutate(tally.members, random);
  tally.amounts.resize(tally.sampled().size(), Amount{});
  const auto bits =
      static_cast<Int128>((Uint128{random()} << 64 | random()) >> (9 + random() % 119));
  if (!tally.amounts.empty()) {
    tally.amounts[random() % tally.amounts.size()] =
        Amount::of_millionths(random() % 2 == 0 ? bits : -bits);
  }
  tally.kind = static_cast<TallyKind>(random() % 3);
  tally.total = Amount{};
  if (tally.kind == TallyKind::kSum && gross_of(tally) < kAmountLimit) {
    for (const Amount amount : tally.amounts) tally.total += amount;
  }
  return encode(tally);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteSpan bytes(data, size);
  if (const std::optional<TallyAccumulator> state = parse(decode_tally_state, bytes)) {
    unite_with_others(*state, state->block().kind);
  }
  const std::optional<Tally> tally = parse(decode_tally, bytes);
  if (!tally) return 0;
  REQUIRE(encode(*tally) == Bytes(bytes.begin(), bytes.end()));
  check_tally(fold(*tally, smallest(tally->members.params, {4, 16})));
  for (TallyAccumulator state : {TallyAccumulator(), TallyAccumulator(PreciseSize(100))}) {
    state.add(*tally);
    unite_with_others(state, tally->kind);
  }
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size,
                                          unsigned seed) {
  return mutate_input({data, max_size}, size, seed, decode_tally, changed);
}

}  // namespace hll_minhash::fuzz
