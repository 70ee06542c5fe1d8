#include "core/algebra/paged_union.h"

#include <utility>

#include "core/sketch/sorting.h"

namespace hll_minhash {
namespace {

// 8 KB is the largest block that a memory context recycles, and counts towards work_mem.
constexpr size_t kPageSize = 1024;

// A shorter buffer would save little memory, and be merged more often.
constexpr size_t kLeastFlushed = 64 * kPageSize;

// keys_up_to() for a part that is likely short: the search stays near the front of a long run.
KeySpan leading_part(KeySpan run, uint64_t last) {
  size_t reach = kPageSize / 4;
  while (reach < run.size() && run[reach] <= last) reach *= 2;
  return keys_up_to(run.first(std::min(reach, run.size())), last);
}

// Gives emit() the union of the pages and a run, piece by piece in ascending order. It calls
// done_with(page) once a page is no longer needed.
template <typename PageList, typename Emit, typename DoneWith>
void merge_pages(PageList& pages, KeySpan run, Emit emit, DoneWith done_with) {
  for (auto& page : pages) {
    const KeySpan within = leading_part(run, page.back());
    if (within.empty()) {
      emit(page);
    } else {
      emit(keys_in_either(page, within));
    }
    run = run.subspan(within.size());
    done_with(page);
  }
  emit(run);
}

}  // namespace

size_t PagedUnion::Pages::size() const {
  return pages.empty() ? 0 : (pages.size() - 1) * kPageSize + pages.back().size();
}

// The first page grows by doubling, so that a small union stays small.
void PagedUnion::Pages::append(Span<const uint64_t> numbers) {
  while (!numbers.empty()) {
    if (pages.empty() || pages.back().size() == kPageSize) pages.emplace_back();
    Vector<uint64_t>& page = pages.back();
    const size_t used = page.size();
    const size_t taken = std::min(numbers.size(), kPageSize - used);
    if (used + taken > page.capacity()) {
      page.reserve(pages.size() > 1 ? kPageSize : std::min(2 * used + taken, kPageSize));
    }
    page.resize(used + taken);
    std::copy_n(numbers.begin(), taken, &page[used]);
    numbers = numbers.subspan(taken);
  }
}

void PagedUnion::Pages::cut_to(size_t size) {
  pages.resize((size + kPageSize - 1) / kPageSize);
  if (size % kPageSize != 0) pages.back().resize(size % kPageSize);
}

void PagedUnion::add(Span<const uint64_t> ascending) {
  if (!ascending.empty() && ascending.back() > threshold_) {
    ascending = keys_up_to(ascending, threshold_);
  }
  const size_t worth_merging = std::max(std::min(kLeastFlushed, most_), merged_.size() / 4);
  if (ascending.size() >= worth_merging) {
    merge_in(ascending);
    return;
  }
  buffer_.append(ascending);
  if (buffer_.size() >= worth_merging) flush();
}

void PagedUnion::lower_threshold(uint64_t threshold) {
  if (threshold >= threshold_) return;
  threshold_ = threshold;
  const auto cut = std::partition_point(merged_.pages.begin(), merged_.pages.end(),
                                        [&](const auto& page) { return page.back() <= threshold; });
  if (cut == merged_.pages.end()) return;
  merged_.cut_to((cut - merged_.pages.begin()) * kPageSize + keys_up_to(*cut, threshold).size());
}

void PagedUnion::flush() {
  if (buffer_.pages.empty()) return;
  const Vector<uint64_t> sorted = sorted_buffer();
  buffer_.cut_to(0);
  merge_in(sorted);
}

Vector<uint64_t> PagedUnion::numbers() const {
  Vector<uint64_t> all(most_size());
  uint64_t* next = all.data();
  for_each_piece([&](KeySpan piece) { next = std::copy(piece.begin(), piece.end(), next); });
  all.resize(std::min<size_t>(next - all.data(), most_));
  return all;
}

void PagedUnion::for_each_piece(const std::function<void(KeySpan)>& visit) const {
  merge_pages(merged_.pages, sorted_buffer(), visit, [](KeySpan /*page*/) {});
}

Vector<uint64_t> PagedUnion::sorted_buffer() const {
  host().poll();
  Vector<uint64_t> sorted = sorting_space(buffer_.size());
  uint64_t* next = sorted.data();
  for (const auto& page : buffer_.pages) next = std::copy(page.begin(), page.end(), next);
  sorted.resize(keys_up_to(sort_distinct(sorted), threshold_).size());
  return sorted;
}

void PagedUnion::merge_in(Span<const uint64_t> ascending) {
  Pages before = std::exchange(merged_, {});
  merge_pages(
      before.pages, ascending,
      [&](KeySpan piece) {
        merged_.append(piece.first(std::min(piece.size(), most_ - merged_.size())));
      },
      [](Vector<uint64_t>& page) { page = Vector<uint64_t>(); });
  if (merged_.size() == most_) threshold_ = merged_.pages.back().back();
}

}  // namespace hll_minhash
