#include "core/report/reach.h"

#include <cmath>
#include <numeric>

#include "core/algebra/accumulator.h"
#include "core/estimate/portable_log.h"

namespace hll_minhash {
namespace {

struct Choice {
  size_t operand;
  double gain;
  double luck;  // how much of the gain may be the error that made it win
};

// Takes the operands one at a time, and keeps count of each one's keys that are still new.
class Greedy {
 public:
  Greedy(const Operands& operands, const KeyIndex& index);

  Choice take_best();

 private:
  struct Candidate {
    size_t operand;
    double size;
    double variance;  // of the size
    double tested;    // its keys under the lowest threshold, on which every set has a say
    double all;       // its keys under its own
  };

  // The keys of a candidate that no chosen set is known to hold.
  struct Fresh {
    uint32_t tested;
    uint32_t all;
  };

  [[nodiscard]] double new_share_of(const Candidate& candidate) const;
  [[nodiscard]] double error_of(const Candidate& candidate) const;
  void cover(size_t operand);

  const KeyIndex& index_;
  Vector<Candidate> left_;
  Vector<Fresh> fresh_;
  Vector<uint32_t> ends_;     // for each key, where its holders end
  Vector<uint32_t> holders_;  // the operands, key after key
  Vector<uint8_t> covered_;
};

Greedy::Greedy(const Operands& operands, const KeyIndex& index)
    : index_(index), ends_(index.keys().size() + 1, 0), covered_(index.keys().size(), 0) {
  for (size_t i = 0; i < operands.size(); ++i) {
    host().poll();
    const auto all = static_cast<uint32_t>(index.numbers_of(i).size());
    const auto tested = static_cast<uint32_t>(
        index.is_exact() ? 0 : index.numbers_of(i, index.lowest_threshold()).size());
    left_.push_back({i, operands[i].size(), variance_of(operands[i].bounded_size()),
                     static_cast<double>(tested), static_cast<double>(all)});
    fresh_.push_back({tested, all});
    for (const KeyIndex::Number key : index.numbers_of(i)) ++ends_[key + 1];
  }
  std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
  holders_.resize(ends_.back());
  for (size_t i = 0; i < operands.size(); ++i) {
    host().poll();
    for (const auto key : index.numbers_of(i)) holders_[ends_[key]++] = static_cast<uint32_t>(i);
  }
}

// A key above the lowest threshold may be in a chosen set unseen, so those only limit the share.
double Greedy::new_share_of(const Candidate& candidate) const {
  const Fresh fresh = fresh_[candidate.operand];
  return std::min(candidate.tested > 0 ? fresh.tested / candidate.tested : 1,
                  candidate.all > 0 ? fresh.all / candidate.all : 1);
}

double Greedy::error_of(const Candidate& candidate) const {
  if (candidate.tested == 0) return std::sqrt(candidate.variance);
  const double share = new_share_of(candidate);
  return std::sqrt(share * share * candidate.variance +
                   candidate.size * candidate.size * share * (1 - share) / candidate.tested);
}

void Greedy::cover(size_t operand) {
  for (const KeyIndex::Number key : index_.numbers_of(operand)) {
    if (std::exchange(covered_[key], 1) != 0) continue;
    const bool is_tested = !index_.is_exact() && index_.keys()[key] < index_.lowest_threshold();
    for (uint32_t place = key == 0 ? 0 : ends_[key - 1]; place < ends_[key]; ++place) {
      --fresh_[holders_[place]].all;
      fresh_[holders_[place]].tested -= static_cast<uint32_t>(is_tested);
    }
  }
}

// The highest of n normal errors is on average under sqrt(2 ln n) standard errors.
Choice Greedy::take_best() {
  constexpr double kRivalry = 3;  // a set within so many standard errors might have won
  const auto gain_of = [this](const Candidate& candidate) -> double {
    if (index_.is_exact()) return fresh_[candidate.operand].all;
    return candidate.size * new_share_of(candidate);
  };
  const auto best = std::max_element(left_.begin(), left_.end(), [&](const auto& a, const auto& b) {
    return gain_of(a) < gain_of(b);
  });
  Choice choice{best->operand, gain_of(*best), 0};
  const double error = error_of(*best);
  const auto rivals = std::count_if(left_.begin(), left_.end(), [&](const Candidate& other) {
    return gain_of(other) >= choice.gain - kRivalry * error;
  });
  choice.luck = error * std::sqrt(2 * portable_log(static_cast<double>(rivals)));
  left_.erase(best);
  cover(choice.operand);
  return choice;
}

}  // namespace

// A step's reach is the count of the union so far. The sets were chosen for seeming large, so the
// lower bound allows for their luck. That cannot exceed the bad luck of the sets still to come.
Vector<ReachRow> reach_curve(const Operands& operands, Confidence confidence) {
  check_samples(operands, "a reach curve");
  const KeyIndex index(operands, KeyIndex::kUnderOwnThreshold);
  Greedy greedy(operands, index);
  Vector<Choice> choices;
  double luck_to_come = 0;
  while (choices.size() < operands.size()) {
    host().poll();
    luck_to_come += choices.emplace_back(greedy.take_best()).luck;
  }

  Vector<ReachRow> rows;
  Accumulator so_far;
  double gains = 0;
  double luck = 0;
  for (const Choice& choice : choices) {
    host().poll();
    gains += choice.gain;
    luck += choice.luck;
    luck_to_come -= choice.luck;
    Interval reach{gains, gains, gains};
    if (!index.is_exact()) {
      so_far.add(operands[choice.operand].sketch());
      so_far.merge_buffer();
      reach = count_bounds(summary_of(so_far.finish()), confidence);
      reach.lower = std::max(0.0, reach.lower - std::round(std::min(luck, luck_to_come)));
    }
    rows.push_back({choice.operand, 0, reach});
  }

  // The last row is the union's own count. No other may pass it, or fall below an earlier one.
  Interval before{0, 0, 0};
  for (ReachRow& row : rows) {
    const Interval last = rows.back().reach;
    Interval& reach = row.reach;
    reach.estimate = std::min(std::max(reach.estimate, before.estimate), last.estimate);
    reach.lower = std::min({std::max(reach.lower, before.lower), reach.estimate, last.lower});
    reach.upper = std::min(std::max(reach.upper, before.upper), last.upper);
    row.added = reach.estimate - before.estimate;
    before = reach;
  }
  return rows;
}

}  // namespace hll_minhash
