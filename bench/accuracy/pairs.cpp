// The error of an intersection: on reference pairs, in AdRoll's experiment, and at equal bytes.
#include <map>

#include "core/algebra/two_sketches.h"
#include "core/format/format.h"
#include "core/report/methods.h"
#include "pair_trial.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

// `target` is the relative RMS error, in percent, of least squares on the three register counts
// and the samples, which the joint likelihood should not fall behind.
struct ReferencePair {
  int64_t a;
  int64_t b;
  double overlap;
  double target;
};

constexpr std::array<ReferencePair, 12> kReferencePairs{{{1'000'000, 1'000'000, 0.001, 34.8},
                                                         {1'000'000, 1'000'000, 0.01, 10.7},
                                                         {1'000'000, 1'000'000, 0.1, 3.18},
                                                         {1'000'000, 1'000'000, 0.5, 0.93},
                                                         {1'000'000, 1'000'000, 0.9, 0.67},
                                                         {100'000, 1'000'000, 0.1, 10.5},
                                                         {100'000, 1'000'000, 0.5, 2.96},
                                                         {100'000, 1'000'000, 0.9, 1.16},
                                                         {10'000, 1'000'000, 0.5, 9.34},
                                                         {10'000, 1'000'000, 0.9, 2.92},
                                                         {10'000, 1'000'000, 1, 0.61},
                                                         {5'000, 50'000, 0.5, 2.63}}};

void add_errors(PerMethod<Errors>& errors, const Outcome& outcome, const Shape& shape) {
  for (const Method method : kMethods) {
    errors[method].add(outcome.estimates[method] / shape.truth() - 1);
  }
}

// The binomial quantiles of the matches among k keys that leave 0.5% on each side, over k.
Interval binomial_band(double jaccard, uint32_t k) {
  Interval band{jaccard, 1, 1};
  double below = 0;
  for (uint32_t matches = 0; matches < k && jaccard < 1; ++matches) {
    const double share = matches / static_cast<double>(k);
    below += std::exp(std::lgamma(k + 1) - std::lgamma(matches + 1) - std::lgamma(k - matches + 1) +
                      matches * std::log(jaccard) + (k - matches) * std::log1p(-jaccard));
    if (below >= 0.005) band.lower = std::min(band.lower, share);
    if (below >= 0.995) band.upper = std::min(band.upper, share);
  }
  return band;
}

struct AdRollCell {
  Shape shape;
  uint32_t k;
  Interval band;
  PerMethod<Errors> errors;
  Rate in_band;
};

std::vector<AdRollCell> adroll_cells(int64_t size) {
  std::vector<AdRollCell> cells;
  for (const uint32_t k : {98304U, 8192U}) {
    for (int step = -12; step <= 0; ++step) {
      const double jaccard = std::pow(10, step / 2.0);
      const Shape shape{size, size, part_of(size, 2 * jaccard / (1 + jaccard))};
      cells.push_back({shape, k, binomial_band(shape.truth() / shape.either(), k), {}, {}});
    }
  }
  return cells;
}

void study_reference_pairs(Report& report) {
  const int trials = report.is_quick() ? 200 : 3000;
  std::vector<Shape> shapes;
  shapes.reserve(kReferencePairs.size());
  for (const ReferencePair& pair : kReferencePairs) {
    shapes.push_back({pair.a, pair.b, part_of(pair.a, pair.overlap)});
  }

  std::vector<PerMethod<Errors>> errors(shapes.size());
  for (int trial = 0; trial < trials; ++trial) {
    const PairTrial sets(trial, shapes, Params());
    for (size_t row = 0; row < shapes.size(); ++row) {
      add_errors(errors[row], sets.outcome(shapes[row]), shapes[row]);
    }
    show_progress("reference pairs", trial, trials);
  }

  Table table =
      report.table("pairs", "a;b;overlap;inclusion_exclusion;minhash;theta;calibrated;target;bias");
  Criterion criterion("Pairs: RMS error at most 1.15 times that of least squares");
  double worst = 0;
  for (size_t row = 0; row < shapes.size(); ++row) {
    const auto [a, b, overlap, target] = kReferencePairs[row];
    const Errors& calibrated = errors[row][kCalibrated];
    table.row(a, b, overlap, errors[row][kInclusionExclusion].rms(), errors[row][kMinHash].rms(),
              errors[row][kTheta].rms(), calibrated.rms(), target / 100, calibrated.bias().value());
    criterion.check(100 * calibrated.least_rms() <= 1.15 * target, text("row %zu", row + 1));
    worst = std::max(worst, 100 * calibrated.rms() / target);
  }
  report.conclude(criterion, text("at most %.2f times", worst));
}

void study_adroll_pairs(Report& report) {
  constexpr int kP = 18;
  const int trials = report.is_quick() ? 24 : 128;
  std::vector<AdRollCell> cells = adroll_cells(report.is_quick() ? 2'000'000 : 100'000'000);
  std::vector<Shape> shapes(cells.size());
  std::transform(cells.begin(), cells.end(), shapes.begin(),
                 [](const AdRollCell& cell) { return cell.shape; });

  for (int trial = 0; trial < trials; ++trial) {
    PairTrial sets(trial, shapes, {kP, cells.front().k});
    for (AdRollCell& cell : cells) {
      sets.fold_to({kP, cell.k});
      const Outcome outcome = sets.outcome(cell.shape);
      add_errors(cell.errors, outcome, cell.shape);
      cell.in_band.add(holds(cell.band, outcome.minhash_index));
    }
    show_progress("AdRoll's pairs", trial, trials);
  }

  Table table = report.table(
      "adroll_pairs",
      "k;jaccard;band_lower;band_upper;in_band;minhash_bias;minhash_sigma;calibrated_sigma");
  Criterion band("AdRoll's pairs: minhash stays in its 99% binomial band");
  Criterion sigma("AdRoll's pairs: calibrated sigma at most 2.6% at k = 98304 and Jaccard 1%");
  Mean in_band;
  std::string measured;
  for (const AdRollCell& cell : cells) {
    const Errors& minhash = cell.errors[kMinHash];
    const Errors& calibrated = cell.errors[kCalibrated];
    table.row(cell.k, cell.band.estimate, cell.band.lower, cell.band.upper, cell.in_band.value(),
              minhash.bias().value(), minhash.bias().deviation(), calibrated.bias().deviation());
    band.check(cell.in_band.most() >= 0.99, text("k %u, Jaccard %g", cell.k, cell.band.estimate));
    in_band.add(cell.in_band.value());
    if (cell.k != cells.front().k || std::abs(cell.band.estimate - 0.01) > 1e-4) continue;
    measured = text("%.2f%%, and minhash %.2f%% in a band of %.4f%% to %.4f%%",
                    100 * calibrated.bias().deviation(), 100 * minhash.bias().deviation(),
                    100 * cell.band.lower, 100 * cell.band.upper);
    sigma.check(calibrated.least_rms() <= 0.026, measured);
  }
  report.conclude(band, text("%.1f%% of trials", 100 * in_band.value()));
  report.conclude(sigma, measured);
}

// The bytes of a default sketch, shared out in other ways between the registers and the sample.
void study_equal_bytes(Report& report) {
  constexpr int64_t kSize = 1'000'000;
  static constexpr std::array<int64_t, 2> kShared{kSize / 100, kSize / 2};
  struct Row {
    Params params;
    Mean bytes;
    Errors count;
    std::array<Errors, kShared.size()> overlaps;
  };
  std::vector<Row> rows;
  for (const Params params : {Params(), Params(15, 6200), Params(16, 2100), Params(16, 0)}) {
    rows.push_back({params, {}, {}, {}});
  }

  const int trials = report.is_quick() ? 60 : 2000;
  for (int trial = 0; trial < trials; ++trial) {
    const Params largest(16, Params::kDefaultK);
    const Snapshots shared = snapshots({trial, 2}, {kShared[0], kShared[1], kSize}, largest);
    const Snapshots own = snapshots({trial, 3}, {kSize - kShared[0], kSize - kShared[1]}, largest);
    for (Row& row : rows) {
      const Operand b(fold(shared.at(kSize), row.params));
      row.bytes.add(static_cast<double>(encode(b.sketch()).size()));
      row.count.add(b.size() / kSize - 1);
      for (size_t i = 0; i < kShared.size(); ++i) {
        const Operand a(
            fold(union_of(shared.at(kShared[i]), own.at(kSize - kShared[i])), row.params));
        const Method method = b.has_sample() ? kCalibrated : kInclusionExclusion;
        const Interval both = intersection_methods(a, b, Confidence(0.95))[method].interval.value();
        row.overlaps[i].add(both.estimate / static_cast<double>(kShared[i]) - 1);
      }
    }
    show_progress("equal bytes", trial, trials);
  }

  Table table = report.table("bytes", "p;k;bytes;count;small_overlap;large_overlap");
  for (const auto& [params, bytes, count, overlaps] : rows) {
    table.row(params.p(), params.k(), bytes.value(), count.rms(), overlaps[0].rms(),
              overlaps[1].rms());
  }
  Criterion criterion("At 1% overlap, under half the error of inclusion-exclusion at p = 16");
  const Errors& ours = rows.front().overlaps[0];
  const Errors& theirs = rows.back().overlaps[0];
  criterion.check(ours.least_rms() < theirs.most_rms() / 2, "the default size");
  report.conclude(criterion, text("%.2f times", ours.rms() / theirs.rms()));
}

const Registration pairs_study("pairs", study_reference_pairs);
const Registration adroll_pairs_study("adroll-pairs", study_adroll_pairs);
const Registration bytes_study("bytes", study_equal_bytes);

}  // namespace
}  // namespace hll_minhash::accuracy
