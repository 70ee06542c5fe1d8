#include "core/report/greedy.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/estimate/portable_log.h"

namespace hll_minhash {
namespace {

constexpr Key kNoThreshold = UINT64_MAX;  // while every chosen set is exact

// Takes the operands one at a time, and keeps count of each one's keys that are still new.
class Greedy {
 public:
  Greedy(const Operands& operands, const KeyIndex& index);

  Choice take_best();

 private:
  // A key is tested if it is under the threshold of every chosen set.
  struct Keys {
    uint32_t tested;
    uint32_t all;
  };

  struct Candidate {
    size_t operand;
    double size;
    double variance;  // of the size
    Keys keys;
    double gain;
  };

  [[nodiscard]] double new_share_of(const Candidate& candidate) const;
  [[nodiscard]] double error_of(const Candidate& candidate) const;
  void lower_threshold(Key threshold);
  void cover(size_t operand);

  const Operands& operands_;
  const KeyIndex& index_;
  Key threshold_ = kNoThreshold;
  Vector<Candidate> left_;
  Vector<Keys> fresh_;        // for each operand, those that no chosen set is known to hold
  Vector<uint32_t> ends_;     // for each key, where its holders end
  Vector<uint32_t> holders_;  // the operands, key after key
  Vector<uint8_t> covered_;
};

Greedy::Greedy(const Operands& operands, const KeyIndex& index)
    : operands_(operands),
      index_(index),
      ends_(index.keys().size() + 1, 0),
      covered_(index.keys().size(), 0) {
  for (size_t i = 0; i < operands.size(); ++i) {
    host().poll();
    const auto all = static_cast<uint32_t>(index.numbers_of(i).size());
    left_.push_back(
        {i, operands[i].size(), variance_of(operands[i].bounded_size()), {all, all}, 0});
    fresh_.push_back({all, all});
    for (const KeyIndex::Number key : index.numbers_of(i)) ++ends_[key + 1];
  }
  std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
  holders_.resize(ends_.back());
  for (size_t i = 0; i < operands.size(); ++i) {
    host().poll();
    for (const auto key : index.numbers_of(i)) holders_[ends_[key]++] = static_cast<uint32_t>(i);
  }
}

// A key that is not tested may be in a chosen set unseen, so those only limit the share.
double Greedy::new_share_of(const Candidate& candidate) const {
  const auto share = [](double part, double whole) { return whole > 0 ? part / whole : 1; };
  const Keys fresh = fresh_[candidate.operand];
  return std::min(share(fresh.tested, candidate.keys.tested), share(fresh.all, candidate.keys.all));
}

double Greedy::error_of(const Candidate& candidate) const {
  if (candidate.keys.tested == 0) return std::sqrt(candidate.variance);
  const double share = new_share_of(candidate);
  return std::sqrt(share * share * candidate.variance +
                   candidate.size * candidate.size * share * (1 - share) / candidate.keys.tested);
}

void Greedy::lower_threshold(Key threshold) {
  threshold_ = threshold;
  for (Candidate& candidate : left_) {
    const KeySpan keys = index_.keys_of(candidate.operand);
    const Span<const KeyIndex::Number> numbers = index_.numbers_of(candidate.operand);
    uint32_t& tested = candidate.keys.tested;
    for (; tested > 0 && keys[tested - 1] >= threshold; --tested) {
      fresh_[candidate.operand].tested -= 1 - covered_[numbers[tested - 1]];
    }
  }
}

void Greedy::cover(size_t operand) {
  for (const KeyIndex::Number key : index_.numbers_of(operand)) {
    if (std::exchange(covered_[key], 1) != 0) continue;
    const bool is_tested = threshold_ == kNoThreshold || index_.keys()[key] < threshold_;
    for (uint32_t place = key == 0 ? 0 : ends_[key - 1]; place < ends_[key]; ++place) {
      --fresh_[holders_[place]].all;
      fresh_[holders_[place]].tested -= static_cast<uint32_t>(is_tested);
    }
  }
}

// The highest of n normal errors is on average under sqrt(2 ln n) standard errors.
Choice Greedy::take_best() {
  constexpr double kRivalry = 3;  // a set within so many standard errors might have won
  for (Candidate& candidate : left_) {
    candidate.gain = index_.is_exact() ? fresh_[candidate.operand].all
                                       : candidate.size * new_share_of(candidate);
  }
  const auto best = std::max_element(left_.begin(), left_.end(),
                                     [](const auto& a, const auto& b) { return a.gain < b.gain; });
  const double error = error_of(*best);
  const auto rivals = std::count_if(left_.begin(), left_.end(), [&](const Candidate& other) {
    return other.gain >= best->gain - kRivalry * error;
  });
  const Choice choice{best->operand, best->gain,
                      error * std::sqrt(2 * portable_log(static_cast<double>(rivals)))};
  left_.erase(best);
  cover(choice.operand);
  const Operand& chosen = operands_[choice.operand];
  if (!chosen.is(Form::kExact) && chosen.sample().threshold < threshold_) {
    lower_threshold(chosen.sample().threshold);
  }
  return choice;
}

}  // namespace

Vector<Choice> greedy_order(const Operands& operands, const KeyIndex& index) {
  Greedy greedy(operands, index);
  Vector<Choice> choices;
  while (choices.size() < operands.size()) {
    host().poll();
    choices.push_back(greedy.take_best());
  }
  return choices;
}

}  // namespace hll_minhash
