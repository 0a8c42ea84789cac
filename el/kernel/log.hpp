// Many short lists that grow, and the memory that they live in.
#pragma once

#include <bit>
#include <span>

#include "model/kernel/memory.hpp"

namespace surnia::el {

// Without `recycling`, a block that is outgrown stays readable, for other threads or for a trail. With it, sizes are
// rounded up to one of eight for each doubling, and such a block serves the next request for its size.
class LogMemory {
 public:
  explicit LogMemory(bool recycling = false) : recycling_(recycling), arena_(recycling ? Arena(1 << 20) : Arena()) {}

  // A larger block for one that has `size` items in use.
  template <class T>
  std::span<T> grow(std::span<T> block, size_t size, size_t needed) {
    const size_t count =
        recycling_ ? words_of(class_of((needed * sizeof(T) - 1) / 8) + 1) * 8 / sizeof(T) : needed + size / 2;
    T* moved = nullptr;
    if (recycling_) {
      if (auto& spare = spare_of(count * sizeof(T)); !spare.empty()) {
        moved = static_cast<T*>(spare.back());
        spare.pop_back();
      }
      if (block.size_bytes() >= 8) spare_of(block.size_bytes()).push_back(block.data());
    }
    if (!moved) moved = arena_.allocate<T>(count);
    std::copy_n(block.data(), size, moved);
    return {moved, count};
  }

 private:
  // The largest class whose blocks have no more than so many words of eight bytes.
  static size_t class_of(size_t words) {
    const size_t shift = words < 16 ? 0 : std::bit_width(words) - 4;
    return 8 * shift + (words >> shift);
  }
  static size_t words_of(size_t size_class) {
    return size_class < 16 ? size_class : (8 + size_class % 8) << (size_class / 8 - 1);
  }
  std::vector<void*>& spare_of(size_t bytes) {
    const size_t size_class = class_of(bytes / 8);
    if (size_class >= spare_.size()) spare_.resize(size_class + 1);
    return spare_[size_class];
  }

  bool recycling_;
  Arena arena_;
  std::vector<std::vector<void*>> spare_;
};

template <class T>
class Log {
 public:
  uint32_t size() const { return size_; }
  std::span<T> all() const { return {data_, size_}; }
  void clear() { size_ = 0; }

  void reserve(size_t count, LogMemory& memory) {
    if (count <= capacity_) return;
    const std::span<T> block = memory.grow<T>({data_, capacity_}, size_, count);
    data_ = block.data();
    capacity_ = static_cast<uint32_t>(block.size());
  }

  void append(std::span<const T> items, LogMemory& memory) {
    reserve(size_ + items.size(), memory);
    std::ranges::copy(items, data_ + size_);
    size_ += static_cast<uint32_t>(items.size());
  }
  void push_back(T item, LogMemory& memory) {
    reserve(size_ + 1, memory);
    data_[size_++] = item;
  }

  // The rest keep their order.
  template <class Predicate>
  void erase_if(Predicate predicate) {
    size_ = static_cast<uint32_t>(std::remove_if(data_, data_ + size_, predicate) - data_);
  }

 private:
  T* data_ = nullptr;
  uint32_t size_ = 0, capacity_ = 0;
};

}  // namespace surnia::el
