// What the core borrows from the program around it: memory, and a chance to be cancelled.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

#include "core/base/zone.h"

namespace hll_minhash {

struct Host {
  void* (*allocate)(size_t bytes);  // aligned to 8 bytes; throws instead of returning null
  void (*release)(void* memory) noexcept;
  void (*poll)();  // called between the steps of a long job; throws to end it

  // Working memory, which the host may recycle. It never goes to release().
  void* (*borrow)(size_t bytes);
  void (*give_back)(void* memory, size_t bytes) noexcept;
};

// The C++ heap and no cancellation, until a program assigns its own.
Host& host() noexcept;

template <typename T>
struct HostAllocator {
  using value_type = T;

  HostAllocator() = default;
  template <typename U>
  explicit HostAllocator(const HostAllocator<U>& /*other*/) noexcept {}

  T* allocate(size_t count) { return static_cast<T*>(host().borrow(count * sizeof(T))); }
  void deallocate(T* memory, size_t count) noexcept { host().give_back(memory, count * sizeof(T)); }

  // Leaves numbers uninitialised: most vectors are sized and then filled by a kernel.
  template <typename U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }

  friend bool operator==(HostAllocator /*a*/, HostAllocator /*b*/) { return true; }
  friend bool operator!=(HostAllocator /*a*/, HostAllocator /*b*/) { return false; }
};

// The core's only container. Vector<int>(n) and resize(n) do not zero; Vector<int>(n, 0) does.
template <typename T>
using Vector = std::vector<T, HostAllocator<T>>;

// With a custom allocator, a vector's own copies go one element at a time. This is one memmove.
template <typename T>
Vector<T> copy_of(const T* begin, const T* end) {
  Vector<T> copy(static_cast<size_t>(end - begin));
  std::copy(begin, end, copy.data());
  return copy;
}

using Bytes = Vector<uint8_t>;

}  // namespace hll_minhash
