// The error of a count: at the default size, and in AdRoll's experiment.
#include <map>

#include "core/estimate/count.h"
#include "core/estimate/register_count.h"
#include "sets.h"
#include "studies.h"
#include "tallies.h"

namespace hll_minhash::accuracy {
namespace {

// Eight sizes to a power of ten, and the largest.
Sizes sizes_up_to(int64_t largest) {
  Sizes sizes{largest};
  for (int step = 0; part_of(1, std::pow(10, step / 8.0)) < largest; ++step) {
    sizes.insert(part_of(1, std::pow(10, step / 8.0)));
  }
  return sizes;
}

double relative_error(double estimate, int64_t size) {
  return (estimate - static_cast<double>(size)) / static_cast<double>(std::max<int64_t>(size, 1));
}

void study_default_counts(Report& report) {
  // Small sets are cheap, so only every tenth trial goes on to the largest.
  const int trials = report.is_quick() ? 400 : 4000;
  const int64_t usual = report.is_quick() ? 100'000 : 1'000'000;
  const int64_t largest = report.is_quick() ? 1'000'000 : 100'000'000;
  const Params params;

  std::map<int64_t, Errors> errors;
  std::map<int64_t, Errors> of_registers;
  for (int trial = 0; trial < trials; ++trial) {
    Sizes sizes = sizes_up_to(trial % 10 == 0 ? largest : usual);
    sizes.insert({params.k(), params.k() + 1});
    for (const auto& [size, sketch] : snapshots({trial, 0}, sizes, params)) {
      errors[size].add(relative_error(count(summary_of(sketch)), size));
      const Histogram histogram = summary_of(fold(sketch, {params.p(), 0})).histogram;
      const bool is_exact = size <= static_cast<int64_t>(params.register_count() / 8);
      of_registers[size].add(
          is_exact ? 0 : relative_error(register_count(histogram, params.p()), size));
    }
    show_progress("counts at the defaults", trial, trials);
  }

  Table table = report.table("counts", "size;trials;rms;bias;bias_noise;registers_rms");
  Criterion rms("Count at the defaults: RMS error at most 0.75%");
  Criterion bias("Count at the defaults: bias under 0.1%");
  double worst_rms = 0;
  double worst_bias = 0;
  for (const auto& [size, error] : errors) {
    const double offset = std::abs(error.bias().value());
    table.row(size, error.bias().count(), error.rms(), error.bias().value(), error.bias().noise(),
              of_registers[size].rms());
    rms.check(error.least_rms() <= 0.0075, std::to_string(size));
    bias.check(offset - error.bias().noise() < 0.001, std::to_string(size));
    worst_rms = std::max(worst_rms, error.rms());
    worst_bias = std::max(worst_bias, offset);
  }
  report.conclude(rms, text("at most %.3f%%", 100 * worst_rms));
  report.conclude(bias, text("at most %.3f%%", 100 * worst_bias));
}

void study_adroll_counts(Report& report) {
  constexpr int kTopP = 18;
  const int trials = report.is_quick() ? 16 : 128;
  Sizes sizes = sizes_up_to(report.is_quick() ? 2'000'000 : 200'000'000);
  sizes.insert(0);

  // By p, k and size. With k = 0 the count is HyperLogLog's alone, as AdRoll's was.
  std::map<std::tuple<int, uint32_t, int64_t>, Errors> errors;
  for (int trial = 0; trial < trials; ++trial) {
    for (const auto& [size, sketch] : snapshots({trial, 1}, sizes, {kTopP, Params::kDefaultK})) {
      for (const uint32_t k : {Params::kDefaultK, 0U}) {
        Sketch folded = sketch;
        for (int p = kTopP; p >= Params::kMinP; --p) {
          folded = fold(std::move(folded), {p, k});
          errors[{p, k, size}].add(relative_error(count(summary_of(folded)), size));
        }
      }
    }
    show_progress("AdRoll's counts", trial, trials);
  }

  Table table = report.table("adroll_counts", "p;k;size;bias;sigma;worst");
  Criterion within("AdRoll's counts: every trial at p = 18 within 1%");
  double worst = 0;
  for (const auto& [cell, error] : errors) {
    const auto [p, k, size] = cell;
    table.row(p, k, size, error.bias().value(), error.bias().deviation(), error.worst());
    if (p != kTopP) continue;
    within.check(error.worst() <= 0.01, std::to_string(size));
    worst = std::max(worst, error.worst());
  }
  report.conclude(within, text("at most %.2f%%", 100 * worst));
}

const Registration counts_study("counts", study_default_counts);
const Registration adroll_counts_study("adroll-counts", study_adroll_counts);

}  // namespace
}  // namespace hll_minhash::accuracy
