#include "dl/kernel/tableau/blocking.hpp"

namespace surnia::dl {

Fingerprint AnywhereBlocking::signature(const Graph& graph, NodeId id, uint8_t kinds) const {
  const Node& node = graph[id];
  Fingerprint sum = node.label.fingerprint();
  if (node.parent == kNoNode || !(node.kinds & kinds)) return sum;
  thread_local std::vector<Role> upward;
  upward.clear();
  for (const Edge& edge : node.edges)
    if (edge.target == node.parent) upward.push_back(edge.role);
  const auto add_if_parent_counts = [&](const Program::Cardinality& restriction) {
    if (std::ranges::any_of(upward, [&](Role role) { return program_->is_sub_role(role, restriction.role); }) &&
        graph[node.parent].label.holding(restriction.filler))
      sum += Fingerprint::of(restriction.id);
  };
  for (const Fact& fact : node.label.facts()) {
    if (!fact.holds || !(program_->kinds[fact.atom] & kinds)) continue;
    if (kinds & Program::kAtLeast) std::ranges::for_each(program_->at_least[fact.atom], add_if_parent_counts);
    std::ranges::for_each(program_->at_most[fact.atom], add_if_parent_counts);
  }
  return sum;
}

// A model in which the node has all its successors below it serves too, whatever its parent could do for it.
bool AnywhereBlocking::is_known_satisfiable(const Graph& graph, NodeId id) const {
  const Status& status = statuses_[id];
  return cache_->contains(status.signature) ||
         (status.signature != status.label && cache_->contains(signature(graph, id, Program::kAtMost)));
}

void AnywhereBlocking::update_status(const Graph& graph, NodeId id) {
  const Node& node = graph[id];
  Status& status = statuses_[id];
  status = {signature(graph, id), node.label.fingerprint(), kNoNode};
  const auto [entry, added] = blockers_.try_emplace(status.signature, id);
  const NodeId other = entry->second;
  const bool usable = other < id && graph[other].alive && !graph[other].root && !graph[other].data &&
                      statuses_[other].blocker == kNoNode && statuses_[other].signature == status.signature &&
                      statuses_[other].label == graph[other].label.fingerprint();
  // A blocker may have edges to the very individual that is this node's parent, which a copy of it would confuse.
  if (usable && !(program_->has_nominals && graph[node.parent].root)) {
    status.blocker = other;
  } else if (is_known_satisfiable(graph, id)) {
    status.blocker = kByCache;
  } else if (!usable) {
    entry->second = id;
  }
}

bool AnywhereBlocking::is_pre_blocked(Graph& graph, NodeId id) {
  if (graph[id].root) return false;
  statuses_.resize(graph.size());
  graph.first_changed = std::min(graph.first_changed, id);
  // A blocked node higher up is left to `validate`: walking to the root would make a long path quadratic.
  NodeId above = graph[id].parent;
  for (int steps = 0; steps < 16 && !graph[above].root; ++steps, above = graph[above].parent) {
    if (!is_blocked(graph, above)) continue;
    statuses_[id].blocker = kByAncestor;
    return true;
  }
  update_status(graph, id);
  return is_blocked(graph, id);
}

std::vector<NodeId> AnywhereBlocking::validate(Graph& graph) {
  statuses_.resize(graph.size());
  if (blockers_.size() > 4 * statuses_.size() + 4096) {
    blockers_.clear();
    graph.first_changed = 0;
  }
  std::vector<NodeId> unblocked;
  for (NodeId id = graph.first_changed; id < graph.size(); ++id) {
    const Node& node = graph[id];
    if (!node.alive || node.root || node.data) continue;
    if (is_blocked(graph, node.parent)) {
      statuses_[id].blocker = kByAncestor;
      continue;
    }
    update_status(graph, id);
    if (!is_blocked(graph, id)) unblocked.push_back(id);
  }
  graph.first_changed = graph.size();
  return unblocked;
}

void AnywhereBlocking::learn(const Graph& graph, NodeId first, NodeId subject) {
  std::vector<uint8_t> bound(graph.size() - first);  // to an individual, or to a node before `first`
  const auto is_bound = [&](NodeId id) { return id < first || bound[id - first]; };
  for (bool changed = program_->has_nominals; std::exchange(changed, false);)
    for (NodeId id = graph.size(); id-- > first;) {
      if (!is_in_model(graph, id) || is_bound(id)) continue;
      const auto binds = [&](const Edge& edge) {
        const Node& other = graph[edge.target];
        if (!other.alive || other.data || edge.target == id || edge.target == graph[id].parent) return false;
        return other.root || other.parent != id || is_bound(edge.target);
      };
      const NodeId blocker = graph[id].root ? kNoNode : statuses_[id].blocker;
      if ((graph[id].root && id != subject) || (graph[id].kinds & Program::kLink) ||
          (blocker >= 0 && is_bound(blocker)) || std::ranges::any_of(graph[id].edges, binds))
        bound[id - first] = changed = true;
    }
  std::vector<Fingerprint> signatures;
  for (NodeId id = first; id < graph.size(); ++id) {
    if (!is_in_model(graph, id) || is_bound(id) || is_blocked(graph, id)) continue;
    if (!graph[id].root) {
      signatures.push_back(statuses_[id].signature);
      // Without nominals the whole model can be copied, and the node's old parent become one more of its successors.
      if (!program_->has_nominals) signatures.push_back(statuses_[id].label);
    } else if (id == subject) {
      signatures.push_back(signature(graph, id));
    }
  }
  cache_->insert(signatures, program_->has_overlay());
}

}  // namespace surnia::dl
