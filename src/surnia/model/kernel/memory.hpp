// Memory for large, randomly accessed structures.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace surnia {

// Asks for huge pages, which spare a large block most of its page faults and TLB misses.
inline void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  // Whole pages, so that the block stays one mapping, which realloc can move without copying.
  const uintptr_t start = reinterpret_cast<uintptr_t>(block), page = start & ~uintptr_t{4095};
  if (bytes >= (4 << 20)) madvise(reinterpret_cast<void*>(page), bytes + (start - page), MADV_HUGEPAGE);
#endif
}

inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
  asm volatile("");  // or GCC takes a function that only prefetches for one with no effect, and drops its calls
#endif
}

template <class T>
struct HugeAllocator : std::allocator<T> {
  HugeAllocator() = default;
  template <class U>
  HugeAllocator(const HugeAllocator<U>&) {}

  T* allocate(size_t count) {
    T* block = std::allocator<T>::allocate(count);
    prefer_huge_pages(block, count * sizeof(T));
    return block;
  }
};

template <class T>
using HugeVector = std::vector<T, HugeAllocator<T>>;

// Resizes, with room to spare even the first time: moving a large vector for one more element costs much.
template <class T>
void make_room(HugeVector<T>& vector, size_t size) {
  if (size > vector.capacity()) vector.reserve(size + size / 4 + 64);
  vector.resize(size);
}

// Hands out memory that is all freed at once, when the arena goes.
class Arena {
 public:
  explicit Arena(size_t largest_block = 32 << 20) : largest_block_(largest_block) {}

  template <class T>
  T* allocate(size_t count) {
    const size_t bytes = (count * sizeof(T) + 7) & ~size_t{7};
    if (bytes > left_) {
      left_ = std::max(bytes, block_size_ = std::min(4 * block_size_, largest_block_));
      blocks_.emplace_back(next_ = new char[left_]);
      prefer_huge_pages(next_, left_);
    }
    left_ -= bytes;
    next_ += bytes;
    return reinterpret_cast<T*>(next_ - bytes);
  }

 private:
  std::vector<std::unique_ptr<char[]>> blocks_;
  char* next_ = nullptr;
  size_t largest_block_, left_ = 0, block_size_ = 16 << 10;
};

}  // namespace surnia
