#include "report.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <stdexcept>
#include <utility>

namespace hll_minhash::accuracy {

Table::Table(const std::string& path, const char* header) {
  file_.exceptions(std::ios::failbit | std::ios::badbit);
  file_.open(path);
  row(header);
}

Exemption::Exemption(std::string reason, double cap) : reason_(std::move(reason)), cap_(cap) {
  if (reason_.empty() || !std::isfinite(cap)) {
    throw std::invalid_argument("an exemption needs a reason and a finite cap");
  }
}

void Criterion::check(bool is_met, const std::string& cell) {
  ++cells_;
  if (is_met) return;
  ++missed_;
  ++unexplained_;
  std::printf("  miss: %s: %s\n", text_.c_str(), cell.c_str());
}

void Criterion::check(bool is_met, const std::string& cell, double figure,
                      const Exemption* exemption) {
  if (is_met || exemption == nullptr || !(figure <= exemption->cap_)) {
    check(is_met, is_met ? cell : text("%s: %.3g", cell.c_str(), figure));
    return;
  }
  ++cells_;
  ++missed_;
  auto use = std::find_if(exempted_.begin(), exempted_.end(),
                          [exemption](const Exempted& x) { return x.exemption == exemption; });
  if (use == exempted_.end()) use = exempted_.insert(use, {exemption, 0, figure});
  ++use->cells;
  use->worst = std::max(use->worst, figure);
}

void RateCriterion::check(const Rate& rate, const std::string& cell, const Exemption* exemption) {
  criterion_.check(rate.most() >= least_, cell + ", share that fails", 1 - rate.value(), exemption);
  if (rate.trials() >= 10) lowest_ = std::min(lowest_, rate.value());
  pooled_.merge(rate);
}

Report::Report(std::string directory, bool is_quick)
    : directory_(std::move(directory)),
      is_quick_(is_quick),
      verdicts_(table("verdicts", "criterion;measured;cells;missed")),
      exemptions_(table("exemptions", "criterion;reason;cells;worst;cap")) {}

Table Report::table(const char* name, const char* header) const {
  return {directory_ + "/" + name + ".csv", header};
}

void Report::conclude(const Criterion& criterion, const std::string& measured) {
  const bool fails = criterion.unexplained_ > 0 || criterion.cells_ == 0;
  has_failed_ = has_failed_ || fails;
  const char* verdict = criterion.missed_ == 0 ? "passed" : "limit";
  std::printf("%-6s %s: %s (%d of %d cells missed beyond noise)\n", fails ? "FAILED" : verdict,
              criterion.text_.c_str(), measured.c_str(), criterion.missed_, criterion.cells_);
  verdicts_.row(criterion.text_, measured, criterion.cells_, criterion.missed_);
  for (const auto& [exemption, cells, worst] : criterion.exempted_) {
    std::printf("         %d at up to %.3g, capped at %g: %s\n", cells, worst, exemption->cap_,
                exemption->reason_.c_str());
    exemptions_.row(criterion.text_, exemption->reason_, cells, worst, exemption->cap_);
  }
  std::fflush(stdout);
}

void Report::conclude(const Limit& limit) {
  conclude(limit.criterion_, text("at most %.3g", limit.worst_));
}

void Report::conclude(const RateCriterion& rates) {
  Criterion criterion = rates.criterion_;
  const double pooled = rates.pooled_.value();
  criterion.check(pooled >= rates.least_, "all cells, pooled");
  conclude(criterion, text("%.1f%% of all trials, and %.1f%% in the lowest cell", 100 * pooled,
                           100 * rates.lowest_));
}

int run_program(int argc, char** argv, int (*run)(const std::vector<std::string>& arguments)) {
  try {
    return run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 1;
  }
}

void show_progress(const char* study, int trial, int trials) {
  const int tenths = 10 * (trial + 1) / trials;
  if (trial == 0) std::fprintf(stderr, "%s, %d trials:", study, trials);
  if (tenths != 10 * trial / trials) std::fprintf(stderr, " %d0%%", tenths);
  if (trial + 1 == trials) std::fputc('\n', stderr);
}

std::string text(const char* format, ...) {
  std::array<char, 256> buffer{};
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(buffer.data(), buffer.size(), format, arguments);
  va_end(arguments);
  return buffer.data();
}

}  // namespace hll_minhash::accuracy
