#include "core/algebra/sliding_sketch.h"

#include <cmath>

namespace hll_minhash {
namespace {

constexpr size_t kLeastFew = 16;

// However high the budget, one vector must stay within what a host can allocate at once.
constexpr size_t kMostBytes = size_t{256} << 20;

}  // namespace

SlidingSketch::SlidingSketch(Params params, size_t budget)
    : most_kept_(std::min(budget, kMostBytes) / sizeof(Hash)), middle_(params) {
  kept_.reserve(2 * kLeastFew);
}

void SlidingSketch::push(Hash hash) {
  if (!overflow_ && kept_.size() < most_kept_) {
    kept_.push_back(hash);
    return;
  }
  if (!overflow_) overflow_.emplace(params());
  overflow_->add(hash);
  middle_.add(hash);
}

bool SlidingSketch::pop() {
  if (oldest_ == kept_.size()) return false;
  ++oldest_;
  return true;
}

Sketch SlidingSketch::finish() {
  const auto length = static_cast<double>(kept_.size() - oldest_);
  const size_t few = std::max(kLeastFew, static_cast<size_t>(2 * std::sqrt(length)));
  if (oldest_ > middle_begin_) restart_middle(few);
  if (kept_.size() - middle_end_ > few) {
    middle_.add(Span<const Hash>(kept_).subspan(middle_end_));
    middle_.merge_buffer();
    middle_end_ = kept_.size();
  }

  const Hash* kept = kept_.data();
  Vector<Hash> ends(middle_begin_ - oldest_ + kept_.size() - middle_end_);
  std::copy(kept + middle_end_, kept + kept_.size(),
            std::copy(kept + oldest_, kept + middle_begin_, ends.data()));
  return middle_.finish(std::move(ends));
}

void SlidingSketch::restart_middle(size_t few) {
  kept_.erase(kept_.begin(), kept_.begin() + static_cast<ptrdiff_t>(oldest_));
  oldest_ = 0;
  middle_begin_ = middle_end_ = std::min(few, kept_.size());
  middle_ = Accumulator(params());
  if (overflow_) middle_.add(*overflow_);
}

}  // namespace hll_minhash
