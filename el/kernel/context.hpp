// A context holds what has been derived about one concept, its root.
#pragma once

#include <atomic>
#include <thread>

#include "el/kernel/log.hpp"
#include "el/kernel/normal_form.hpp"

namespace surnia::el {

// An edge is any conclusion about a context. Roles below zero say that it is something other than a link by a role.
constexpr Role kSame = -1;       // a link to a context whose root is the same single individual, or empty
constexpr Role kStated = -2;     // a subsumer
constexpr Role kComposed = -3;   // a subsumer that was composed of its parts, and need not be decomposed
constexpr Role kCopied = -4;     // a subsumer that came over a kSame link
constexpr Role kInhabited = -5;  // the news that the root has an instance
constexpr Role kMember = -6;     // one more subsumer is in the disjoint group that has this marker
constexpr Role kBroken = -7;     // the context has lost conclusions, some of which may have other derivations
constexpr Role kAnyRole = -8;    // in an offer: it holds whatever the link's role

// Set in the role of a link that need not be tried as the first of a chain.
constexpr Role kSpent = 1 << 30;

inline Role without_flag(Role role) { return role < 0 ? role : role & ~kSpent; }

struct Subsumer {
  Concept id : 28;
  uint32_t deleted : 1;  // during overdeletion
  int32_t how : 3;       // kStated, kComposed or kCopied, by the inference that first gave it
};

// All that a trail restores.
struct Conclusions {
  // What a predecessor gets from a link to here. {s, E} offers the subsumer E if the link's role is a subrole of s;
  // {s, ~Z} is a link to Z by s, for chains.
  Log<Edge> offers;
  Log<Edge> predecessors;   // {the link's role, its source}
  Log<Subsumer> subsumers;  // in the order of derivation; empty until the context is started
  Log<Edge> links;
  bool inhabited = false, unsatisfiable = false;
  uint8_t saved = 0;  // a bit for each trail that has its earlier state
};

// One worker at a time owns a context, from taking it off the agenda until `scheduled` is cleared. Only the owner
// changes `subsumers`, `links`, `offers` and `inhabited`. The lock guards all that other workers read or write.
struct Context : Conclusions {
  Context() = default;
  Context(Context&& idle) noexcept : Conclusions(idle), scheduled(idle.scheduled), inbox(std::move(idle.inbox)) {}

  void lock() {
    for (int spins = 0; busy.exchange(true, std::memory_order_acquire); ++spins)
      if (spins > 64) std::this_thread::yield();
  }
  void unlock() { busy.store(false, std::memory_order_release); }

  const Subsumer* find(Concept c) const {
    for (const Subsumer& subsumer : subsumers.all())
      if (subsumer.id == c) return &subsumer;
    return nullptr;
  }

  std::atomic<bool> busy = false;
  bool scheduled = false;
  std::unique_ptr<std::vector<Edge>> inbox;
};

using Contexts = HugeVector<Context>;  // by root

}  // namespace surnia::el
