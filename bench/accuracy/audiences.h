// Sets for the reports to describe. A population is the same in every trial, and only its people's
// hashes change, so every truth is a fixed sum of its pieces.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/report/key_index.h"
#include "sets.h"

namespace hll_minhash::accuracy {

struct Population {
  // The people who are in just these sets, which ascend.
  struct Region {
    std::vector<int> sets;
    int64_t size;
  };

  std::string name;
  int sets;
  std::vector<Region> regions;  // largest first
};

// Sizes are in proportion to k, so a population means the same at any k.
//
// Segments of equal, Zipf and geometric sizes, nested ones, and a huge one among small exact ones.
std::vector<Population> segments(int sets, uint32_t k);

// Ten sets made of a few large blocks.
std::vector<Population> blocks(uint32_t k);

// 200 candidates of nearly one size, which overlap a little or much.
std::vector<Population> crowds(uint32_t k);

// Forty segments of 100 to a million people at the default k, with sizes drawn evenly, or evenly in
// their logarithms. Some people are in most segments, and the small segments draw on them.
Population segments_of_any_size(uint32_t k, bool is_logarithmic);

// Disjoint sets of one size beside one of two million at the default k, which holds these shares of
// them.
Population beside_a_large_set(const char* name, uint32_t k, double size,
                              const std::vector<double>& shares);

// At the default k, these have the sizes that their names give.
Population month_of_days(uint32_t k);
Population nested_funnel(uint32_t k);

// The same funnel, but its last step is an exception to the rule that the one before it shows.
std::vector<Population> misleading_funnels(uint32_t k);

// The sizes that the sets take in turn, and whether two in three are derived.
struct Setting {
  const char* name;
  std::vector<Params> sizes;
  bool derived;
  std::function<Sketch(Sketch built, int set)> remake = nullptr;  // such as into an import
};

// One trial's sketches of a population, which must outlive them.
class Audiences {
 public:
  struct Truth {
    double size = 0;
    double theta = 0;  // its keys under the operands' lowest threshold, over the sampling rate
    double keys = 0;   // how many of those to expect

    Truth& operator+=(const Truth& other) {
      *this = {size + other.size, theta + other.theta, keys + other.keys};
      return *this;
    }
  };

  Audiences(int trial, const Population& population, const Setting& setting);

  [[nodiscard]] const Population& population() const { return population_; }
  [[nodiscard]] const Operands& operands() const { return operands_; }
  [[nodiscard]] const Truth& truth_of(size_t region) const { return truths_[region]; }

  // The truth of each class that the regions are put in, from 0 to the number of sets.
  [[nodiscard]] std::vector<Truth> truths_by(
      const std::function<size_t(const std::vector<int>& sets)>& class_of) const;

 private:
  const Population& population_;
  Operands operands_;
  std::vector<Truth> truths_;  // by region
};

}  // namespace hll_minhash::accuracy
