// A context holds what has been derived about one concept, its root.
#pragma once

#include <atomic>
#include <cstring>
#include <thread>

#include "el/kernel/rule_index.hpp"

namespace surnia::el {

// Roles below zero say that an edge is something other than a link by a role.
constexpr Role kSame = -1;       // a link to a context whose root is the same single individual, or empty
constexpr Role kStated = -2;     // a subsumer
constexpr Role kComposed = -3;   // a subsumer that was composed of its parts, and need not be decomposed
constexpr Role kCopied = -4;     // a subsumer that came over a kSame link
constexpr Role kInhabited = -5;  // the news that the root has an instance
constexpr Role kAnyRole = -6;    // in an offer: it holds whatever the link's role

// Set in the role of a link that need not be tried as the first of a chain.
constexpr Role kSpent = 1 << 30;

inline Role without_flag(Role role) { return role < 0 ? role : role & ~kSpent; }

// A list that only grows, in an arena. A span of it therefore stays valid after the lock is released.
template <class T>
class Log {
 public:
  uint32_t size() const { return size_; }
  std::span<const T> all() const { return {data_, size_}; }
  void truncate(uint32_t size) { size_ = size; }

  void append(std::span<const T> items, Arena& arena) {
    if (items.empty()) return;
    if (size_ + items.size() > capacity_) {
      capacity_ = static_cast<uint32_t>(size_ + items.size() + size_ / 2);
      T* moved = arena.allocate<T>(capacity_);
      std::copy_n(data_, size_, moved);
      data_ = moved;
    }
    std::ranges::copy(items, data_ + size_);
    size_ += static_cast<uint32_t>(items.size());
  }

 private:
  T* data_ = nullptr;
  uint32_t size_ = 0, capacity_ = 0;
};

// One worker at a time owns a context, from taking it off the agenda until `scheduled` is cleared. Only the owner
// changes `subsumers`, `links`, `offers` and `inhabited`. The lock guards all that other workers read or write.
struct Context {
  void lock() {
    for (int spins = 0; busy.exchange(true, std::memory_order_acquire); ++spins)
      if (spins > 64) std::this_thread::yield();
  }
  void unlock() { busy.store(false, std::memory_order_release); }

  std::atomic<bool> busy = false;
  bool scheduled = false, inhabited = false;
  bool unsatisfiable = false;
  bool saved = false;  // its state before the current assumption is on the trail

  // What a predecessor gets from a link to here. {s, E} offers the subsumer E if the link's role is a subrole of s;
  // {s, ~Z} is a link to Z by s, for chains.
  Log<Edge> offers;
  Log<Edge> predecessors;  // {the link's role, its source}
  Log<Concept> subsumers;  // empty until the context is started
  Log<Edge> links;
  std::unique_ptr<std::vector<Edge>> inbox;
};

}  // namespace surnia::el
