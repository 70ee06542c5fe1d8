#include "core/estimate/sizing.h"

#include <cmath>

#include "core/estimate/quantiles.h"
#include "core/sketch/params.h"

namespace hll_minhash {
namespace {

void check_relative_error(double relative_error) {
  if (relative_error > 0 && std::isfinite(relative_error)) return;
  throw Error(Fault::kInvalidParameter, "relative_error must be finite and above 0, not %g",
              relative_error)
      .with_hint("For an error of 5%%, pass 0.05.");
}

// Three significant digits, rounded up, so that a figure in a message can be asked for as it is.
double rounded_up(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 2);
  return std::ceil(value / unit) * unit;
}

// The upper quantile of a binomial distribution, followed as the trials grow one by one. A step
// costs a few multiplications, where a library's quantile would cost microseconds.
class GrowingQuantile {
 public:
  GrowingQuantile(double chance, double tail) : chance_(chance), tail_(tail) {}

  [[nodiscard]] double value() const { return hits_; }

  void add_trial() {
    ++trials_;
    above_ += at_ * chance_;
    const double at_next = at_ * chance_ * trials_ / (hits_ + 1);
    if (above_ > tail_) {
      at_ = at_next;
      above_ = ++hits_ == trials_ ? 0 : above_ - at_next;
    } else {
      at_ *= (1 - chance_) * trials_ / (trials_ - hits_);
    }
  }

 private:
  double chance_;
  double tail_;
  double trials_ = 0;
  double hits_ = 0;
  double at_ = 1;     // the chance of exactly that many hits
  double above_ = 0;  // the chance of more
};

}  // namespace

uint32_t required_k(double jaccard, double relative_error, Confidence confidence) {
  if (!(jaccard > 0 && jaccard <= 1)) {
    throw Error(Fault::kInvalidParameter, "jaccard must be above 0 and at most 1, not %g", jaccard);
  }
  check_relative_error(relative_error);

  // Past Bernstein's bound no sample can fail. The error is a sawtooth with ever lower peaks, so
  // once samples of one to four times the largest k have passed, larger ones do too.
  const double needs_two_more = 2 / (std::min(relative_error, 1.0) * jaccard);
  const double bernstein = -std::log(confidence.tail()) * (2 + relative_error) / relative_error /
                           (std::min(relative_error, 1.0) * jaccard);
  const double horizon = std::min(bernstein + needs_two_more, 4.0 * Params::kMaxK);

  constexpr double kTie = 1 + 1e-12;  // an error of exactly the bound passes, however it rounds
  GrowingQuantile quantile(jaccard, confidence.tail());
  uint32_t least = Params::kMinK;
  double reachable = 0;
  bool may_see_nothing = false;
  for (uint32_t k = 1; k <= horizon; ++k) {
    quantile.add_trial();
    const double error = std::abs(quantile.value() / (jaccard * k) - 1);
    if (quantile.value() == 0 || error > relative_error * kTie) least = std::max(least, k + 1);
    if (k < Params::kMaxK) continue;
    reachable = std::max(reachable, error);
    may_see_nothing = may_see_nothing || quantile.value() == 0;
  }
  if (least <= Params::kMaxK) return least;

  const Error error(Fault::kInvalidParameter,
                    "no k up to %u gives a relative error of %g for a Jaccard index of %g",
                    Params::kMaxK, relative_error, jaccard);
  if (may_see_nothing) {
    throw error.with_hint("The largest k can detect a Jaccard index of %g or more.",
                          rounded_up(-std::log1p(-confidence.tail()) / Params::kMaxK));
  }
  throw error.with_hint("The largest k reaches a relative error of %g at this confidence.",
                        rounded_up(reachable));
}

int required_p(double relative_error, Confidence confidence) {
  check_relative_error(relative_error);
  // The standard error of HyperLogLog is 1.04 / sqrt(registers): Flajolet and others, 2007.
  const double spread = 1.04 * normal_score(confidence);
  const auto error_at = [spread](int p) { return spread / std::sqrt(1 << p); };
  for (int p = Params::kMinP; p <= Params::kMaxP; ++p) {
    if (error_at(p) <= relative_error) return p;
  }
  throw Error(Fault::kInvalidParameter, "no p up to %d gives a relative error of %g", Params::kMaxP,
              relative_error)
      .with_hint("The largest p reaches a relative error of %g at this confidence.",
                 rounded_up(error_at(Params::kMaxP)));
}

}  // namespace hll_minhash
