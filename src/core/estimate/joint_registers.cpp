#include "core/estimate/joint_registers.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/register_count.h"
#include "core/kernels/pair_kernels.h"

namespace hll_minhash {
namespace {

// The gradient of the log-likelihood, and the expectation of its curvature.
struct Score {
  Cells gradient{};
  CellMatrix information{};

  // Adds the term `seen` * log(1 - exp(-exposure * size)), for the size that `weights` sums up.
  // `hit` is the logarithm's argument, and `expected` the mean of `seen`.
  void add_hits(const Cells& weights, double exposure, double hit, double seen, double expected) {
    const double per_hit = exposure / hit;
    const double slope = per_hit * (1 - hit);
    for (const Cell i : kCells) {
      gradient[i] += weights[i] * seen * slope;
      for (const Cell j : kCells) {
        information[i][j] += weights[i] * weights[j] * expected * slope * per_hit;
      }
    }
  }

  // Adds the term for equal registers: a shared value has the rank, or one of each set has.
  // `none_higher` is the number of register pairs expected to have no higher rank.
  void add_ties(double exposure, const Cells& hit, double seen, double none_higher) {
    const auto [a, b, both] = hit;
    const double tie = both + (1 - both) * a * b;
    const double unshared = exposure * (1 - both);
    const Cells rise{unshared * (1 - a) * b, unshared * (1 - b) * a, exposure * (1 - tie)};
    const double across = -unshared * (1 - a) * (1 - b);
    const CellMatrix bend{
        {{rise[kOnlyA], across, rise[kOnlyA]}, {across, rise[kOnlyB], rise[kOnlyB]}, rise}};
    const double per_tie = 1 / tie;
    for (const Cell i : kCells) {
      gradient[i] += seen * rise[i] * per_tie;
      for (const Cell j : kCells) {
        information[i][j] += none_higher * (rise[i] * rise[j] * per_tie + exposure * bend[i][j]);
      }
    }
  }
};

// An operand's registers at the pair's p. They are copied only if they have to be made.
class RegistersAt {
 public:
  RegistersAt(const Operand& operand, int p) : ranks_(operand.sketch().registers) {
    const bool fits = operand.is(Form::kEstimated) && operand.sketch().params.p() == p;
    if (!fits) ranks_ = made_ = operand.registers_at(p);
    histogram_ = fits ? operand.summary().histogram : histogram_of(ranks_);
  }

  [[nodiscard]] ByteSpan ranks() const { return ranks_; }
  [[nodiscard]] const Histogram& histogram() const { return histogram_; }

 private:
  Registers made_;
  ByteSpan ranks_;
  Histogram histogram_{};
};

}  // namespace

JointRegisters::JointRegisters(const Operand& a, const Operand& b)
    : p_(common_params(a, b).p()),
      last_rank_(last_useful_rank(a.size() + b.size(), p_)),
      largest_{a.size(), b.size(), std::min(a.size(), b.size())} {
  const RegistersAt of_a(a, p_);
  const RegistersAt of_b(b, p_);
  tally(of_a.ranks(), of_a.histogram(), of_b.ranks(), of_b.histogram());
}

void JointRegisters::tally(ByteSpan a, const Histogram& of_a, ByteSpan b, const Histogram& of_b) {
  // The registers of each set, and the pairs, that have a rank above the current one.
  const auto all = static_cast<double>(a.size());
  double a_above = all;
  double b_above = all;
  double pairs_above = all;

  for (int rank = 0; rank <= last_rank_; ++rank) {
    a_above -= of_a[rank];
    b_above -= of_b[rank];
    const bool can_lead = a_above < all && b_above < all && of_a[rank] + of_b[rank] > 0;
    const kernels::Leaders leaders =
        can_lead ? kernels::count_leaders(a, b, static_cast<uint8_t>(rank)) : kernels::Leaders();
    const auto only_a = static_cast<double>(leaders.only_a);
    const auto only_b = static_cast<double>(leaders.only_b);
    const auto both = static_cast<double>(leaders.both);
    tallies_[rank] = {
        {only_a, only_b}, {of_a[rank] - only_a - both, of_b[rank] - only_b - both}, both};
    pairs_above -= only_a + only_b + both;
  }

  // Above the last rank, two registers count as equal.
  tallies_[last_rank_ + 1] = {
      {pairs_above - b_above, pairs_above - a_above}, {0, 0}, a_above + b_above - pairs_above};
}

bool JointRegisters::proves_member_of(Cell cell) const {
  return std::any_of(tallies_.begin(), tallies_.end(),
                     [cell](const Tally& tally) { return tally.higher[cell] > 0; });
}

CellEstimate JointRegisters::estimate_near(const Cells& guess) const {
  const double m = std::ldexp(1.0, p_);
  Score score;

  // The chance that one value gives one register this rank, and that a cell does.
  double exposure = std::ldexp(1.0, -p_ - last_rank_);
  Cells hit{};
  for (const Cell cell : kCells) hit[cell] = chance_of_any(guess[cell] * exposure);

  for (int rank = last_rank_ + 1; rank >= 0; --rank) {
    const Tally& seen = tallies_[rank];
    const bool is_top = rank > last_rank_;
    const Cells miss{1 - hit[kOnlyA], 1 - hit[kOnlyB], 1 - hit[kBoth]};
    if (!is_top) {
      // Each register rules out a higher rank for the cells of its set.
      for (const Cell side : {kOnlyA, kOnlyB}) {
        score.gradient[side] -= exposure * (seen.higher[side] + seen.lower[side] + seen.equal);
      }
      score.gradient[kBoth] -= exposure * (seen.lower[kOnlyA] + seen.lower[kOnlyB] + seen.equal);
    }
    if (rank == 0) break;

    const double none_higher = is_top ? m : m * miss[kOnlyA] * miss[kOnlyB] * miss[kBoth];
    const auto add_side = [&](Cell side, Cell other, const Cells& set) {
      score.add_hits(just(side), exposure, hit[side], seen.higher[side],
                     none_higher * hit[side] * miss[other] * miss[kBoth]);
      if (is_top) return;
      const double set_hit = hit[side] + miss[side] * hit[kBoth];
      score.add_hits(set, exposure, set_hit, seen.lower[side],
                     m * miss[side] * miss[kBoth] * set_hit * hit[other]);
    };
    add_side(kOnlyA, kOnlyB, kSetA);
    add_side(kOnlyB, kOnlyA, kSetB);
    score.add_ties(exposure, hit, seen.equal, none_higher);

    if (is_top) continue;
    exposure *= 2;
    for (double& chance : hit) chance = chance_at_double(chance);
  }

  // A trace of information keeps the matrix invertible where the registers cannot tell cells apart.
  for (const Cell cell : kCells) {
    score.information[cell][cell] += 1e-4 / (largest_[cell] * largest_[cell]);
  }
  CellEstimate estimate{guess, inverse(score.information)};
  const Cells step = times(estimate.covariance, score.gradient);
  for (const Cell cell : kCells) {
    estimate.mean[cell] += step[cell];
    // The model draws each cell's size from a Poisson distribution, but real sets are fixed. A
    // thousandth of that variance stays, so that rounding cannot make the rest negative.
    estimate.covariance[cell][cell] -= 0.999 * guess[cell];
  }
  return estimate;
}

}  // namespace hll_minhash
