// Aggregate Knowledge's grid of sizes, overlaps and p, on which all methods meet.
#include "pair_trial.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

constexpr std::array<int64_t, 11> kSizes{300,        3'000,      10'000,     30'000,
                                         100'000,    300'000,    1'000'000,  3'000'000,
                                         10'000'000, 30'000'000, 100'000'000};
constexpr std::array<double, 10> kOverlaps{0.0001, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9, 1};
constexpr double kAllowed = 1.1;

struct GridCell {
  int p;
  Shape shape;
  double overlap;
  PerMethod<Errors> errors{};
  PerMethod<Rate> usable{};  // within 50% of the truth
  Rate in_envelope{};
  Rate covered{};

  void add(const Outcome& outcome) {
    for (const Method method : kMethods) {
      const double error = outcome.estimates[method] / shape.truth() - 1;
      errors[method].add(error);
      usable[method].add(std::abs(error) < 0.5);
    }
    in_envelope.add(outcome.is_in_envelope);
    covered.add(holds(outcome.calibrated, shape.truth()));
  }

  // A is mostly inside B, but so much smaller that in over 1 trial in 1,000 no key of it is
  // sampled. Its sketch can then look just as if the sets were disjoint. Inclusion-exclusion says
  // "all of A" to both, and wins here; the theta rule says "none", and wins where the overlap is
  // small.
  [[nodiscard]] bool is_blind() const {
    return overlap >= 0.5 && Params::kDefaultK * shape.truth() < 7 * static_cast<double>(shape.b);
  }

  // A method's error can hang on an event so rare that the trials miss it, such as a match, which
  // then counts for thousands of values. This is the error that such events add in theory, where
  // the trials are expected to hold fewer than 30 of them, and otherwise 0.
  [[nodiscard]] double rare_error(Method method, int trials) const {
    if (shape.b <= Params::kDefaultK) return 0;
    const auto b = static_cast<double>(shape.b);
    const bool by_registers = method == kInclusionExclusion;
    const double values = by_registers ? shape.either() - b : shape.truth();
    const double chance = by_registers
                              ? std::ldexp(0.72, p) / b
                              : Params::kDefaultK / (method == kTheta ? b : shape.either());
    if (chance >= 1 || values * chance * trials >= 30) return 0;
    return std::sqrt(values * (1 - chance) / chance) / shape.truth();
  }
};

std::vector<Shape> shapes_up_to(int64_t largest, std::vector<double>& overlaps) {
  std::vector<Shape> shapes;
  for (const int64_t a : kSizes) {
    for (const int64_t b : kSizes) {
      for (const double overlap : kOverlaps) {
        if (a > b || b > largest || static_cast<double>(a) * overlap < 1) continue;
        shapes.push_back({a, b, part_of(a, overlap)});
        overlaps.push_back(overlap);
      }
    }
  }
  return shapes;
}

void judge(Report& report, const std::vector<GridCell>& cells, int trials) {
  Table table = report.table(
      "grid",
      "p;a;b;overlap;calibrated;minhash;inclusion_exclusion;theta;calibrated_usable;"
      "minhash_usable;inclusion_exclusion_usable;theta_usable;in_envelope;covered;best_peer;"
      "missed;missed_as_observed");
  Criterion criterion("Grid: RMS error at most 1.1 times that of the best other method");
  RateCriterion coverage("Grid: 95% bounds hold in at least 93% of trials", 0.93);
  const Exemption blind(
      "A set inside a far larger one may have no sampled key, and then looks disjoint. The figure "
      "is the RMS error over the theta rule's",
      0.63);
  Mean log_ratio;
  for (const GridCell& cell : cells) {
    const Errors& calibrated = cell.errors[kCalibrated];
    double best = HUGE_VAL;
    double best_as_observed = HUGE_VAL;
    for (const Method peer : {kMinHash, kInclusionExclusion, kTheta}) {
      const double rare = cell.rare_error(peer, trials);
      const double observed = cell.errors[peer].rms();
      best = std::min(best, std::max(observed, rare));
      best_as_observed = std::min(best_as_observed, observed);
    }
    // The other method's error is given the noise of normal trials.
    const double noise = std::hypot(calibrated.relative_noise(), kNoise / std::sqrt(2 * trials));
    const double allowed = kAllowed * (1 + noise);
    const bool is_met = calibrated.rms() <= allowed * best;
    const std::string name = text("p %d, %ld and %ld, overlap %g: %.3g against %.3g", cell.p,
                                  cell.shape.a, cell.shape.b, cell.overlap, calibrated.rms(), best);
    criterion.check(is_met, name, calibrated.rms() / cell.errors[kTheta].rms(),
                    cell.is_blind() ? &blind : nullptr);
    coverage.check(cell.covered, name);
    if (best > 0 && calibrated.rms() > 0) log_ratio.add(std::log(calibrated.rms() / best));

    const auto rms = [&cell](Method method) { return cell.errors[method].rms(); };
    const auto usable = [&cell](Method method) { return cell.usable[method].value(); };
    table.row(cell.p, cell.shape.a, cell.shape.b, cell.overlap, rms(kCalibrated), rms(kMinHash),
              rms(kInclusionExclusion), rms(kTheta), usable(kCalibrated), usable(kMinHash),
              usable(kInclusionExclusion), usable(kTheta), cell.in_envelope.value(),
              cell.covered.value(), best, !is_met, calibrated.rms() > allowed * best_as_observed);
  }
  report.conclude(criterion, text("%.2f times, as a geometric mean", std::exp(log_ratio.value())));
  report.conclude(coverage);
}

void study_grid(Report& report) {
  const int trials = report.is_quick() ? 40 : 100;
  std::vector<double> overlaps;
  const std::vector<Shape> shapes =
      shapes_up_to(report.is_quick() ? 300'000 : kSizes.back(), overlaps);
  std::vector<GridCell> cells;
  for (const int p : report.is_quick() ? std::vector{14} : std::vector{16, 15, 14, 13}) {
    for (size_t i = 0; i < shapes.size(); ++i) cells.push_back({p, shapes[i], overlaps[i]});
  }

  for (int trial = 0; trial < trials; ++trial) {
    PairTrial sets(trial, shapes, {cells.front().p, Params::kDefaultK});
    for (GridCell& cell : cells) {
      sets.fold_to({cell.p, Params::kDefaultK});
      cell.add(sets.outcome(cell.shape));
    }
    show_progress("Aggregate Knowledge's grid", trial, trials);
  }
  judge(report, cells, trials);
}

const Registration grid_study("grid", study_grid);

}  // namespace
}  // namespace hll_minhash::accuracy
