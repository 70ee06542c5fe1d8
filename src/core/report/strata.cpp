#include "core/report/strata.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/estimate/comparison.h"
#include "core/kernels/key_kernels.h"
#include "core/report/split_bounds.h"

namespace hll_minhash {

namespace {

// Of equal sets, the one with the highest threshold is short of keys by chance. Always taking it
// first would bias every later share of it. So a rate is moved by a fixed, random amount of up to
// twelve of its standard errors.
double jittered_rate(const Operand& operand) {
  const Key threshold = operand.sample().threshold;
  const double draw = 0x1p-64 * static_cast<double>(hash_integer(static_cast<int64_t>(threshold)));
  const double width = std::min(0.5, 12 / std::sqrt(operand.params().k() + 1.0));
  return operand.is(Form::kExact) ? 1 : sampling_rate(threshold) * (1 + draw * width);
}

}  // namespace

Strata::Strata(const Operands& operands, const KeyIndex& index)
    : operands_(operands),
      index_(index),
      order_(operands.size()),
      strata_(1),
      stratum_of_(index.keys().size(), kOutside) {
  const auto depth = [](const Operand& x) {
    return std::pair(x.is(Form::kExact), jittered_rate(x));
  };
  std::iota(order_.begin(), order_.end(), 0);
  std::stable_sort(order_.begin(), order_.end(), [&](size_t i, size_t j) {
    const Operand& a = operands[i];
    const Operand& b = operands[j];
    return depth(a) != depth(b) ? depth(a) > depth(b) : is_smaller(a, b);
  });
}

Span<Strata::Part> Strata::split_by(size_t set) {
  host().poll();
  set_ = set;
  const Operand& operand = operands_[set];
  is_exact_ = is_exact_ && operand.is(Form::kExact);
  if (!is_exact_) lower_threshold(std::min(threshold_, operand.sample().threshold));
  count_hits();

  const auto keys = static_cast<uint32_t>(key_strata_.size());
  const double values_per_key = std::max(1.0, operand.size() / std::max(keys, 1U));
  strata_[kOutside] = {operand.size(), values_per_key, 0, keys, kNone, static_cast<uint32_t>(set)};

  parts_.clear();
  parts_.reserve(count());
  part_places_.clear();
  if (is_exact_) {
    split_exactly();
  } else if (!live_.empty() &&
             compare(operand.sketch(), operands_[live_.back().set].sketch()) == 0) {
    split_as_before();
  } else {
    split_by_shares();
    calibrate_guesses();
    round_guesses();
    // Two sets alone are estimated as the operators estimate them.
    if (operands_.size() == 2) {
      for (Number stratum = 0; stratum < count(); ++stratum) compare_registers(stratum);
      std::sort(parts_.begin(), parts_.end(), [](Part a, Part b) { return a.from < b.from; });
      part_places_.clear();
    }
  }
  for (Part& part : parts_) {
    const Stratum& whole = strata_[part.from];
    part.is_whole =
        part.from != kOutside && part.size == whole.size && hits_[part.from] == whole.keys;
  }
  return parts_;
}

// The keys that a set's sample does not reach can no longer be told apart, and leave their strata.
void Strata::lower_threshold(Key threshold) {
  threshold_ = threshold;
  for (Live& live : live_) {
    if (live.highest < threshold) continue;
    const KeySpan keys = index_.keys_of(live.set);
    const Span<const KeyIndex::Number> numbers = index_.numbers_of(live.set);
    for (; live.keys > 0 && keys[live.keys - 1] >= threshold; --live.keys) {
      --strata_[std::exchange(stratum_of_[numbers[live.keys - 1]], kOutside)].keys;
    }
    live.highest = live.keys > 0 ? keys[live.keys - 1] : 0;
  }
}

KeySpan Strata::drawn_keys_of(size_t set) const {
  const KeySpan keys = index_.keys_of(set);
  return is_exact_ ? keys : keys.first(count_drawn(keys, threshold_));
}

// Looking the keys up in a loop of their own lets the cache misses overlap.
void Strata::count_hits() {
  const Span<const KeyIndex::Number> keys =
      index_.numbers_of(set_).first(drawn_keys_of(set_).size());
  key_strata_.resize(keys.size());
  for (size_t i = 0; i < keys.size(); ++i) key_strata_[i] = stratum_of_[keys[i]];
  hits_.assign(count(), 0);
  for (const Number stratum : key_strata_) ++hits_[stratum];
}

void Strata::add_part(Number stratum, double size) {
  if (size > 0 || hits_[stratum] > 0) parts_.push_back({stratum, stratum, size, false});
}

void Strata::split_exactly() {
  for (Number stratum = 0; stratum < count(); ++stratum) add_part(stratum, hits_[stratum]);
}

// A sketch that is given twice stands for one set, whether or not a key shows it.
void Strata::split_as_before() {
  for (Number stratum = 1; stratum < count(); ++stratum) {
    add_part(stratum, std::min(strata_[stratum].held, strata_[stratum].size));
  }
}

Share Strata::share_of(Number stratum) const {
  return {hits_[stratum], strata_[stratum].keys, threshold_, stratum == kOutside ? 1.0 : 0.0};
}

Share Strata::share_of_set(size_t set) const {
  const KeySpan keys = drawn_keys_of(set);
  return {count_common(keys, drawn_keys_of(set_)), keys.size(), threshold_, 0};
}

double Strata::share_of_superset(uint32_t link) {
  uint32_t superset = kNone;
  for (; link != kNone && supersets_[link].lowest_key < threshold_;
       link = supersets_[link].earlier) {
    superset = supersets_[link].set;
  }
  if (superset == kNone) return 0;
  if (superset_shares_.empty()) superset_shares_.assign(operands_.size(), -1);
  double& share = superset_shares_[superset];
  if (share < 0) share = share_of_set(superset).estimate();
  return share;
}

void Strata::split_by_shares() {
  superset_shares_.clear();
  for (Number number = 0; number < count(); ++number) {
    const Stratum& stratum = strata_[number];
    if (hits_[number] > 0 || number == kOutside) {
      add_part(number, stratum.size * share_of(number).estimate());
    } else if (stratum.keys == 0 && stratum.size > 0) {
      add_part(number, stratum.size * share_of_superset(stratum.superset));
    }
  }
}

// The parts miss the set's count by some gap, of which the guesses take as much as their variance
// explains. They can all err one way, so it is that of a single key that stood for them all.
void Strata::calibrate_guesses() {
  const auto variance_of = [this](const Part& part) {
    const Stratum& whole = strata_[part.from];
    return whole.keys > 0 ? 0 : part.size * (1 - part.size / whole.size);
  };
  const Stratum& set = strata_[kOutside];
  double gap = set.size;
  double guessed = 0;
  double variance = 0;
  for (const Part& part : parts_) {
    gap -= part.size;
    variance += variance_of(part);
    guessed += variance_of(part) > 0 ? strata_[part.from].size : 0;
  }
  if (variance == 0) return;
  const double correction = gap * guessed / (variance * guessed + set.size * set.values_per_key);
  for (Part& part : parts_) {
    part.size =
        std::clamp(part.size + correction * variance_of(part), 0.0, strata_[part.from].size);
  }
}

// A stratum without keys moves in whole keys' worth, and hands what is left over to the next one.
// Otherwise each set could double the number of regions in a Venn table.
void Strata::round_guesses() {
  double owed = 0;
  for (Part& part : parts_) {
    const Stratum& whole = strata_[part.from];
    if (whole.keys > 0 || part.size == whole.size) continue;
    owed += part.size;
    part.size = std::max(0.0, std::round(owed / whole.values_per_key)) * whole.values_per_key;
    if (part.size > 0 && whole.size - part.size < whole.values_per_key / 2) part.size = whole.size;
    owed -= part.size;
  }
  const auto is_nothing = [this](const Part& x) { return x.size == 0 && hits_[x.from] == 0; };
  parts_.erase(std::remove_if(parts_.begin(), parts_.end(), is_nothing), parts_.end());
}

Strata::Part& Strata::part_of(Number stratum) {
  if (part_places_.empty()) {
    part_places_.assign(count(), kNone);
    for (uint32_t i = 0; i < parts_.size(); ++i) part_places_[parts_[i].from] = i;
  }
  if (part_places_[stratum] == kNone) {
    part_places_[stratum] = static_cast<uint32_t>(parts_.size());
    parts_.push_back({stratum, stratum, 0, false});
  }
  return parts_[part_places_[stratum]];
}

// The set to compare the new one with. For kOutside it is the source of the stratum with most hits,
// and else the stratum's own, if that is much the same set.
uint32_t Strata::partner_for(Number stratum) const {
  if (is_exact_ || count() == 1) return kNone;
  if (stratum == kOutside) {
    return strata_[std::max_element(hits_.begin() + 1, hits_.end()) - hits_.begin()].source;
  }
  const Stratum& own = strata_[stratum];
  if (own.size == 0 || own.source == kNone) return kNone;
  const double size = operands_[own.source].size();
  return 2 * own.size >= size && own.size <= 2 * size ? own.source : kNone;
}

// The partner's keys err as the stratum's do, and the comparison shows by how much. So the partner
// serves as a control variate, whose coefficient is the ratio of the two binomial variances.
bool Strata::compare_registers(Number stratum, std::optional<Bounded>* share) {
  const uint32_t partner = partner_for(stratum);
  if (partner == kNone) return false;
  const Operand& set = operands_[set_];
  const Operand& other = operands_[partner];
  if (compare(set.sketch(), other.sketch()) == 0) return false;
  const Comparison pair(other, set);

  const bool is_outside = stratum == kOutside;
  const Share of_partner = share_of_set(partner);
  const Share control =
      is_outside ? Share(key_strata_.size() - of_partner.hits(), key_strata_.size(), threshold_, 1)
                 : of_partner;
  const double compared = is_outside ? 1 - pair.containment_of(set).value_or(0)
                                     : pair.containment_of(other).value_or(0);
  const Share own = share_of(stratum);
  const bool is_all = is_outside ? live_.size() == 1 : size_of(stratum) == other.size();
  if (own.trials() == 0 && !is_outside && (compared == 0 || !is_all)) return false;

  const auto variance_of = [](const Share& x) {
    const double smoothed =
        (static_cast<double>(x.hits()) + 0.5) / (static_cast<double>(x.trials()) + 1);
    return smoothed * (1 - smoothed);
  };
  const double coefficient = std::min(1.0, variance_of(own) / variance_of(control));
  const double corrected =
      is_all ? compared : own.estimate() + coefficient * (compared - control.estimate());
  part_of(stratum).size = size_of(stratum) * std::clamp(corrected, 0.0, 1.0);
  if (share != nullptr && is_all) {
    *share = pair.bounded_containment(is_outside ? set : other);
    if (*share && is_outside) *share = complement_of(**share);
  }
  return true;
}

// The set that is being added is worth a link only if it has a lower key than the earlier ones.
uint32_t Strata::with_superset(uint32_t link) {
  const KeySpan keys = index_.keys_of(set_);
  if (keys.empty() || (link != kNone && supersets_[link].lowest_key <= keys[0])) return link;
  supersets_.push_back({static_cast<uint32_t>(set_), link, keys[0]});
  return static_cast<uint32_t>(supersets_.size() - 1);
}

void Strata::Stratum::absorb(const Stratum& other) {
  if (other.size >= size) {
    values_per_key = other.values_per_key;
    superset = other.superset;
    source = other.source;
  }
  size += other.size;
  held += other.held;
  keys += other.keys;
}

// All parts leave before any arrives, since one stratum can both give and take.
void Strata::move_parts(size_t count) {
  Vector<Stratum> moving;
  moving.reserve(parts_.size());
  destination_.resize(strata_.size());
  for (const Part& part : parts_) {
    Stratum& from = strata_[part.from];
    moving.push_back({part.size, from.values_per_key, part.size, hits_[part.from],
                      with_superset(from.superset), from.source});
    from.size -= part.size;
    from.keys -= hits_[part.from];
    destination_[part.from] = part.to;
  }

  for (Stratum& stratum : strata_) stratum.held = 0;
  strata_.resize(count, Stratum());
  for (size_t i = 0; i < parts_.size(); ++i) strata_[parts_[i].to].absorb(moving[i]);

  const Span<const KeyIndex::Number> numbers = index_.numbers_of(set_);
  for (size_t i = 0; i < key_strata_.size(); ++i)
    stratum_of_[numbers[i]] = destination_[key_strata_[i]];
  const KeySpan keys = drawn_keys_of(set_);
  live_.push_back({set_, keys.size(), keys.empty() ? 0 : keys.back()});
}

void Strata::renumber(Span<const Number> numbers, size_t count) {
  Vector<Stratum> merged(count, Stratum());
  for (size_t stratum = 1; stratum < strata_.size(); ++stratum) {
    merged[numbers[stratum]].absorb(strata_[stratum]);
  }
  strata_ = std::move(merged);

  const Span<const KeyIndex::Number> keys = index_.numbers_of(set_);
  for (size_t i = 0; i < key_strata_.size(); ++i) {
    if (key_strata_[i] == kOutside) placed_.push_back(keys[i]);
  }
  size_t kept = 0;
  for (const KeyIndex::Number key : placed_) {
    stratum_of_[key] = numbers[stratum_of_[key]];
    placed_[kept] = key;
    kept += stratum_of_[key] != kOutside ? 1 : 0;
  }
  placed_.resize(kept);
}

// The index leaves out the threshold's own key, so the sample is complete only below it.
Sample Strata::sample_from(Number first) const {
  Sample sample{std::max<Key>(threshold_, 1) - 1, {}};
  for (KeyIndex::Number key = 0; key < stratum_of_.size(); ++key) {
    if (stratum_of_[key] >= first) sample.keys.push_back(index_.keys()[key]);
  }
  kernels::sort(sample.keys);
  return sample;
}

}  // namespace hll_minhash
