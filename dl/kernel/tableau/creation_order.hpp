// The strategy that builds trees: nodes are expanded in the order of their making, unless they are blocked.
#pragma once

#include "dl/kernel/tableau/blocking.hpp"
#include "dl/kernel/tableau/disjunctions.hpp"

namespace surnia::dl {

class CreationOrderStrategy : public ExpansionStrategy {
 public:
  CreationOrderStrategy(const Tableau& tableau, BlockingSignatureCache& signatures)
      : blocking_(tableau.program(), signatures) {}

  const AnywhereBlocking& blocking() const { return blocking_; }

  void start(Tableau& tableau) override { validated_size_ = tableau.size(); }
  void restore(const Tableau& tableau, int32_t) override {
    validated_size_ = std::min(validated_size_, tableau.size());
  }

  void before_step(Tableau& tableau) override {
    if (tableau.size() > 2 * validated_size_ + 1000) complete(tableau);
  }

  bool visit(Tableau& tableau, NodeId id) override {
    if (tableau.constrain(id)) return true;
    if (blocking_.is_pre_blocked(tableau.graph(), id)) {
      tableau.trace(Event::kBlocked, id, blocking_.blocker_of(tableau.graph(), id));
      return false;
    }
    if (tableau.decide_disjunction(id)) return true;
    tableau.expand(id, /*as_roots=*/false);
    return false;
  }

  // Queues the nodes that were passed over as blocked, and are not.
  bool complete(Tableau& tableau) override {
    Graph& graph = tableau.graph();
    validated_size_ = graph.size();
    tableau.spend(static_cast<size_t>(std::max(0, graph.size() - graph.first_changed)) * 20);
    bool found = false;
    for (const NodeId id : blocking_.validate(graph)) {
      const bool decided = graph[id].settled == graph[id].disjunctions.size();
      if (tableau.is_queued(id) || (decided && !tableau.needs_successors(id))) continue;
      graph.first_changed = std::min(graph.first_changed, id);  // a backjump may drop it from the agenda
      tableau.enqueue(id);
      found = true;
    }
    return found;
  }

  void learn(Tableau& tableau, NodeId first, NodeId subject) { blocking_.learn(tableau.graph(), first, subject); }

 private:
  AnywhereBlocking blocking_;
  NodeId validated_size_ = 0;
};

}  // namespace surnia::dl
