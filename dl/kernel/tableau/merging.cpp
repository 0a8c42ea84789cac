// Equality and inequality of nodes.
#include "dl/kernel/tableau/tableau.hpp"

namespace surnia::dl {

// The node that stands for this one now, and why; kNoNode if it was pruned.
Tableau::Resolved Tableau::resolve(NodeId id) {
  Dep dep = kCertain;
  for (; id != kNoNode && !graph_[id].alive; id = graph_[id].merged_into) dep = deps_.join(dep, graph_[id].merge_dep);
  return {id, dep};
}

std::optional<Dep> Tableau::inequality(NodeId first, NodeId second) {
  steps_ += graph_[first].groups.size() * graph_[second].groups.size();
  for (const Membership& one : graph_[first].groups)
    for (const Membership& other : graph_[second].groups)
      if (one.group == other.group) return deps_.join(one.dep, other.dep);
  return {};
}

void Tableau::join_group(NodeId id, int32_t group, Dep dep) {
  for (const Membership& known : graph_[id].groups)
    if (known.group == group) return clash(deps_.join(dep, known.dep));
  graph_.add_member(id, {group, dep});
  if (graph_[id].data) enqueue(id);
}

void Tableau::separate(NodeId first, NodeId second, Dep dep) {
  trace(Event::kUnequal, first, second);
  const int32_t group = graph_.add_group();
  join_group(first, group, dep);
  join_group(second, group, dep);
}

// A root survives a blockable node, and otherwise the older one does; so no node is merged into its descendant. The
// other's subtree is pruned, since the survivor will grow its own.
void Tableau::merge(Equality equality) {
  const Resolved first = resolve(equality.first), second = resolve(equality.second);
  if (first.node == kNoNode || second.node == kNoNode || first.node == second.node) return;
  const Dep dep = deps_.join(equality.dep, first.dep, second.dep);
  const auto rank = [&](NodeId id) { return std::pair(!graph_[id].root, id); };
  const auto [into, from] =
      std::minmax({first.node, second.node}, [&](NodeId a, NodeId b) { return rank(a) < rank(b); });
  trace(Event::kMerge, from, into);
  graph_.remove(from, into, dep);
  prune_below(from);
  const Node& gone = graph_[from];
  for (const Fact& fact : gone.label.facts()) {
    const Fact* known = graph_[into].label.find(fact.atom);
    if (!known || known->holds != fact.holds) add_fact(into, fact.atom, deps_.join(fact.dep, dep), fact.holds);
  }
  for (const Membership& membership : gone.groups) join_group(into, membership.group, deps_.join(membership.dep, dep));
  for (const Edge& edge : gone.edges) {
    const NodeId target = edge.target == from ? into : edge.target;
    if (!graph_[target].alive) continue;
    add_edge(into, edge.role, target, deps_.join(edge.dep, dep));
    enqueue(target);
  }
  enqueue(into);
  steps_ += gone.label.facts().size() + gone.edges.size();
}

void Tableau::prune_below(NodeId id) {
  for (std::vector<NodeId> stack{id}; !stack.empty();) {
    const NodeId parent = stack.back();
    stack.pop_back();
    for (const Edge& edge : graph_[parent].edges) {
      const Node& child = graph_[edge.target];
      if (child.parent != parent || child.root || !child.alive) continue;
      graph_.remove(edge.target, kNoNode, kCertain);
      stack.push_back(edge.target);
    }
  }
}

}  // namespace surnia::dl
