// At-least and at-most restrictions.
#include "dl/kernel/tableau/tableau.hpp"

namespace surnia::dl {

// The nodes that a restriction counts, oldest first, each with the reason why. A root cannot rely on a blockable node
// other than its child, which may end up blocked and so not in the model; `safe_only` leaves those out.
std::vector<Tableau::Resolved> Tableau::neighbours(NodeId id, const Program::Cardinality& restriction, bool safe_only) {
  std::vector<Resolved> found;
  steps_ += graph_[id].edges.size();
  for (const Edge& edge : graph_[id].edges) {
    const Node& other = graph_[edge.target];
    if (!program_->is_sub_role(edge.role, restriction.role) || !other.alive) continue;
    if (safe_only && graph_[id].root && !other.root && other.parent != id) continue;
    if (const Fact* fact = other.label.holding(restriction.filler))
      found.push_back({edge.target, safe_only ? kCertain : deps_.join(edge.dep, fact->dep)});
  }
  std::ranges::stable_sort(found, {}, &Resolved::node);
  found.erase(std::ranges::unique(found, {}, &Resolved::node).begin(), found.end());
  return found;
}

bool Tableau::enforce_at_most(NodeId id) {
  if (!(graph_[id].kinds & Program::kAtMost)) return false;
  for (const Fact& fact : graph_[id].label.facts())
    if (fact.holds && program_->kinds[fact.atom] & Program::kAtMost)
      for (const Program::Cardinality& restriction : program_->at_most[fact.atom]) {
        trace(Event::kAtom, id, fact.atom);
        if (enforce_at_most(id, restriction, fact.dep)) return true;
      }
  return false;
}

//   A(x)    A → ≤n r.B    r(x, yᵢ)    B(yᵢ)    for n + 1 nodes yᵢ
//   ─────────────────────────────────────────────────────────────
//                     yᵢ = yⱼ for some i ≠ j
//
// For n = 1 that is no choice. Otherwise one pair at a time is tried as equal, until n + 1 are pairwise unequal.
bool Tableau::enforce_at_most(NodeId id, const Program::Cardinality& restriction, Dep dep) {
  const size_t scratch = deps_.size(), most = static_cast<size_t>(restriction.count);
  const std::vector<Resolved> counted = neighbours(id, restriction, false);
  if (introduce_nominal(id, restriction, counted, dep)) return true;
  if (counted.size() <= most) {
    deps_.truncate(scratch);
    return false;
  }
  if (most == 1) {
    for (const Resolved& other : std::span(counted).subspan(1))
      equate(counted[0].node, other.node, deps_.join(dep, counted[0].dep, other.dep));
    return true;
  }
  // The successors of one at-least restriction are in one group, which shows a clash without any search.
  if (const auto [group, size] = largest_group(counted); size > most) {
    for (const Resolved& each : counted)
      for (const Membership& membership : graph_[each.node].groups)
        if (membership.group == group) dep = deps_.join(dep, each.dep, membership.dep);
    clash(dep);
    return true;
  }
  for (size_t j = 0; j <= most; ++j) {
    dep = deps_.join(dep, counted[j].dep);
    spend(j);
    for (size_t i = 0; i < j; ++i) {
      const std::optional<Dep> unequal = inequality(counted[i].node, counted[j].node);
      if (unequal) {
        dep = deps_.join(dep, *unequal);
        continue;
      }
      deps_.truncate(scratch);
      choose({Attempt::kEqual, counted[i].node, counted[j].node});
      return true;
    }
  }
  clash(dep);
  return true;
}

// Nominal introduction. A blockable node may stand for many elements of the model, so one that a root counts, and that
// is not its child, must become a root. It is first made equal or unequal to each root that is counted already. At
// most n are thus ever promoted for one restriction, which is why this ends.
bool Tableau::introduce_nominal(NodeId id, const Program::Cardinality& restriction, std::span<const Resolved> counted,
                                Dep dep) {
  if (!graph_[id].root) return false;
  const auto blockable = std::ranges::find_if(
      counted, [&](const Resolved& each) { return !graph_[each.node].root && graph_[each.node].parent != id; });
  if (blockable == counted.end()) return false;
  int32_t roots = 0;
  for (const Resolved& other : counted) {
    if (!graph_[other.node].root) continue;
    if (const std::optional<Dep> unequal = inequality(blockable->node, other.node)) {
      if (++roots > restriction.count) return false;  // too many as it is, which the rule above deals with
    } else if (restriction.count == 1) {
      equate(blockable->node, other.node, deps_.join(dep, blockable->dep, other.dep));
      return true;
    } else {
      choose({Attempt::kEqual, blockable->node, other.node});
      return true;
    }
  }
  graph_.make_root(blockable->node);
  // Its own restrictions, and its neighbours', now see it differently.
  enqueue(blockable->node);
  for (const Edge& edge : graph_[blockable->node].edges) enqueue(edge.target);
  return true;
}

// The group that has the most of these nodes, and how many.
std::pair<int32_t, size_t> Tableau::largest_group(std::span<const Resolved> nodes) const {
  std::unordered_map<int32_t, size_t> sizes;
  std::pair<int32_t, size_t> largest{-1, 0};
  for (const Resolved& each : nodes)
    for (const Membership& membership : graph_[each.node].groups)
      if (const size_t size = ++sizes[membership.group]; size > largest.second) largest = {membership.group, size};
  return largest;
}

bool Tableau::is_met(NodeId id, const Program::Cardinality& restriction) {
  if (restriction.count > 1)
    return largest_group(neighbours(id, restriction, true)).second >= static_cast<size_t>(restriction.count);
  const Node& node = graph_[id];
  steps_ += node.edges.size();
  return std::ranges::any_of(node.edges, [&](const Edge& edge) {
    if (!program_->is_sub_role(edge.role, restriction.role)) return false;
    const Node& other = graph_[edge.target];
    return other.alive && (!node.root || other.root || other.parent == id) && other.label.holding(restriction.filler);
  });
}

bool Tableau::needs_successors(NodeId id) {
  for (const Fact& fact : graph_[id].label.facts())
    if (fact.holds && program_->kinds[fact.atom] & Program::kAtLeast)
      for (const Program::Cardinality& restriction : program_->at_least[fact.atom])
        if (!is_met(id, restriction)) return true;
  return false;
}

//                 A(x)    A → ≥n r.B
//   ───────────────────────────────────────────────   if x is not blocked, and has no such neighbours yet
//   r(x, yᵢ)    B(yᵢ)    yᵢ ≠ yⱼ    for n new nodes
void Tableau::expand(NodeId id, bool as_roots) {
  graph_[id].agenda_position = SIZE_MAX;  // so that what follows can queue it anew
  for (size_t i = 0; i < graph_[id].label.facts().size(); ++i) {
    const Fact fact = graph_[id].label.facts()[i];
    if (!fact.holds || !(program_->kinds[fact.atom] & Program::kAtLeast)) continue;
    for (const Program::Cardinality& restriction : program_->at_least[fact.atom]) {
      if (is_met(id, restriction)) continue;
      trace(Event::kAtom, id, fact.atom);
      add_successors(id, restriction, fact.dep, as_roots);
    }
  }
}

// A finite model needs `as_roots`: in it every node stands for one element, as a root does.
void Tableau::add_successors(NodeId id, const Program::Cardinality& restriction, Dep dep, bool as_roots) {
  const bool data = program_->is_data_role[restriction.role];
  const Basis basis = basis_of_successor(id, restriction, dep);
  const int32_t group = restriction.count > 1 ? graph_.add_group() : -1;
  for (int32_t made = 0; made < restriction.count; ++made) {
    const NodeId child = add_node(id, (data || as_roots) && graph_[id].root, data, dep);
    connect(id, restriction.role, child, dep);
    add_fact(child, restriction.filler, dep);
    if (!data) adopt(child, basis);
    if (group >= 0) graph_.add_member(child, {group, dep});
    spend(20);
  }
}

}  // namespace surnia::dl
