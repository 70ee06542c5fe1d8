// The union of many ascending runs of keys, or of positions, for a result of up to megabytes.
//
// Runs wait in a buffer, which is sorted and merged in once it is a quarter of the union's size. So
// n numbers take O(n log n) time. Both lie in small pages: a merge recycles each page as it passes,
// and never needs a second copy of the union.
#pragma once

#include <functional>

#include "core/sketch/sample.h"

namespace hll_minhash {

class PagedUnion {
 public:
  // Keeps the `most` lowest numbers that do not exceed the threshold.
  explicit PagedUnion(uint64_t threshold, size_t most = SIZE_MAX)
      : threshold_(threshold), most_(most) {}

  void add(Span<const uint64_t> ascending);
  void lower_threshold(uint64_t threshold);

  // Does the work that has been put off. It changes no result.
  void flush();

  // No number above this one can matter.
  [[nodiscard]] uint64_t threshold() const { return threshold_; }

  // The size of the union at the last flush.
  [[nodiscard]] size_t flushed_size() const { return merged_.size(); }

  // The union is no larger than this.
  [[nodiscard]] size_t most_size() const { return merged_.size() + buffer_.size(); }

  [[nodiscard]] Vector<uint64_t> numbers() const;

  // Visits the numbers in ascending pieces, which may go on past the `most` lowest.
  void for_each_piece(const std::function<void(Span<const uint64_t>)>& visit) const;

 private:
  // A list of numbers. Every page but the last is full, and none is empty.
  struct Pages {
    Vector<Vector<uint64_t>> pages;

    [[nodiscard]] size_t size() const;
    void append(Span<const uint64_t> numbers);
    void cut_to(size_t size);
  };

  [[nodiscard]] Vector<uint64_t> sorted_buffer() const;
  void merge_in(Span<const uint64_t> ascending);

  uint64_t threshold_;
  size_t most_;
  Pages merged_;  // ascending, distinct, and within both limits
  Pages buffer_;
};

}  // namespace hll_minhash
