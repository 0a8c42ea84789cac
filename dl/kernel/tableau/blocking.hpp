// Anywhere blocking: a node need not be expanded if an earlier one can stand in for it.
//
// In the model, a copy of the blocker and its subtree takes the blocked node's place under its parent. That is right if
// the two have the same *signature*: the same label, and for each number restriction in it the same answer to whether
// the parent counts. This is what pairwise blocking guarantees, but asks no more of the parent than is needed.
#pragma once

#include <mutex>
#include <shared_mutex>
#include <unordered_map>
#include <unordered_set>

#include "dl/kernel/tableau/graph.hpp"

namespace surnia::dl {

// The signatures of nodes that have a model with no individual in it. They block nodes in later tests, on any thread.
class BlockingSignatureCache {
 public:
  bool contains(Fingerprint signature) const {
    const std::shared_lock lock(mutex_);
    return signatures_.contains(signature);
  }

  void insert(std::span<const Fingerprint> signatures, bool overlaid) {
    const std::unique_lock lock(mutex_);
    if (signatures_.size() >= kMostSignatures) return;
    for (const Fingerprint signature : signatures)
      if (signatures_.insert(signature).second && overlaid) overlaid_.push_back(signature);
  }

  void retract() {
    for (const Fingerprint signature : std::exchange(overlaid_, {})) signatures_.erase(signature);
  }

 private:
  static constexpr size_t kMostSignatures = 4'000'000;

  mutable std::shared_mutex mutex_;
  std::unordered_set<Fingerprint, Fingerprint::Hash> signatures_;
  std::vector<Fingerprint> overlaid_;
};

class AnywhereBlocking {
 public:
  AnywhereBlocking(const Program& program, BlockingSignatureCache& cache) : program_(&program), cache_(&cache) {}

  // Pre-blocking: a quick test by what was last found of the other nodes. `validate` puts it right if those have
  // changed.
  bool is_pre_blocked(Graph& graph, NodeId id);

  // Works out afresh the status of every node from the first that changed, and returns the unblocked ones among them.
  std::vector<NodeId> validate(Graph& graph);

  // Notes the signatures of a finished model's nodes from `first` on, as far as they are independent of individuals.
  // `subject` is the root of the test, which is no individual; or kNoNode.
  void learn(const Graph& graph, NodeId first, NodeId subject);

  // Of a finished graph: whether the node is an element of the model, or one that a blocker stands in for.
  bool is_in_model(const Graph& graph, NodeId id) const {
    return graph[id].alive && !graph[id].data && blocker_of(graph, id) != kByAncestor;
  }

  // As last found: a node, kNoNode if it is not blocked, and less than that if no one node stands in for it.
  NodeId blocker_of(const Graph& graph, NodeId id) const {
    return graph[id].root || graph[id].data || id >= std::ssize(statuses_) ? kNoNode : statuses_[id].blocker;
  }

 private:
  static constexpr NodeId kByCache = -2, kByAncestor = -3;

  struct Status {
    Fingerprint signature, label;
    NodeId blocker = kNoNode;
  };

  Fingerprint signature(const Graph& graph, NodeId id, uint8_t kinds = Program::kAtLeast | Program::kAtMost) const;
  bool is_known_satisfiable(const Graph& graph, NodeId id) const;
  void update_status(const Graph& graph, NodeId id);
  bool is_blocked(const Graph& graph, NodeId id) const { return !graph[id].root && statuses_[id].blocker != kNoNode; }

  const Program* program_;
  BlockingSignatureCache* cache_;
  std::vector<Status> statuses_;
  std::unordered_map<Fingerprint, NodeId, Fingerprint::Hash> blockers_;  // entries may be stale
};

}  // namespace surnia::dl
