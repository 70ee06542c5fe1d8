#include "core/report/frequency.h"

#include <cmath>
#include <functional>
#include <numeric>

#include "core/algebra/accumulator.h"
#include "core/algebra/derived.h"
#include "core/report/ceilings.h"
#include "core/report/split_bounds.h"
#include "core/report/total.h"

namespace hll_minhash {
namespace {

constexpr const char* kName = "counting by frequency";

// What the exact operands, and the ceilings of derived ones, prove of the values in so many sets.
class Limits {
 public:
  // `strata` have been split by the exact operands and no other.
  Limits(const Operands& operands, const Strata& strata);

  [[nodiscard]] double least_in(size_t times) const { return in_exact_[times]; }
  [[nodiscard]] double most_in(size_t times) const { return most_[times]; }
  [[nodiscard]] double most_in_just(size_t times) const {
    return most_[times] - least_in(times + 1);
  }

 private:
  // These are by the least number of sets.
  Vector<double> in_exact_;
  Vector<double> most_;
};

// A value in `times` operands is in at least `times` - n of those that are left when any n are set
// aside. Those set aside are the ones that are not exact, or else those with the highest ceilings.
Limits::Limits(const Operands& operands, const Strata& strata)
    : in_exact_(operands.size() + 2, 0), most_(operands.size() + 2, kMaxCount) {
  for (size_t times = strata.count() - 1; times >= 1; --times) {
    in_exact_[times] = in_exact_[times + 1] + strata.size_of(times);
  }
  Vector<double> ceilings;
  size_t not_exact = 0;
  for (const Operand& operand : operands) {
    not_exact += operand.is(Form::kExact) ? 0 : 1;
    ceilings.push_back(operand.is(Form::kEstimated) ? kMaxCount : operand.bounded_size().ceiling);
  }
  std::sort(ceilings.begin(), ceilings.end());
  std::partial_sum(ceilings.begin(), ceilings.end(), ceilings.begin());

  for (size_t times = 1; times <= operands.size(); ++times) {
    host().poll();
    double& most = most_[times] = times > not_exact ? in_exact_[times - not_exact] : kMaxCount;
    for (size_t aside = 0; aside < times && not_exact > 0; ++aside) {
      const double of_the_rest = ceilings[operands.size() - aside - 1];
      if (of_the_rest >= kMaxCount) continue;
      most = std::min(most, std::floor(of_the_rest / static_cast<double>(times - aside)));
    }
    most = std::max(most, in_exact_[times]);
  }
}

// A stratum for each number of operands.
class Frequencies {
 public:
  explicit Frequencies(const Operands& operands);

  [[nodiscard]] const KeyIndex& index() const { return index_; }

  // The sample of the values in so many operands or more.
  [[nodiscard]] Sample sample_in(size_t times) const { return strata_.sample_from(times); }

  // The values in so many operands or more, and in just so many.
  [[nodiscard]] Bounded size_in(size_t times) const;
  [[nodiscard]] Bounded size_in_just(size_t times) const;

 private:
  void add(size_t set, const Operand& operand);
  void fit_rows_to_total();
  [[nodiscard]] Bounded bounds_of(double size, size_t keys) const;

  KeyIndex index_;
  Strata strata_;
  std::optional<Limits> limits_;
  RunningTotal running_total_;
  Bounded total_;

  // These are by the least number of operands, and end in 0.
  Vector<double> sizes_;
  Vector<size_t> keys_;
};

Frequencies::Frequencies(const Operands& operands)
    : index_(operands),
      strata_(operands, index_),
      sizes_(operands.size() + 2, 0),
      keys_(operands.size() + 2, 0) {
  const size_t* set = strata_.order().begin();
  for (; set != strata_.order().end() && operands[*set].is(Form::kExact); ++set)
    add(*set, operands[*set]);
  limits_.emplace(operands, strata_);
  for (; set != strata_.order().end(); ++set) add(*set, operands[*set]);

  for (size_t times = strata_.count() - 1; times >= 1; --times) {
    sizes_[times] = sizes_[times + 1] + strata_.size_of(times);
    keys_[times] = keys_[times + 1] + strata_.keys_in(times);
  }
  if (index_.is_exact()) return;
  total_ = running_total_.value(sizes_[1], keys_[1], index_.lowest_threshold());
  total_.estimate = std::clamp(within_union(total_.estimate, operands, index_),
                               limits_->least_in(1), limits_->most_in(1));
  total_ = in_order(total_);
  fit_rows_to_total();
}

void Frequencies::add(size_t set, const Operand& operand) {
  size_t count = strata_.count();
  for (Strata::Part& part : strata_.split_by(set)) {
    part.to = part.from + 1;
    count = std::max<size_t>(count, part.to + 1);
  }
  const Bounded size = operand.bounded_size();
  Bounded rest = size;
  running_total_.add(size, BoundsSplitter(strata_).split(Strata::kOutside, rest));
  strata_.move_parts(count);
}

// The rows are scaled alike, but for those near their ceilings, which are all but known. The first
// takes whatever the limits leave over, so that the table always adds up.
void Frequencies::fit_rows_to_total() {
  Vector<Limited> rows;
  for (size_t times = 1; times + 1 < sizes_.size(); ++times) {
    const double size = sizes_[times] - sizes_[times + 1];
    const double most = times == 1 || size > 0 ? limits_->most_in_just(times) : 0;
    const double room = limits_->most_in(times) - sizes_[times];
    rows.push_back({size, std::clamp(room, 0.0, size), 0, most});
  }
  fit_to_total(rows, total_.estimate);
  for (size_t times = rows.size(); times > 1; --times) {
    const double size = std::clamp(sizes_[times + 1] + rows[times - 1].size,
                                   limits_->least_in(times), limits_->most_in(times));
    sizes_[times] = std::min(size, total_.estimate);
  }
  sizes_[1] = total_.estimate;
}

// Bounds rest on the keys that every operand has a say on, and so on no guess.
Bounded Frequencies::bounds_of(double size, size_t keys) const {
  if (index_.is_exact()) return Bounded::exactly(size);
  Bounded bounds = product(total_, Share(keys, keys_[1], index_.lowest_threshold(), 0).bounded());
  bounds.estimate = size;
  return bounds;
}

Bounded Frequencies::size_in(size_t times) const {
  Bounded size = times == 1 && !index_.is_exact() ? total_ : bounds_of(sizes_[times], keys_[times]);
  for (double& lower : size.lower) lower = std::max(lower, limits_->least_in(times));
  return capped(size, limits_->most_in(times));
}

Bounded Frequencies::size_in_just(size_t times) const {
  if (times + 2 == sizes_.size()) return size_in(times);
  const Bounded size =
      bounds_of(sizes_[times] - sizes_[times + 1], keys_[times] - keys_[times + 1]);
  return capped(size, times == 1 ? kMaxCount : limits_->most_in_just(times));
}

// As for an intersection, exact operands set no limit on a derived result.
Params params_of_result(const Operands& operands, bool is_exact) {
  std::optional<Params> params;
  for (const Operand& operand : operands) {
    if (operand.sketch().is_empty() || operand.is(Form::kExact) != is_exact) continue;
    params = smallest(operand.params(), params.value_or(operand.params()));
  }
  return params.value_or(Params());
}

}  // namespace

Vector<FrequencyRow> frequency(const Operands& operands, Confidence confidence) {
  check_samples(operands, kName);
  const Frequencies table(operands);
  Vector<FrequencyRow> rows;
  for (size_t times = 1; times <= operands.size(); ++times) {
    host().poll();
    rows.push_back({rounded(interval_at(table.size_in_just(times), confidence)),
                    rounded(interval_at(table.size_in(times), confidence))});
  }
  return rows;
}

Sketch at_least(int64_t times, const Operands& operands) {
  if (times < 1) {
    throw Error(Fault::kInvalidParameter, "times must be 1 or more, not %lld",
                static_cast<long long>(times));
  }
  if (times == 1) {
    Accumulator all;
    for (const Operand& operand : operands) {
      host().poll();
      all.add(operand.sketch());
    }
    return all.finish();
  }
  if (static_cast<size_t>(times) > operands.size()) return {};

  check_samples(operands, kName);
  const Frequencies table(operands);
  const KeyIndex& index = table.index();
  Sample sample = table.sample_in(times);
  const Params params = params_of_result(operands, index.is_exact());
  if (index.is_exact()) return sketch_of(std::move(sample.keys), params);

  Vector<std::reference_wrapper<const Operand>> in_order(operands.begin(), operands.end());
  std::sort(in_order.begin(), in_order.end(), is_smaller);
  Origin origin('>', times);
  for (const Operand& operand : in_order) {
    host().poll();
    origin.with(operand.sketch());
  }
  return derived_sketch(params, std::move(sample), table.size_in(times), origin);
}

}  // namespace hll_minhash
