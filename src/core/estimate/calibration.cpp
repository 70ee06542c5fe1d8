#include "core/estimate/calibration.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/margin.h"

namespace hll_minhash {
namespace {

// About the chance that two different values under one threshold are cut to the same key.
constexpr double kKeyClash = 0.7 / (uint64_t{1} << kKeyBits);

// Empties the cell that is most clearly negative, and lets the others make up for it.
void rule_out_negative_cells(CellEstimate& estimate) {
  std::array<bool, kCells.size()> emptied{};
  for (int round = 0; round < 2; ++round) {
    std::optional<Cell> worst;
    double lowest = 0;
    for (const Cell cell : kCells) {
      const double variance = estimate.covariance[cell][cell];
      if (emptied[cell] || estimate.mean[cell] >= 0 || variance <= 0) continue;
      const double score = estimate.mean[cell] / std::sqrt(variance);
      if (score < lowest) {
        lowest = score;
        worst = cell;
      }
    }
    if (!worst) return;
    estimate.observe(just(*worst), 0, 0);
    emptied[*worst] = true;
  }
}

}  // namespace

// The registers of a small set mostly hide under those of a large one, so without a test they
// would report overlap from no evidence. The test is three standard errors. A sample with fewer
// keys than an eighth of the registers says little itself, and takes less to overrule.
double deviance_for_overlap(Params params) {
  const double keys_per_register = params.k() / static_cast<double>(params.register_count());
  return std::max(1.0, 9 * std::min(1.0, 8 * keys_per_register));
}

Calibration::Calibration(const Operand& a, const Operand& b, size_t matches)
    : registers_(a, b),
      size_a_(a.size()),
      size_b_(b.size()),
      params_(common_params(a, b)),
      has_match_(matches > 0) {
  read_samples(a, b, matches);
  best_ = best_fit();
}

void Calibration::read_samples(const Operand& a, const Operand& b, size_t matches) {
  const SampleView of_a = a.sample();
  const SampleView of_b = b.sample();
  const Key threshold = std::min(of_a.threshold, of_b.threshold);
  const auto has_even_sample = [](const Operand& x) {
    return x.has_sample() && !has_uneven_high_bits(x.sketch().positions);
  };
  if (has_even_sample(a) && has_even_sample(b)) {
    const size_t in_a = count_drawn(of_a.keys, threshold);
    const size_t in_b = count_drawn(of_b.keys, threshold);
    const bool threshold_matches = keys_up_to(of_a.keys, threshold).size() > in_a &&
                                   keys_up_to(of_b.keys, threshold).size() > in_b;
    const size_t in_both = matches - (threshold_matches ? 1 : 0);
    drawn_ = {static_cast<double>(in_a - in_both), static_cast<double>(in_b - in_both),
              static_cast<double>(in_both)};
    const double clashes = std::min(drawn_[kBoth], drawn_[kOnlyA] * drawn_[kOnlyB] * kKeyClash);
    drawn_ = {drawn_[kOnlyA] + clashes, drawn_[kOnlyB] + clashes, drawn_[kBoth] - clashes};
    rate_ = sampling_rate(threshold);
    weight_ = unsampled_share(threshold, in_a + in_b - in_both) / rate_;
  }

  const bool a_reaches_further = of_a.threshold > of_b.threshold;
  const Operand& further = a_reaches_further ? a : b;
  const SampleView sample = further.sample();
  const Cells set = a_reaches_further ? kSetA : kSetB;
  const double shared = dot(set, drawn_);
  const double own_rate = sampling_rate(sample.threshold);
  if (further.is(Form::kExact)) {
    own_size_ = {set, shared, further.size(), 0};
  } else if (further.has_sample() && sample.threshold > threshold && own_rate > rate_) {
    const size_t keys = count_drawn(sample.keys, sample.threshold);
    const double gain = own_rate - rate_;
    own_size_ = {set, shared, shared + (static_cast<double>(keys) - shared) * (1 - rate_) / gain,
                 unsampled_share(sample.threshold, keys) / gain};
  }
}

// Also replaces a NaN, which registers and keys that contradict each other could lead to.
Cells Calibration::positive(Cells cells) const {
  const double least = 1e-9 * size_a_;
  for (double& cell : cells) cell = cell > least ? std::min(cell, kMaxCount) : least;
  return cells;
}

// For given sets the samples are independent of the registers, and the cells' keys of each other.
CellEstimate Calibration::estimate_near(const Cells& guess) const {
  CellEstimate estimate = registers_.estimate_near(guess);
  if (rate_ > 0) {
    for (const Cell cell : kCells) {
      estimate.observe(just(cell), drawn_[cell] / rate_, guess[cell] * weight_);
    }
  }
  if (own_size_) {
    const double unseen = std::max(1.0, dot(own_size_->set, guess) - own_size_->shared_keys);
    estimate.observe(own_size_->set, own_size_->size, unseen * own_size_->weight);
  }
  return estimate;
}

// Fisher scoring. It overshoots where a few keys are many more than expected, so the stride halves
// whenever the path turns back.
Calibration::Fit Calibration::fit_from(const Cells& start,
                                       const std::optional<Constraint>& constraint) const {
  constexpr int kMaxSteps = 25;
  constexpr double kTolerance = 0.02;  // of a standard error
  Fit fit{positive(start), {}};
  Cells previous{};
  double stride = 1;
  for (int step = 0; step < kMaxSteps; ++step) {
    CellEstimate estimate = fit.unconstrained = estimate_near(fit.cells);
    if (constraint) estimate.observe(constraint->weights, constraint->value, 0);
    rule_out_negative_cells(estimate);
    const Cells goal = positive(estimate.mean);

    Cells move{};
    for (const Cell cell : kCells) {
      const double error = std::sqrt(fit.unconstrained.variance_of(just(cell)));
      const double unit = std::min(error, cell == kOnlyB ? size_b_ : size_a_) + 1e-6 * size_a_;
      move[cell] = (goal[cell] - fit.cells[cell]) / unit;
    }
    if (dot(move, previous) < -dot(previous, previous) / 2) stride /= 2;
    for (const Cell cell : kCells) fit.cells[cell] += stride * (goal[cell] - fit.cells[cell]);
    fit.cells = positive(fit.cells);
    if (stride * std::sqrt(dot(move, move)) < kTolerance) break;
    previous = move;
  }
  return fit;
}

// A cell that has shown no member is best left empty, and scoring keeps it so.
Calibration::Fit Calibration::best_fit() const {
  const double share = (drawn_[kBoth] + 0.5) / (dot(kSetA, drawn_) + 1);
  const double both = has_member(kOnlyA) ? size_a_ * share : size_a_;
  return fit_from({size_a_ - both, has_member(kOnlyB) ? size_b_ - both : 0, both}, std::nullopt);
}

bool Calibration::has_member(Cell side) const {
  return drawn_[side] > 0 || registers_.proves_member_of(side);
}

double Calibration::deviance_without(const Cells& cells, Cell cell, double share) const {
  const double half = cells[cell] * share / 2;
  if (half < 0.25) return 0;
  Cells halfway = cells;
  for (const Cell each : kCells) halfway[each] += (each == kBoth) == (cell == kBoth) ? -half : half;
  const CellEstimate estimate = estimate_near(positive(halfway));
  const double variance = std::max(estimate.variance_of(just(cell)), 1e-9);
  return 4 * half * (estimate.mean[cell] - halfway[cell]) / variance;
}

Cells Calibration::cells() const {
  if (!has_member(kOnlyA) && !has_member(kOnlyB)) return {0, 0, size_a_};
  Cells cells = best_.cells;
  if (!has_match_ && deviance_without(cells, kBoth, 1) <= deviance_for_overlap(params_))
    return {size_a_, size_b_, 0};
  for (const Cell side : {kOnlyA, kOnlyB}) {
    if (!has_member(side)) cells[side] = 0;
  }
  return cells;
}

// The variance at each trial value comes from the best fit that has that value.
Bounded Calibration::bound(const Quantity& quantity, const Bounded& most, Sought sought) const {
  const auto unit_at = [&](const Cells& cells) {
    return quantity.whole ? dot(*quantity.whole, cells) : 1;
  };
  const double centre = dot(quantity.weights, best_.cells) / unit_at(best_.cells);

  const auto variance_at = [&](double truth) {
    Constraint constraint{quantity.weights, quantity.whole ? 0 : truth};
    Cells start = best_.cells;
    for (const Cell cell : kCells) {
      if (quantity.whole) constraint.weights[cell] -= truth * (*quantity.whole)[cell];
      // A cell that starts empty has no variance, and would take many steps to grow.
      start[cell] = std::max(start[cell], std::abs(truth - centre) * unit_at(best_.cells));
    }
    const Fit fit = truth == centre ? best_ : fit_from(start, constraint);
    const double unit = unit_at(fit.cells);
    return std::min(kMaxCount * kMaxCount,
                    fit.unconstrained.variance_of(constraint.weights) / (unit * unit));
  };
  const double step = quantity.whole ? (1 + centre) / unit_at(best_.cells) : 1;
  return widened_by_step(bounds_around(centre, 0, most, kNormalScores, variance_at, sought), step,
                         rate_);
}

}  // namespace hll_minhash
