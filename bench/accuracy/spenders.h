// Made-up members with known amounts and audiences, and the tallies and sketches of them.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "core/tally/tally_operand.h"
#include "sets.h"

namespace hll_minhash::accuracy {

// What decides a member's amounts.
struct Habits {
  double score;  // standard normal, and high for a large spender
  double above;  // the share of members with a higher score
  double luck;   // uniform, and independent of the score
};

// A way for amounts to be spread. They are rounded to cents.
struct Spread {
  std::string name;
  std::function<double(const Habits&)> amount_of;
};

Spread counts();
Spread lognormal(double sigma);
Spread pareto(double shape);
Spread with_refunds(const Spread& spread);  // a fifth of the members have negative amounts
Spread package_sizes();                     // from the lists that apt has on this machine

// How being in an audience goes with a member's score.
struct Leaning {
  const char* name;
  double correlation;
  double avoided_by;  // this share of the members, those with the highest scores
};

constexpr Leaning kIndependent{"independent", 0, 0};
constexpr Leaning kWithSpend{"with spend", 0.7, 0};
constexpr Leaning kAgainstSpend{"against spend", -0.7, 0};
constexpr Leaning kAvoided{"avoided by the top 1%", 0, 0.01};

// Members are known by their places, from 0.
using Places = std::vector<uint32_t>;

struct Column {
  std::vector<double> amounts;
  Amount total{};
};

Amount in_cents(double amount);

// A truth that was added up in floating point has a rounding error, which an exact answer has not.
double truth_for(const Interval& answer, double rounded_truth);

class Population {
 public:
  Population(int seed, size_t size);

  [[nodiscard]] Column column(const Spread& spread) const;
  [[nodiscard]] Places audience(const Leaning& leaning, double share) const;

 private:
  std::vector<Habits> habits_;
  std::vector<double> whims_;  // standard normal: the rest of what puts a member in an audience
};

// The sizes at which a tally and an audience are sketched.
struct Operands {
  const char* name;
  size_t members;
  Params tally;
  Params audience;
  TallyKind kind = TallyKind::kSum;
  size_t strangers = 0;     // in the audience and not in the tally
  bool is_derived = false;  // the audience is made by taking away the strangers
};

// Small tallies and audiences in every mixture of forms.
std::vector<Operands> mixed_operands();

// One trial's hashes of a population. Tallies of all its columns share one sketch.
class Trial {
 public:
  Trial(int trial, const Operands& operands);

  [[nodiscard]] Tally tally(const Column& column) const;
  [[nodiscard]] Operand audience(const Places& members) const;

  // A tally of just some members, at the audience's size.
  [[nodiscard]] Tally tally(const Column& column, const Places& members) const;

  // The members of the tally's sample, in its order, and their keys.
  [[nodiscard]] const Places& sampled() const { return sampled_; }
  [[nodiscard]] Key key_at(uint32_t place) const { return key_of(position_of(hashes_[place])); }

 private:
  int trial_;
  Operands operands_;
  std::vector<Hash> hashes_;
  Sketch members_;
  Places sampled_;
};

}  // namespace hll_minhash::accuracy
