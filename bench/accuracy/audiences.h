// Sets for the reports to describe: unions of disjoint pieces, so that every truth is a sum.
#pragma once

#include <functional>
#include <vector>

#include "core/report/key_index.h"
#include "sets.h"

namespace hll_minhash::accuracy {

// How the sets of a population are laid out, in units of the largest k.
struct Layout {
  const char* name;
  int sets;
  int pieces;
  std::function<double(int piece)> size_of;
  std::function<bool(int set, int piece)> holds;
};

std::vector<Layout> layouts();

// Many candidates of nearly one size, which overlap a little or much.
std::vector<Layout> crowded_layouts();

// The sizes that the sets take in turn, and whether every other one is derived.
struct Setting {
  const char* name;
  std::vector<Params> sizes;
  bool derived;
};

class Audiences {
 public:
  // Whether a value that is in just these sets is wanted.
  using Filter = std::function<bool(const std::vector<bool>& in)>;

  struct Truth {
    double size;
    double theta;  // its keys under a threshold, over the sampling rate
    double keys;   // how many of those to expect
  };

  Audiences(int trial, const Layout& layout, const Setting& setting);

  [[nodiscard]] const Operands& operands() const { return operands_; }
  [[nodiscard]] Truth truth_of(const Filter& filter, Key threshold) const;

 private:
  struct Part {
    double size;
    Operand sketch;
    std::vector<bool> in;
  };

  std::vector<Part> parts_;
  Operands operands_;
};

}  // namespace hll_minhash::accuracy
