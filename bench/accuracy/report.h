// Where the studies put their figures, as CSV files, and their verdicts.
#pragma once

#include <fstream>
#include <string>
#include <vector>

#include "tallies.h"

namespace hll_minhash::accuracy {

class Table {
 public:
  Table(const std::string& path, const char* header);

  template <typename First, typename... Rest>
  void row(const First& first, const Rest&... rest) {
    file_ << first;
    ((file_ << ';' << rest), ...);
    file_ << '\n';
  }

 private:
  std::ofstream file_;
};

// Why some cells miss a criterion, and the worst figure that they may show. The cap is what was
// measured, in the quick run and the full one, so a cell that gets worse still fails the run.
class Exemption {
 public:
  // Throws unless there is a reason, and the cap is finite.
  Exemption(std::string reason, double cap);

 private:
  friend class Criterion;
  friend class Report;
  std::string reason_;
  double cap_;
};

// One criterion, held against many cells.
class Criterion {
 public:
  explicit Criterion(std::string text) : text_(std::move(text)) {}

  void check(bool is_met, const std::string& cell);

  // A miss is reported, but does not fail the run, if the cell has an exemption and its figure is
  // at most the cap. A higher figure is a worse one. The exemption must outlive the criterion.
  void check(bool is_met, const std::string& cell, double figure, const Exemption* exemption);

 private:
  friend class Report;

  struct Exempted {
    const Exemption* exemption;
    int cells;
    double worst;
  };

  std::string text_;
  int cells_ = 0;
  int missed_ = 0;
  int unexplained_ = 0;
  std::vector<Exempted> exempted_;
};

// A criterion that limits a figure, and is reported with the highest that any cell showed.
class Limit {
 public:
  explicit Limit(std::string text) : criterion_(std::move(text)) {}

  void check(bool is_met, const std::string& cell, double figure,
             const Exemption* exemption = nullptr) {
    criterion_.check(is_met, cell, figure, exemption);
    worst_ = std::max(worst_, figure);
  }

 private:
  friend class Report;
  Criterion criterion_;
  double worst_ = 0;
};

// The criterion that something holds in at least some share of the trials, such as 95% bounds in
// 93%. One cell has few trials, and so a wide allowance for noise. Their pooled rate has none.
class RateCriterion {
 public:
  RateCriterion(std::string text, double least) : criterion_(std::move(text)), least_(least) {}

  // An exemption caps the share of a cell's trials that fail.
  void check(const Rate& rate, const std::string& cell, const Exemption* exemption = nullptr);

 private:
  friend class Report;
  Criterion criterion_;
  double least_;
  double lowest_ = 1;  // of the cells with ten trials or more
  Rate pooled_;
};

class Report {
 public:
  Report(std::string directory, bool is_quick);

  [[nodiscard]] bool is_quick() const { return is_quick_; }
  [[nodiscard]] bool has_failed() const { return has_failed_; }

  [[nodiscard]] Table table(const char* name, const char* header) const;
  void conclude(const Criterion& criterion, const std::string& measured);
  void conclude(const Limit& limit);
  void conclude(const RateCriterion& rates);

 private:
  std::string directory_;
  bool is_quick_;
  bool has_failed_ = false;
  Table verdicts_;
  Table exemptions_;
};

// The body of main(). An exception is printed, and fails the program.
int run_program(int argc, char** argv, int (*run)(const std::vector<std::string>& arguments));

// Says how far a study is, at each tenth of its trials.
void show_progress(const char* study, int trial, int trials);

std::string text(const char* format, ...) __attribute__((format(printf, 1, 2)));

}  // namespace hll_minhash::accuracy
