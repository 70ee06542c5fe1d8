// A tally made ready for questions, and its sample laid beside another sketch's.
#pragma once

#include <optional>

#include "core/estimate/operand.h"
#include "core/tally/tally.h"

namespace hll_minhash {

// The members of one sketch of which another can tell whether it holds them: all of them if both
// are exact, and otherwise those up to the lower threshold.
struct Join {
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // `operation` names the caller in the error for an operand that has no sample.
  Join(const Operand& first, const Operand& second, const char* operation);

  bool is_exact;
  Key threshold;
  Span<const uint64_t> members;  // positions if the join is exact, and otherwise keys
  Vector<uint32_t> places;       // of each of them in the second sample, or kAbsent
  size_t second_size;            // how many of the second sample's are up to the threshold
};

// Whether many members of the audience can be looked for in a set that is not empty, and none is
// found. Their ids may then be of different types.
bool misses_entirely(const Operand& audience, const Operand& set);

class TallyOperand {
 public:
  explicit TallyOperand(Tally tally);

  [[nodiscard]] const Operand& members() const { return members_; }

  // One for each position of an exact tally, or each key of an estimated one.
  [[nodiscard]] Span<const Amount> amounts() const { return amounts_; }

  // The same in the order of a join's members or places, whichever side this tally is on.
  [[nodiscard]] Span<const Amount> amounts_in(const Join& join) const {
    return join.is_exact || by_key_.empty() ? amounts_ : by_key_;
  }

  // The sum of all members' amounts, which only a tally of sums has.
  [[nodiscard]] std::optional<double> total() const { return total_; }

 private:
  Operand members_;
  Vector<Amount> amounts_;
  Vector<Amount> by_key_;  // only where two positions of an exact tally share a key
  std::optional<double> total_;
};

// Adds amounts exactly, even past kAmountLimit, as minima and maxima may go together.
class AmountSum {
 public:
  void add(Amount amount) {
    rest_ += amount;
    if (magnitude_of(rest_) < kAmountLimit) return;
    const bool is_negative = rest_ < Amount{};
    rest_ += is_negative ? kAmountLimit : -kAmountLimit;
    limits_ += is_negative ? -1 : 1;
  }

  [[nodiscard]] double value() const {
    return limits_ * kAmountLimit.to_double() + rest_.to_double();
  }

 private:
  int limits_ = 0;
  Amount rest_{};
};

// The amounts of a tally's sample, by whether their members are in an audience.
struct AudienceSample {
  // A null `among` is everyone.
  AudienceSample(const TallyOperand& tally, const Operand* among, const char* operation);

  bool is_exact = true;  // `inside` has every member that is in the audience
  Key threshold = kMaxKey;
  Vector<double> inside;
  Vector<double> outside;
  AmountSum inside_sum;
};

}  // namespace hll_minhash
