// An aggregate's state on its way between servers, and the list of sketches inside it, from which
// the intersection and Jaccard aggregates also resume. hll_minhash_sets_agg sends a state for each
// label.
#include "core/algebra/labelled_unions.h"
#include "core/algebra/precise_union.h"
#include "core/algebra/similarity.h"
#include "core/algebra/state_format.h"
#include "core/format/format.h"
#include "core/format/sketch_list.h"
#include "mutator.h"

namespace hll_minhash::fuzz {
namespace {

constexpr size_t kHeaderBytes = 2;

Vector<Sketch> parts_of(ByteSpan state) {
  return decode_list(state.subspan(std::min(state.size(), kHeaderBytes)));
}

// A state's parts may come in any order, so only its second encoding is canonical.
void resume_union(Accumulator state, Hash choice) {
  const Bytes sent = encode_state(state);
  const std::optional<Accumulator> received = parse(decode_state, sent);
  REQUIRE(received && encode_state(*received) == sent);

  const Sketch result = state.finish();
  REQUIRE(compare(received->finish(), result) == 0);
  exercise(result);

  for (uint64_t i = 0; i < choice % 100; ++i) state.add(hash_integer(static_cast<int64_t>(i)));
  state.add(examples()[(choice >> 32) % examples().size()]);
  state.add(*received);
  check_result(state.finish());
}

void resume_comparisons(const Vector<Sketch>& parts) {
  if (const auto similarity = parse(Similarity::from_parts, parts)) {
    attempt([&] { check_index(*similarity); });
  }
  if (parts.empty()) return;
  if (const auto intersection = parse(Intersection::from_parts, parts)) {
    attempt([&] { check_result(intersection->sketch()); });
  }
  exercise_together(parts.back(), parts[parts.size() / 2], parts.front());
}

LabelledUnions decode_sets(ByteSpan bytes) {
  return LabelledUnions::decode(bytes, {Keeping::kAllocated, SIZE_MAX});
}

void resume_sets(LabelledUnions sets, Hash choice) {
  const Bytes sent = sets.encode();
  const std::optional<LabelledUnions> received = parse(decode_sets, sent);
  REQUIRE(received && received->encode() == sent);

  const Sketch& row = examples()[choice % examples().size()];
  sets.add("a", [&](Accumulator& united) { united.add(row); });
  sets.add_encoded(sent);
  for (const LabelledUnions::Set& set : sets.sets()) check_result(set.united.finish());
}

void resume_precise_union(PreciseUnion state, ByteSpan bytes) {
  check_result(state.finish());
  state.add(examples()[hash_bytes(bytes) % examples().size()]);
  state.add_encoded(bytes);
  check_result(state.finish());
}

Bytes with_changed_parts(Vector<Sketch> parts, Random& random) {
  if (parts.empty() || random() % 4 == 0) {
    parts.push_back(examples()[random() % examples().size()]);
  } else {
    Sketch part = parts[random() % parts.size()];
    mutate(part, random);
    if (random() % 4 == 0) parts.emplace_back();
    parts[random() % parts.size()] = std::move(part);
  }
  Bytes state = encode_state(Accumulator());
  state.resize(kHeaderBytes);
  const Bytes list = encode_list(parts);
  state.insert(state.end(), list.begin(), list.end());
  return state;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteSpan bytes(data, size);
  if (std::optional<Accumulator> state = parse(decode_state, bytes)) {
    attempt([&] { resume_union(std::move(*state), hash_bytes(bytes)); });
  }
  if (std::optional<LabelledUnions> sets = parse(decode_sets, bytes)) {
    attempt([&] { resume_sets(std::move(*sets), hash_bytes(bytes)); });
  }
  if (std::optional<PreciseUnion> state = parse(PreciseUnion::decode, bytes)) {
    attempt([&] { resume_precise_union(std::move(*state), bytes); });
  }
  if (const auto parts = parse(parts_of, bytes)) resume_comparisons(*parts);
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size,
                                          unsigned seed) {
  return mutate_input({data, max_size}, size, seed, parts_of, with_changed_parts);
}

}  // namespace hll_minhash::fuzz
