// The strata of a term are its residuals: what is left of it once a value is known to be in each of
// the sets so far, or not to be. Values with the same residual need not be told apart again.
#include "core/report/term.h"

#include <algorithm>

#include "core/report/ceilings.h"
#include "core/report/split_bounds.h"

namespace hll_minhash {
namespace {

// A bit for each leaf of a term that can still change its value, or else that value.
using Residual = uint64_t;
constexpr Residual kRejected = 0;
constexpr Residual kSelected = Residual{1} << Term::kMostSets;

class Residuals {
 public:
  explicit Residuals(const Term& term) : selects_(!term.is_true_outside) { add(term, 0); }

  // The term's distinct sets.
  [[nodiscard]] Span<const OperandRef> sets() const { return sets_; }

  [[nodiscard]] Residual whole() const { return nodes_.front().leaves; }
  [[nodiscard]] Residual after(Residual residual, size_t set, bool is_member) const;

 private:
  struct Node {
    Residual leaves;
    size_t parent;
    Formula::Kind kind;
    bool is_negated;
  };

  Residual add(const Term& term, size_t parent);
  [[nodiscard]] Residual settle(Residual residual, size_t node, bool value) const;

  bool selects_;  // the value of the term that selects
  Vector<Node> nodes_;
  Vector<size_t> node_of_leaf_;
  Vector<OperandRef> sets_;
  Vector<Residual> leaves_of_set_;
};

// NOLINTNEXTLINE(misc-no-recursion): a term is less deep than it has sets
Residual Residuals::add(const Term& term, size_t parent) {
  const size_t node = nodes_.size();
  nodes_.push_back({0, parent, term.kind, term.is_true_outside});
  Residual leaves = 0;
  for (const Term& inner : term.terms) leaves |= add(inner, node);
  if (term.kind == Formula::Kind::kSet) {
    leaves = Residual{1} << node_of_leaf_.size();
    node_of_leaf_.push_back(node);
    const auto is_its_set = [&term](const Operand& x) { return &x == term.operand; };
    const size_t set = std::find_if(sets_.begin(), sets_.end(), is_its_set) - sets_.begin();
    if (set == sets_.size()) {
      sets_.emplace_back(*term.operand);
      leaves_of_set_.push_back(0);
    }
    leaves_of_set_[set] |= leaves;
  }
  return nodes_[node].leaves = leaves;
}

// A node's value passes to its run, unless it is neutral there and the run has another operand.
Residual Residuals::settle(Residual residual, size_t node, bool value) const {
  for (; node != 0; node = nodes_[node].parent) {
    residual &= ~nodes_[node].leaves;
    const Node& run = nodes_[nodes_[node].parent];
    if (value == (run.kind == Formula::Kind::kAnd) && (residual & run.leaves) != 0) return residual;
  }
  return value == selects_ ? kSelected : kRejected;
}

// The sets past the term's own are filters.
Residual Residuals::after(Residual residual, size_t set, bool is_member) const {
  if (set >= sets_.size()) return is_member ? residual : kRejected;
  while (const Residual leaves = residual & leaves_of_set_[set]) {
    const size_t node = node_of_leaf_[__builtin_ctzll(leaves)];
    residual = settle(residual, node, is_member != nodes_[node].is_negated);
  }
  return residual;
}

Operands copies_of(Span<const OperandRef> sets, Span<const OperandRef> filters) {
  Operands operands;
  operands.reserve(sets.size() + filters.size());
  for (const auto list : {sets, filters}) {
    for (const Operand& operand : list) {
      host().poll();
      operands.push_back(operand);
    }
  }
  check_samples(operands, "a formula with & or !");
  return operands;
}

// A stratum for each residual.
class Sieve {
 public:
  Sieve(const Term& term, Span<const OperandRef> filters);

  [[nodiscard]] Selection selection() const;

 private:
  struct Stratum {
    Residual residual;
    Bounded size;
  };

  void add(size_t set);
  void calibrate(const Bounded& count);
  void merge_alike();
  void lower_ceiling();

  // Whether no value from outside can be selected any more. A rejected one is then as good as
  // outside.
  [[nodiscard]] bool is_closed() const {
    return by_number_[Strata::kOutside].residual == kRejected;
  }

  Residuals residuals_;
  Operands operands_;
  KeyIndex index_;
  Strata strata_;
  Vector<Stratum> by_number_;
  Bounded unseen_;  // the strata that count nothing, and might have been selected
  double ceiling_ = kMaxCount;
};

Sieve::Sieve(const Term& term, Span<const OperandRef> filters)
    : residuals_(term),
      operands_(copies_of(residuals_.sets(), filters)),
      index_(operands_),
      strata_(operands_, index_),
      by_number_{{residuals_.whole(), {}}} {
  const size_t own = residuals_.sets().size();
  for (const size_t set : strata_.order()) {
    if (set < own) add(set);
  }
  for (size_t filter = own; filter < operands_.size(); ++filter) {
    add(filter);
    ceiling_ = std::min(ceiling_, operands_[filter].bounded_size().ceiling);
  }
}

void Sieve::add(size_t set) {
  strata_.split_by(set);
  by_number_[Strata::kOutside].size = operands_[set].bounded_size();
  calibrate(by_number_[Strata::kOutside].size);
  BoundsSplitter splitter(strata_);
  for (Strata::Number from = 0; from < strata_.count(); ++from) {
    if (from % 1024 == 0) host().poll();
    Stratum& rest = by_number_[from];
    const Residual inside = residuals_.after(rest.residual, set, true);
    rest.residual = residuals_.after(rest.residual, set, false);
    if (from != Strata::kOutside && inside == rest.residual) continue;

    std::optional<Bounded> share;
    if (inside != kRejected || from != Strata::kOutside) strata_.compare_registers(from, &share);
    strata_.part_of(from).to = static_cast<Strata::Number>(by_number_.size());
    const Bounded size =
        share ? BoundsSplitter::split(*share, rest.size) : splitter.split(from, rest.size);
    by_number_.push_back({inside, size});
  }
  strata_.move_parts(by_number_.size());
  merge_alike();
  lower_ceiling();
}

// The parts and the new keys miss the set's own count by some gap. By least squares, each part
// takes as much of it as the variance of its share explains. The strata's sizes are taken to err as
// much as that count does.
void Sieve::calibrate(const Bounded& count) {
  if (strata_.is_exact()) return;
  const double rate = sampling_rate(strata_.threshold());
  const auto variance_of_part = [&](const Strata::Part& part) {
    const Share share = strata_.share_of(part.from);
    if (part.from == Strata::kOutside || share.trials() == 0) return 0.0;
    return part.size * (1 - share.estimate()) * (1 - rate) / rate;
  };
  const double new_values = static_cast<double>(strata_.share_of(Strata::kOutside).hits()) / rate;
  double gap = count.estimate - new_values;
  double variance = 2 * variance_of(count) + new_values * (1 - rate) / rate;
  for (const Strata::Part& part : strata_.parts()) {
    gap -= part.from != Strata::kOutside ? part.size : 0;
    variance += variance_of_part(part);
  }
  if (variance == 0) return;
  for (Strata::Part& part : strata_.parts()) {
    const double corrected = part.size + gap * variance_of_part(part) / variance;
    part.size = std::clamp(corrected, 0.0, strata_.size_of(part.from));
  }
}

void Sieve::merge_alike() {
  Vector<std::pair<Residual, Strata::Number>> sorted;
  for (Strata::Number number = 1; number < by_number_.size(); ++number) {
    sorted.emplace_back(by_number_[number].residual, number);
  }
  std::sort(sorted.begin(), sorted.end());

  Vector<Stratum> merged{by_number_[Strata::kOutside]};
  Vector<Strata::Number> numbers(by_number_.size(), Strata::kOutside);
  for (const auto& [residual, number] : sorted) {
    const Bounded& size = by_number_[number].size;
    if (residual == kRejected && is_closed()) continue;
    if (strata_.size_of(number) == 0 && strata_.keys_in(number) == 0) {
      if (residual != kRejected) unseen_ = sum(unseen_, size);
      continue;
    }
    if (merged.size() == 1 || merged.back().residual != residual) {
      merged.push_back({residual, size});
    } else if (residual != kRejected) {
      merged.back().size = sum(merged.back().size, size);
    }
    numbers[number] = static_cast<Strata::Number>(merged.size() - 1);
  }
  strata_.renumber(numbers, merged.size());
  by_number_ = std::move(merged);
}

void Sieve::lower_ceiling() {
  if (!is_closed()) return;
  double most = unseen_.ceiling;
  for (const auto& [residual, size] : by_number_) most += residual != kRejected ? size.ceiling : 0;
  ceiling_ = std::min(ceiling_, most);
}

// Only the last stratum can be the selected one.
Selection Sieve::selection() const {
  const auto last = static_cast<Strata::Number>(by_number_.size() - 1);
  const bool is_any = by_number_[last].residual == kSelected;
  Sample sample = strata_.sample_from(is_any ? last : last + 1);
  Bounded size = is_any ? sum(by_number_[last].size, unseen_) : unseen_;
  if (index_.is_exact()) return {std::move(sample), size, true};
  size.estimate = is_any ? strata_.size_of(last) : 0;
  size = capped(no_wider_than_keys(size, view_of(sample)), ceiling_);
  return {std::move(sample), size, false};
}

}  // namespace

Selection select(const Term& term, Span<const OperandRef> filters) {
  return Sieve(term, filters).selection();
}

}  // namespace hll_minhash
