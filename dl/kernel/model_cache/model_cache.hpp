// The nodes of finished finite models, kept so that later tests can use them as successors.
//
// A copy of a whole model can be joined to a new node by one edge, if each end has all that the other passes along it.
// What the new node passes down and the old one lacks is added to the cache for good, provided that it is *idle*:
// that it calls for no successor and no choice, and changes nothing of what any node passes up to its predecessors. So
// the cache stays a model, and a cached successor that was once good stays good. docs/dl.md has the argument.
#pragma once

#include <deque>
#include <mutex>

#include "dl/kernel/atom_set.hpp"

namespace surnia::dl {

using CachedNodeId = int32_t;  // a node of the cache
constexpr CachedNodeId kNotCached = -1;

class ModelCache {
 public:
  struct Neighbour {
    Role role;
    CachedNodeId cached;
  };

  struct CachedNode {
    AtomSet label;
    std::vector<Neighbour> neighbours;
    const Program::Cardinality* meets = nullptr;  // the restriction for which it may be used, if any
    AtomSet returned;                             // what it passes up to a predecessor
    AtomSet premises;                             // those of them that it seems to owe to its first parent
    AtomSet counted;                              // it would count a predecessor that has one of these
    AtomSet refused;                              // atoms that were found not to be idle here
  };

  // With two atoms that last ruled the node out, and so may again without a look at it.
  struct Candidate {
    CachedNodeId cached;
    Atom premise = kThing, refused = kBottom;
  };

  explicit ModelCache(const Program& program)
      : program_(program), by_restriction_(program.restriction_count + program.atom_capacity - program.atom_count) {}

  // Every use must hold this. It is held for microseconds, which is less than it takes to wake a thread.
  std::unique_lock<std::mutex> lock() {
    for (int tries = 0; tries < 20'000; ++tries)
      if (mutex_.try_lock()) return {mutex_, std::adopt_lock};
    return std::unique_lock(mutex_);
  }

  // The latest to be used come last.
  std::vector<Candidate>& meeting(const Program::Cardinality& restriction) {
    return by_restriction_[restriction.id - program_.atom_capacity];
  }
  const CachedNode& operator[](CachedNodeId cached) const { return nodes_[cached]; }
  bool is_full() const { return nodes_.size() >= kMostNodes; }
  CachedNodeId size() const { return static_cast<CachedNodeId>(nodes_.size()); }

  // Whether the node has these atoms, or now has been given them.
  bool admits(CachedNodeId cached, const DenseAtomSet& atoms);

  void add(CachedNode entry);

  // Takes the overlay's atoms off the nodes. What they led to stays, as that is still a model.
  void retract();

  bool keeps_lone_roots = false;  // which are no one's successor

 private:
  static constexpr size_t kMostNodes = 400'000;
  static constexpr size_t kMostCandidates = 128;  // for one restriction

  struct Addition {
    CachedNodeId cached;
    Atom atom;
    int32_t cause;  // an earlier addition, or -1
  };

  void give(CachedNodeId cached, Atom atom, int32_t cause);
  bool spread(int32_t addition);

  const Program& program_;
  std::mutex mutex_;
  std::deque<CachedNode> nodes_;
  std::vector<std::vector<Candidate>> by_restriction_;
  std::vector<Addition> additions_;
  std::vector<CachedNodeId> overlaid_;  // that may have or refuse an atom of the overlay
};

}  // namespace surnia::dl
