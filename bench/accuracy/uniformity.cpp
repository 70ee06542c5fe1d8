// How near real hashes come to being taken for uneven ones, and whether narrow ones are caught.
#include <map>

#include "core/algebra/accumulator.h"
#include "core/estimate/count.h"
#include "core/estimate/uniformity.h"
#include "core/report/overlap.h"
#include "sets.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

// No study can see a chance of 2 e^-36, so it checks the same bound at levels that it can see.
constexpr std::array<double, 3> kSurprises{3, 6, 9};
constexpr double kChiSquaredAt99 = 30.6;  // with 15 degrees of freedom

void study_false_alarms(Report& report) {
  Criterion alarms("Real hashes are never taken for uneven ones");
  Criterion tail("Their surprise passes s less often than 2 e^-s, for s = 3, 6 and 9");
  const int64_t budget = report.is_quick() ? 2'000'000 : 100'000'000;  // values for each p and k
  int64_t sketches = 0;
  double largest = 0;
  double most_imbalance = 0;
  RateCriterion balanced("Their imbalance passes 30.6 in under 1%, as chi-squared would", 0.99);
  for (const int p : {4, 5, 6, 8, 11, 14, 17, 20}) {
    for (const uint32_t k : {0U, 16U, 32U, 256U, 8192U, Params::kMaxK}) {
      const Params params(p, k);
      const auto limit = static_cast<int64_t>(params.exact_limit());
      const Sizes sizes{limit + 1, limit + limit / 8, 2 * limit, 8 * limit, 40 * limit};
      Rate is_balanced;
      std::map<std::pair<int64_t, double>, Rate> passed;
      for (int trial = 0; trial < budget / (40 * limit); ++trial) {
        for (const auto& [size, sketch] : snapshots({trial, p}, sizes, params)) {
          const SketchSummary summary = summary_of(sketch);
          const SetSize counted(summary);
          alarms.check(!counted.uneven_hashes(), "");
          is_balanced.add(summary.imbalance <= kChiSquaredAt99);
          most_imbalance = std::max(most_imbalance, summary.imbalance);
          for (const double level : kSurprises)
            passed[{size, level}].add(counted.surprise() <= level);
          largest = std::max(largest, counted.surprise());
          ++sketches;
        }
      }
      if (is_balanced.trials() > 0) balanced.check(is_balanced, text("(%d, %u)", p, k));
      for (const auto& [cell, under] : passed) {
        tail.check(under.most() >= 1 - 2 * std::exp(-cell.second),
                   text("%ld at (%d, %u), s = %g", cell.first, p, k, cell.second));
      }
    }
  }
  report.conclude(alarms, text("none of %ld sketches, whose largest imbalance was %.0f of %g",
                               sketches, most_imbalance, kMostImbalance));
  report.conclude(balanced);
  report.conclude(tail,
                  text("the largest was %.1f, and the alarm is at %g", largest, kMostSurprise));
}

// Without a sample, the registers are checked against their own top ranks. At the largest p, a bias
// of a few percent in those would be an alarm, and the bias depends on the size.
void study_sparse_registers(Report& report) {
  Criterion tail("Nor does that of a million registers without a sample pass 9, at any load");
  const Params params(Params::kMaxP, 0);
  Sizes sizes;
  for (int64_t size = 140'000; size < 3'000'000; size += size / 10) sizes.insert(size);
  double largest = 0;
  for (const auto& [size, sketch] : snapshots({0, 0}, sizes, params)) {
    const double surprise = SetSize(summary_of(sketch)).surprise();
    tail.check(surprise <= kSurprises.back(), text("%ld", size));
    largest = std::max(largest, surprise);
  }
  report.conclude(tail, text("the largest was %.1f", largest));
}

// Small sets are many, and each is tested whenever it meets an estimated one.
void study_exact_sets(Report& report) {
  Criterion alarms("Real hashes in an exact set are never taken for uneven ones");
  const int trials = report.is_quick() ? 200 : 20'000;
  for (int trial = 0; trial < trials; ++trial) {
    for (const auto& [size, set] : snapshots({trial, 0}, {1, 20, 256, 1024}, Params())) {
      alarms.check(!has_uneven_low_bits(set.positions) && !has_uneven_high_bits(set.positions), "");
    }
  }
  report.conclude(alarms, text("in %d trials at each of 4 sizes", trials));
}

// Two sets of 60,000 that share 20,000, hashed to fewer bits.
void study_narrow_hashes(Report& report) {
  Criterion caught("Hashes of 32, 48 and 63 bits are caught at the default size");
  RateCriterion covered("Their intersection's 95% bounds hold in at least 93% of trials", 0.93);
  const int trials = report.is_quick() ? 30 : 400;
  for (const int bits : {32, 48, 63}) {
    Rate held;
    for (int trial = 0; trial < trials; ++trial) {
      const auto narrow = [&](int64_t first) {
        Accumulator set;
        for (int64_t i = 0; i < 60'000; ++i) set.add(hash_of({trial, 0}, first + i) >> (64 - bits));
        return Operand(set.finish());
      };
      const Operand a = narrow(0);
      const Operand b = narrow(40'000);
      caught.check(a.trusts(Trusted::kRegisters) && b.trusts(Trusted::kRegisters),
                   text("%d bits", bits));
      held.add(holds(overlap(a, b, Confidence(0.95)).intersection, 20'000));
    }
    covered.check(held, text("%d bits", bits));
  }
  report.conclude(caught, text("in %d trials each", trials));
  report.conclude(covered);
}

void study_uniformity(Report& report) {
  study_false_alarms(report);
  study_sparse_registers(report);
  study_exact_sets(report);
  study_narrow_hashes(report);
}

const Registration uniformity_study("uniformity", study_uniformity);

}  // namespace
}  // namespace hll_minhash::accuracy
