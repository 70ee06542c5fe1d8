// The sketch or the tally of a queue of rows, for a window frame over raw values.
//
// Neither can forget a row, so the queue keeps them all. An accumulator holds those in the middle,
// and the few at either end are added for each answer. When the oldest few have left, the
// accumulator is built again without the next few. With the square root of the length as "few",
// neither part of the work costs much beside writing the answer.
#pragma once

#include <cmath>
#include <optional>

#include "core/algebra/accumulator.h"

namespace hll_minhash {

// empty_like(builder) must give an accumulator with the same settings and no rows.
template <typename Builder, typename Row>
class SlidingRows {
 public:
  // The queue keeps up to `budget` bytes of rows. Later ones still count, but cannot be popped.
  template <typename... Settings>
  SlidingRows(Params params, size_t budget, Settings... settings)
      : most_kept_(std::min(budget, kMostBytes) / sizeof(Row)), middle_(params, settings...) {
    kept_.reserve(2 * kLeastFew);
  }

  [[nodiscard]] Params params() const { return middle_.params(); }

  void push(Row row) {
    if (!overflow_ && kept_.size() < most_kept_) {
      kept_.push_back(row);
      return;
    }
    if (!overflow_) overflow_.emplace(empty_like(middle_));
    overflow_->add(row);
    if (!middle_is_stale()) middle_.add(row);
  }

  // Drops the oldest row. If it was not kept this fails, and the caller must start afresh.
  [[nodiscard]] bool pop() {
    if (oldest_ == kept_.size()) return false;
    ++oldest_;
    return true;
  }

  [[nodiscard]] auto finish() {
    const auto length = static_cast<double>(kept_.size() - oldest_);
    const size_t few = std::max(kLeastFew, static_cast<size_t>(2 * std::sqrt(length)));
    if (middle_is_stale()) restart_middle(few);
    if (kept_.size() - middle_end_ > few) {
      middle_.add(Span<const Row>(kept_).subspan(middle_end_));
      middle_.flush();
      middle_end_ = kept_.size();
    }

    const Row* kept = kept_.data();
    Vector<Row> ends(middle_begin_ - oldest_ + kept_.size() - middle_end_);
    std::copy(kept + middle_end_, kept + kept_.size(),
              std::copy(kept + oldest_, kept + middle_begin_, ends.data()));
    return middle_.finish(std::move(ends));
  }

 private:
  static constexpr size_t kLeastFew = 16;

  // However high the budget, one vector must stay within what a host can allocate at once.
  static constexpr size_t kMostBytes = size_t{256} << 20;

  [[nodiscard]] bool middle_is_stale() const { return oldest_ > middle_begin_; }

  void restart_middle(size_t few) {
    kept_.erase(kept_.begin(), kept_.begin() + static_cast<ptrdiff_t>(oldest_));
    oldest_ = 0;
    middle_begin_ = middle_end_ = std::min(few, kept_.size());
    middle_ = empty_like(middle_);
    if (overflow_) middle_.add(*overflow_);
  }

  size_t most_kept_;
  Vector<Row> kept_;  // 0 .. oldest_ .. middle_begin_ .. middle_end_ .. size, after finish()
  size_t oldest_ = 0;
  size_t middle_begin_ = 0;
  size_t middle_end_ = 0;
  Builder middle_;  // holds the overflow too
  std::optional<Builder> overflow_;
};

inline Accumulator empty_like(const Accumulator& other) { return Accumulator(other.params()); }

using SlidingSketch = SlidingRows<Accumulator, Hash>;

}  // namespace hll_minhash
