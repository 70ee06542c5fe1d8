#include "spenders.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>

#include "core/algebra/accumulator.h"
#include "core/algebra/difference.h"
#include "core/algebra/two_sketches.h"
#include "core/estimate/quantiles.h"
#include "report.h"

namespace hll_minhash::accuracy {
namespace {

// Numbers that depend only on a seed.
class Draws {
 public:
  explicit Draws(int seed) : next_(-(int64_t{seed + 1} << 32)) {}

  // Above 0 and below 1.
  double uniform() { return (static_cast<double>(hash_integer(next_++) >> 12) + 0.5) * 0x1p-52; }

  // By Box and Muller's method.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * M_PI * uniform());
  }

 private:
  int64_t next_;
};

std::vector<double> read_package_sizes() {
  constexpr size_t kFewest = 20'000;  // fewer are only the installed packages
  const std::unique_ptr<FILE, int (*)(FILE*)> listed(popen("apt-cache dumpavail", "r"), pclose);
  std::vector<double> sizes;
  std::array<char, 4096> line{};
  while (listed && std::fgets(line.data(), line.size(), listed.get()) != nullptr) {
    if (double size = 0; std::sscanf(line.data(), "Size: %lf", &size) == 1) sizes.push_back(size);
  }
  if (sizes.size() < kFewest) {
    throw std::runtime_error(text("apt lists only %zu packages: run apt-get update", sizes.size()));
  }
  std::sort(sizes.rbegin(), sizes.rend());
  return sizes;
}

}  // namespace

Amount in_cents(double amount) {
  return Amount::of_millionths(Int128{std::llround(100 * amount)} * 10'000);
}

double truth_for(const Interval& answer, double rounded_truth) {
  for (const double candidate : {answer.estimate, answer.lower, answer.upper}) {
    if (std::abs(candidate - rounded_truth) <= 1e-11 * std::abs(rounded_truth)) return candidate;
  }
  return rounded_truth;
}

Spread counts() {
  return {"counts", [](const Habits& member) { return std::ceil(-2.5 * std::log(member.above)); }};
}

Spread lognormal(double sigma) {
  return {text("lognormal, sigma %g", sigma),
          [sigma](const Habits& member) { return 20 * std::exp(sigma * member.score); }};
}

Spread pareto(double shape) {
  return {text("Pareto, shape %g", shape),
          [shape](const Habits& member) { return 10 * std::pow(member.above, -1 / shape); }};
}

Spread with_refunds(const Spread& spread) {
  return {spread.name + ", with refunds", [spread](const Habits& member) {
            return (member.luck < 0.2 ? -1 : 1) * spread.amount_of(member);
          }};
}

Spread package_sizes() {
  return {"Debian's package sizes", [sizes = read_package_sizes()](const Habits& member) {
            return sizes.at(static_cast<size_t>(member.above * static_cast<double>(sizes.size())));
          }};
}

Population::Population(int seed, size_t size) {
  Draws draws(seed);
  for (size_t i = 0; i < size; ++i) {
    const double score = draws.normal();
    habits_.push_back({score, std::erfc(score / std::sqrt(2.0)) / 2, draws.uniform()});
    whims_.push_back(draws.normal());
  }
}

Column Population::column(const Spread& spread) const {
  Column column;
  column.amounts.reserve(habits_.size());
  for (const Habits& member : habits_) {
    const Amount amount = in_cents(spread.amount_of(member));
    column.amounts.push_back(amount.to_double());
    column.total += amount;
  }
  return column;
}

Places Population::audience(const Leaning& leaning, double share) const {
  const double beyond = share == 0.5 ? 0 : normal_score(Confidence(std::abs(1 - 2 * share)));
  const double least = share < 0.5 ? beyond : -beyond;
  const double chance = std::sqrt(1 - leaning.correlation * leaning.correlation);
  Places members;
  for (uint32_t i = 0; i < habits_.size(); ++i) {
    const double interest = leaning.correlation * habits_[i].score + chance * whims_[i];
    if (interest > least && habits_[i].above > leaning.avoided_by) members.push_back(i);
  }
  return members;
}

std::vector<Operands> mixed_operands() {
  constexpr size_t kMembers = 10'000;
  const Params exact(11, Params::kMaxK);
  const Params small(11, 512);
  const Params tiny(6, 32);
  return {{"exact tally", kMembers, exact, Params(8, 128), TallyKind::kSum, 1000},
          {"exact audience", kMembers, small, exact},
          {"audience with strangers", kMembers, small, small, TallyKind::kSum, 10'000},
          {"derived audience", kMembers, small, small, TallyKind::kSum, 2000, true},
          {"maxima", kMembers, small, small, TallyKind::kMax},
          {"tiny sketches", kMembers, tiny, tiny},
          {"nearly all sampled", kMembers, Params(), Params()}};
}

Trial::Trial(int trial, const Operands& operands)
    : trial_(trial), operands_(operands), hashes_(operands.members) {
  Accumulator all(operands.tally);
  for (uint32_t i = 0; i < hashes_.size(); ++i) all.add(hashes_[i] = hash_of({trial, 0}, i));
  members_ = all.finish();

  const Position last = last_position_of(members_.sample.threshold);
  std::vector<std::pair<Position, uint32_t>> lowest;
  for (uint32_t i = 0; i < hashes_.size(); ++i) {
    if (position_of(hashes_[i]) <= last) lowest.emplace_back(position_of(hashes_[i]), i);
  }
  std::sort(lowest.begin(), lowest.end());
  for (const auto& [position, place] : lowest) {
    const bool shares_a_key = members_.form == Form::kEstimated && !sampled_.empty() &&
                              key_at(sampled_.back()) == key_of(position);
    if (!shares_a_key) sampled_.push_back(place);
  }
}

Tally Trial::tally(const Column& column) const {
  Tally tally{operands_.kind, members_, {}, {}};
  if (tally.kind == TallyKind::kSum) tally.total = column.total;
  tally.amounts.reserve(sampled_.size());
  for (const uint32_t place : sampled_) tally.amounts.push_back(in_cents(column.amounts[place]));
  return tally;
}

Tally Trial::tally(const Column& column, const Places& members) const {
  Vector<TallyRow> rows;
  for (const uint32_t place : members) {
    rows.push_back({hashes_[place], in_cents(column.amounts[place])});
  }
  return tally_of(std::move(rows), operands_.kind, operands_.audience);
}

Operand Trial::audience(const Places& members) const {
  Accumulator audience(operands_.audience);
  for (const uint32_t place : members) audience.add(hashes_[place]);
  if (operands_.strangers == 0) return Operand(audience.finish());

  const auto count = static_cast<int64_t>(operands_.strangers);
  const Operand strangers(snapshots({trial_, 1}, {count}, operands_.audience).at(count));
  const Operand both(union_of(audience.finish(), strangers.sketch()));
  return operands_.is_derived ? Operand(difference(both, strangers)) : both;
}

}  // namespace hll_minhash::accuracy
