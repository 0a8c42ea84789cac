// Data nodes: each must be some value in all of its ranges, and unequal ones different values.
#include <set>

#include "dl/kernel/tableau/colouring.hpp"
#include "dl/kernel/tableau/tableau.hpp"

namespace surnia::dl {

Values Tableau::values_of(NodeId id) {
  Values values{Cells(static_cast<int32_t>(program_->cell_sizes.size())), kCertain};
  for (const Fact& fact : graph_[id].label.facts())
    if (fact.holds && program_->kinds[fact.atom] & Program::kRange &&
        values.cells.restrict_to(program_->cells[fact.atom]))
      values.dep = deps_.join(values.dep, fact.dep);
  return values;
}

// True at a clash. A node with more values than nodes that it must differ from can always be given one last, so only
// the others, as far as inequalities connect them, make a colouring problem.
bool Tableau::check_values(NodeId id) {
  trace(Event::kValues, id);
  if (const Values values = values_of(id); values.cells.empty()) {
    clash(values.dep);
    return true;
  }
  std::unordered_map<NodeId, int32_t> variable_of;  // -1 if it has values to spare
  std::set<int32_t> groups;
  Colouring::Lists cells;
  Dep dep = kCertain;
  for (std::vector<NodeId> stack{id}; !stack.empty();) {
    const NodeId top = stack.back();
    stack.pop_back();
    if (!graph_[top].alive || !variable_of.try_emplace(top, -1).second) continue;
    int64_t degree = 0;
    for (const Membership& membership : graph_[top].groups) degree += std::ssize(graph_.members(membership.group)) - 1;
    const Values values = values_of(top);
    auto few = values.cells.if_at_most(degree, program_->cell_sizes);
    if (!few) continue;
    if (top != id && is_queued(top)) return false;  // its own turn will do this
    variable_of[top] = static_cast<int32_t>(cells.size());
    cells.push_back(std::move(*few));
    dep = deps_.join(dep, values.dep);
    for (const Membership& membership : graph_[top].groups) {
      dep = deps_.join(dep, membership.dep);
      const auto members = graph_.members(membership.group);
      if (groups.insert(membership.group).second) stack.insert(stack.end(), members.begin(), members.end());
      steps_ += members.size();
    }
  }
  Colouring::Lists cliques;
  for (const int32_t group : groups) {
    cliques.emplace_back();
    for (const NodeId member : graph_.members(group))
      if (graph_[member].alive && variable_of[member] >= 0) cliques.back().push_back(variable_of[member]);
  }
  if (Colouring(std::move(cells), std::move(cliques), program_->cell_sizes, [&](size_t steps) {
        spend(steps);
      }).exists())
    return false;
  clash(dep);
  return true;
}

// Two data nodes may be one value without anything merging them. Where that matters, as with disjoint properties, each
// pair of a node's values is made unequal, or failing that equal. True if it made a choice.
bool Tableau::compare_values(NodeId id) {
  if (!program_->compares_values) return false;
  std::vector<NodeId> compared;
  for (const Edge& edge : graph_[id].edges)
    if (program_->is_compared[edge.role] && graph_[edge.target].alive) compared.push_back(edge.target);
  for (size_t j = 0; j < compared.size(); ++j)
    for (size_t i = 0; i < j; ++i)
      if (compared[i] != compared[j] && !inequality(compared[i], compared[j]) &&
          values_of(compared[i]).cells.meets(values_of(compared[j]).cells.ends())) {
        trace(Event::kValues, compared[i]);
        choose({Attempt::kUnequal, compared[i], compared[j]});
        return true;
      }
  return false;
}

}  // namespace surnia::dl
