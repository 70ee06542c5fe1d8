#include "core/tally/tally_operand.h"

#include <algorithm>

namespace hll_minhash {
namespace {

// A merge without a branch on the numbers, which a processor could not predict.
Vector<uint32_t> places_in(Span<const uint64_t> wanted, Span<const uint64_t> held) {
  Vector<uint32_t> places(wanted.size());
  size_t i = 0;
  for (uint32_t j = 0; i < wanted.size() && j < held.size();) {
    const uint64_t a = wanted[i];
    const uint64_t b = held[j];
    places[i] = a == b ? j : Join::kAbsent;
    i += static_cast<size_t>(a <= b);
    j += static_cast<uint32_t>(b <= a);
  }
  std::fill(places.data() + i, places.data() + places.size(), Join::kAbsent);
  return places;
}

}  // namespace

Join::Join(const Operand& first, const Operand& second, const char* operation)
    : is_exact(first.is(Form::kExact) && second.is(Form::kExact)),
      threshold(std::min(first.sample().threshold, second.sample().threshold)) {
  if (!first.has_sample() || !second.has_sample()) refuse_without_sample(operation);
  const auto members_of = [this](const Operand& operand) {
    return is_exact ? KeySpan(operand.sketch().positions)
                    : keys_up_to(operand.sample().keys, threshold);
  };
  members = members_of(first);
  const Span<const uint64_t> held = members_of(second);
  places = places_in(members, held);
  second_size = held.size();
}

bool misses_entirely(const Operand& audience, const Operand& set) {
  constexpr size_t kMany = 100;
  const KeySpan sought = keys_up_to(audience.sample().keys, set.sample().threshold);
  return sought.size() >= kMany && !set.sketch().is_empty() &&
         count_common(sought, keys_up_to(set.sample().keys, sought.back())) == 0;
}

TallyOperand::TallyOperand(Tally tally) : members_(std::move(tally.members)) {
  if (members_.is(Form::kExact) && members_.sample().keys.size() != tally.amounts.size()) {
    tally.members = members_.sketch();
    by_key_ = amounts_by_key(tally).amounts;
  }
  amounts_ = std::move(tally.amounts);
  if (tally.kind == TallyKind::kSum) total_ = tally.total.to_double();
}

AudienceSample::AudienceSample(const TallyOperand& tally, const Operand* among,
                               const char* operation) {
  const Operand& members = tally.members();
  const Operand& audience = among != nullptr ? *among : members;
  if (members.sketch().is_empty() || audience.sketch().is_empty()) return;

  const Join join(members, audience, operation);
  is_exact = join.is_exact;
  threshold = join.threshold;
  const Span<const Amount> amounts = tally.amounts_in(join);

  // Each amount is written to both sides, and only its own side moves on.
  const size_t count = join.places.size();
  inside.resize(count);
  outside.resize(count);
  size_t found = 0;
  for (size_t i = 0; i < count; ++i) {
    const bool is_inside = join.places[i] != Join::kAbsent;
    inside[found] = outside[i - found] = amounts[i].to_double();
    inside_sum.add(is_inside ? amounts[i] : Amount{});
    found += static_cast<size_t>(is_inside);
  }
  inside.resize(found);
  outside.resize(count - found);
}

}  // namespace hll_minhash
