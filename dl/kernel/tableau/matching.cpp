// Keys and DL-safe rules: joins over the named individuals, tried whenever the graph is otherwise finished.
#include "dl/kernel/tableau/tableau.hpp"

namespace surnia::dl {

// A rule is a list of steps, which dl/rules.py plans and documents. The last one is its head.
struct Step {
  enum Kind : int32_t { kEach, kIndividual, kAtom, kEdge, kReach, kSame, kDifferent, kSameValue } kind;
  int32_t predicate, x, y;
};

class Tableau::Matcher {
 public:
  explicit Matcher(Tableau& tableau) : tableau_(tableau), graph_(tableau.graph_), program_(*tableau.program_) {}

  // Draws the head of every match. Matches that hinge on whether two nodes are equal leave that pair in `undecided`.
  void run(std::span<const Step> steps) {
    std::vector<NodeId> binding(2 * steps.size(), kNoNode);
    std::vector<std::vector<Match>> stack{{Match{-1, kNoNode, kCertain, {kNoNode, kNoNode}}}};
    std::vector<Match> path;
    while (!stack.empty()) {
      if (path.size() == stack.size()) {
        if (path.back().variable >= 0) binding[path.back().variable] = kNoNode;
        path.pop_back();
      }
      if (stack.back().empty()) {
        stack.pop_back();
        continue;
      }
      path.push_back(stack.back().back());
      stack.back().pop_back();
      if (path.back().variable >= 0) binding[path.back().variable] = path.back().node;
      tableau_.spend(5);
      if (path.size() < steps.size()) {
        stack.push_back(extensions(steps[path.size() - 1], binding));
      } else {
        conclude(steps.back(), binding, path);
      }
    }
  }

  struct Conclusion {
    Step head;  // with nodes for its variables
    Dep dep;
  };
  std::vector<Conclusion> conclusions;
  std::vector<std::pair<NodeId, NodeId>> undecided;

 private:
  // One way to take a step.
  struct Match {
    int32_t variable;  // that it binds, or -1
    NodeId node;
    Dep dep;
    std::pair<NodeId, NodeId> open{kNoNode, kNoNode};
  };

  bool is_named(NodeId id) const { return id < program_.named_count; }

  std::vector<Match> extensions(const Step& step, const std::vector<NodeId>& binding) {
    std::vector<Match> found;
    const NodeId x = binding[step.x], y = binding[step.y];
    const auto offer = [&](NodeId node, Dep dep) {
      if (y == kNoNode || y == node) found.push_back({y == kNoNode ? step.y : -1, node, dep});
    };
    switch (step.kind) {
      case Step::kEach:
        for (NodeId id = 0; id < program_.named_count; ++id)
          if (graph_[id].alive) offer(id, kCertain);
        break;
      case Step::kIndividual: {
        const Resolved individual = tableau_.resolve(step.predicate);
        offer(individual.node, individual.dep);
        break;
      }
      case Step::kAtom:
        if (const Fact* fact = graph_[x].label.holding(step.predicate)) offer(x, fact->dep);
        break;
      case Step::kEdge:
        if (y != kNoNode) {
          if (const Edge* edge = tableau_.edge_between(x, step.predicate, y)) offer(y, edge->dep);
          break;
        }
        for (const Edge& edge : graph_[x].edges)
          if (program_.is_sub_role(edge.role, step.predicate) && graph_[edge.target].alive &&
              (graph_[edge.target].data || is_named(edge.target)))
            offer(edge.target, edge.dep);
        break;
      case Step::kReach:
        for (NodeId id = y == kNoNode ? 0 : y; id < (y == kNoNode ? program_.named_count : y + 1); ++id)
          if (const Fact* fact = graph_[x].label.holding(program_.reach_atoms[step.predicate][id]);
              fact && graph_[id].alive)
            offer(id, fact->dep);
        break;
      case Step::kSame:
        offer(x, kCertain);
        break;
      case Step::kDifferent:
        if (x == y) break;
        if (const std::optional<Dep> unequal = tableau_.inequality(x, y)) {
          offer(y, *unequal);
        } else {
          found.push_back({-1, y, kCertain, {x, y}});
        }
        break;
      case Step::kSameValue:
        for (const NodeId other : y == kNoNode ? overlapping(x) : std::vector{y}) {
          const Values &mine = values(x), &theirs = values(other);
          const int32_t cell = mine.cells.single();
          if (x == other) {
            offer(other, kCertain);
          } else if (cell >= 0 && cell == theirs.cells.single() && program_.cell_sizes[cell] == 1) {
            offer(other, tableau_.deps_.join(mine.dep, theirs.dep));
          } else if (mine.cells.meets(theirs.cells.ends()) && !tableau_.inequality(x, other)) {
            offer(other, kCertain);
            found.back().open = {x, other};
          }
        }
    }
    return found;
  }

  void conclude(const Step& head, const std::vector<NodeId>& binding, std::span<const Match> path) {
    const NodeId x = binding[head.x], y = binding[head.y];
    if (head.kind == Step::kAtom   ? x != kNoNode && graph_[x].label.holding(head.predicate)
        : head.kind == Step::kEdge ? tableau_.edge_between(x, head.predicate, y) != nullptr
        : head.kind == Step::kSame ? x == y
                                   : x != y && tableau_.inequality(x, y))
      return;
    Dep dep = kCertain;
    for (const Match& match : path) {
      if (match.open.first != kNoNode) return undecided.push_back(match.open);
      dep = tableau_.deps_.join(dep, match.dep);
    }
    conclusions.push_back({{head.kind, head.predicate, x, y}, dep});
  }

  const Values& values(NodeId id) {
    auto found = values_.find(id);
    return (found != values_.end() ? found : values_.emplace(id, tableau_.values_of(id)).first)->second;
  }

  // The individuals' data nodes that may be the same value as this one. Most are one cell, and are found by it.
  std::vector<NodeId> overlapping(NodeId id) {
    if (all_values_.empty())
      for (NodeId each = 0; each < graph_.size(); ++each)
        if (graph_[each].data && graph_[each].root && graph_[each].alive) {
          all_values_.push_back(each);
          by_cell_[values(each).cells.single()].push_back(each);
        }
    const int32_t cell = values(id).cells.single();
    if (cell < 0) return all_values_;
    std::vector<NodeId> found = by_cell_[-1];
    found.insert(found.end(), by_cell_[cell].begin(), by_cell_[cell].end());
    return found;
  }

  Tableau& tableau_;
  const Graph& graph_;
  const Program& program_;
  std::unordered_map<NodeId, Values> values_;
  std::unordered_map<int32_t, std::vector<NodeId>> by_cell_;
  std::vector<NodeId> all_values_;
};

// True if a rule had something to add.
bool Tableau::apply_rules() {
  if (individuals_ == 0 || program_->rules.size() == 0) return false;
  Matcher matcher(*this);
  for (size_t rule = 0; rule < program_->rules.size(); ++rule) {
    const auto words = program_->rules[rule];
    matcher.run({reinterpret_cast<const Step*>(words.data()), words.size() / 4});
  }
  trace(Event::kRule);
  for (const auto& [head, dep] : matcher.conclusions) {
    if (head.x == kNoNode) {
      clash(dep);
    } else if (head.kind == Step::kAtom) {
      add_fact(head.x, head.predicate, dep);
    } else if (head.kind == Step::kEdge) {
      add_edge(head.x, head.predicate, head.y, dep);
    } else if (head.kind == Step::kSame) {
      equate(head.x, head.y, dep);
    } else {
      separate(head.x, head.y, dep);
    }
  }
  if (!matcher.conclusions.empty()) return true;
  // An inequality leaves nothing to propagate, so one choice may follow another.
  for (const auto& [first, second] : matcher.undecided)
    if (!inequality(first, second)) choose({Attempt::kUnequal, first, second});
  return !matcher.undecided.empty();
}

}  // namespace surnia::dl
