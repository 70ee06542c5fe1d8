#include "core/tally/tally.h"

namespace hll_minhash {
namespace {

// Combines the amounts of equal neighbours among ascending numbers, which number_at(i) gives.
template <typename NumberAt, typename AmountAt>
KeyedAmounts combine_repeats(TallyKind kind, size_t count, NumberAt number_at, AmountAt amount_at) {
  KeyedAmounts distinct;
  distinct.keys.reserve(count);
  distinct.amounts.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    const uint64_t number = number_at(i);
    if (i > 0 && number == distinct.keys.back()) {
      distinct.amounts.back() = combine(kind, distinct.amounts.back(), amount_at(i));
    } else {
      distinct.keys.push_back(number);
      distinct.amounts.push_back(amount_at(i));
    }
  }
  return distinct;
}

void check_can_shrink(Params from, Params to) {
  if (smallest(from, to) == to) return;
  throw Error(Fault::kInvalidParameter, "cannot enlarge estimated tally from (%d, %u) to (%d, %u)",
              from.p(), from.k(), to.p(), to.k())
      .with_hint("Only an exact tally can grow. Build it again with the larger p and k.");
}

}  // namespace

const char* name_of(TallyKind kind) {
  if (kind == TallyKind::kSum) return "sum";
  return kind == TallyKind::kMin ? "min" : "max";
}

const char* plural_of(TallyKind kind) {
  if (kind == TallyKind::kSum) return "sums";
  return kind == TallyKind::kMin ? "minima" : "maxima";
}

Amount gross_of(const Tally& tally) {
  constexpr size_t kSafeToAdd = 100;
  Amount gross{};
  for (Span<const Amount> rest = tally.amounts; !rest.empty() && gross < kAmountLimit;) {
    const Span<const Amount> some = rest.first(std::min(kSafeToAdd, rest.size()));
    for (const Amount amount : some) gross = grown_gross(tally.kind, gross, amount);
    rest = rest.subspan(some.size());
  }
  return std::max(gross, magnitude_of(tally.total));
}

KeyedAmounts amounts_by_key(const Tally& tally) {
  const Span<const uint64_t> sampled = tally.sampled();
  const bool exact = tally.members.form == Form::kExact;
  return combine_repeats(
      tally.kind, sampled.size(), [&](size_t i) { return exact ? key_of(sampled[i]) : sampled[i]; },
      [&](size_t i) { return tally.amounts[i]; });
}

Tally fold(Tally tally, Params params) {
  if (tally.members.form == Form::kEstimated) {
    check_can_shrink(tally.members.params, params);
    tally.members = fold(std::move(tally.members), params);
  } else {
    if (tally.amounts.size() > params.exact_limit()) tally.amounts = amounts_by_key(tally).amounts;
    tally.members = sketch_of(std::move(tally.members.positions), params);
  }
  tally.amounts.resize(tally.sampled().size());
  return tally;
}

Tally tally_of(Vector<TallyRow> rows, TallyKind kind, Params params) {
  std::sort(rows.begin(), rows.end(), [](const TallyRow& a, const TallyRow& b) {
    return position_of(a.hash) < position_of(b.hash);
  });
  KeyedAmounts members = combine_repeats(
      kind, rows.size(), [&](size_t i) { return position_of(rows[i].hash); },
      [&](size_t i) { return rows[i].amount; });

  Tally whole;
  if (!rows.empty()) whole.kind = kind;
  whole.members.positions = std::move(members.keys);
  whole.amounts = std::move(members.amounts);
  if (kind == TallyKind::kSum) {
    for (const Amount amount : whole.amounts) whole.total += amount;
  }
  return fold(std::move(whole), params);
}

}  // namespace hll_minhash
