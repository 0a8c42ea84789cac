// The rules that need no choice and make no node.
#include "dl/kernel/tableau/negative_propagation.hpp"

namespace surnia::dl {

void Tableau::propagate() {
  size_t facts = 0, edges = 0, equalities = 0, negations = 0;
  for (; !clash_; spend(1)) {
    if (facts < new_facts_.size()) {
      apply_fact(new_facts_[facts++]);
    } else if (edges < new_edges_.size()) {
      const auto [source, edge] = new_edges_[edges++];
      apply_edge(source, edge);
    } else if (equalities < equalities_.size()) {
      merge(equalities_[equalities++]);
    } else if (negations < new_negations_.size()) {
      negative_->apply(*this, new_negations_[negations++]);
    } else {
      break;
    }
  }
  new_facts_.clear();
  new_negations_.clear();
  new_edges_.clear();
  equalities_.clear();
}

NodeId Tableau::add_node(NodeId parent, bool root, bool data, Dep dep) {
  const NodeId id = graph_.add_node(parent, root, data);
  trace(Event::kNode, id, data);
  add_fact(id, data ? kValue : kThing, dep);
  return id;
}

void Tableau::add_fact(NodeId id, Atom atom, Dep dep, bool holds) {
  if (const Fact* known = graph_[id].label.find(atom)) {
    if (known->holds == holds) return;
    trace(Event::kFact, id, atom, holds);
    return clash(deps_.join(dep, known->dep));
  }
  trace(Event::kFact, id, atom, holds);
  if (holds && unsatisfiable_->contains(atom)) return clash(dep);
  graph_.add_fact(id, {atom, dep, holds});
  if (!holds) {
    if (negative_) new_negations_.push_back({id, atom, dep});
    return;
  }
  graph_[id].kinds |= program_->kinds[atom];
  new_facts_.push_back({id, atom, dep});
}

// An edge by `role` or one of its subroles.
const Edge* Tableau::edge_between(NodeId source, Role role, NodeId target) const {
  if (graph_[target].edges.size() < graph_[source].edges.size()) return edge_between(target, inverse(role), source);
  for (const Edge& edge : graph_[source].edges)
    if (edge.target == target && program_->is_sub_role(edge.role, role)) return &edge;
  return nullptr;
}

void Tableau::add_edge(NodeId source, Role role, NodeId target, Dep dep) {
  if (!edge_between(source, role, target)) connect(source, role, target, dep);
}

void Tableau::connect(NodeId source, Role role, NodeId target, Dep dep, bool shared) {
  trace(Event::kEdge, source, role, target);
  for (const NewEdge& half :
       {NewEdge{source, {target, role, dep, shared}}, NewEdge{target, {source, inverse(role), dep, shared}}}) {
    graph_.add_half_edge(half.source, half.edge);
    new_edges_.push_back(half);
  }
}

//   A(x)    r(x, y)    A → ∀r.B       A(x)    A → ∃r.{a}      A(x)    A → ∃r.Self      A(x)    A → {a}
//   ───────────────────────────       ──────────────────      ───────────────────      ───────────────
//              B(y)                        r(x, a)                  r(x, x)                 x = a
void Tableau::apply_fact(NewFact fact) {
  const auto [id, atom, dep] = fact;
  enqueue(id);
  apply_clauses(id, atom);
  if (const NodeId individual = program_->nominal_of[atom]; individual != kNoNode && individual != id) {
    trace(Event::kAtom, id, atom);
    equate(id, individual, dep);
  }
  const bool is_counted = program_->is_counted[atom];
  if (program_->kinds[atom] & Program::kUniversal || is_counted) {
    trace(Event::kAtom, id, atom);
    steps_ += graph_[id].edges.size();
    for (const Edge& edge : graph_[id].edges) {
      if (!graph_[edge.target].alive) continue;
      if (is_counted && graph_[edge.target].kinds & Program::kAtMost) enqueue(edge.target);
      pass_along(id, edge, atom, dep);
    }
  }
  if (!(program_->kinds[atom] & (Program::kLink | Program::kAtLeast))) return;
  trace(Event::kAtom, id, atom);
  for (const auto& [role, individual] : program_->links[atom]) {
    const Resolved target = individual == kNoNode ? Resolved{id, kCertain} : resolve(individual);
    add_edge(id, role, target.node, deps_.join(dep, target.dep));
  }
  // The role's domain holds before the successor is made, which may spare making it.
  for (const Program::Cardinality& restriction : program_->at_least[atom]) {
    if (unsatisfiable_->contains(restriction.filler)) clash(dep);
    for (const Atom domain : program_->role_ranges[inverse(restriction.role)]) add_fact(id, domain, dep);
  }
}

void Tableau::pass_along(NodeId source, const Edge& edge, Atom atom, Dep dep) {
  program_->pass(atom, edge.role, [&](Atom filler) {
    if (!graph_[edge.target].alive || graph_[edge.target].label.holding(filler)) return;
    if (edge.shared && negative_->may_clash(graph_[edge.target].label, filler)) return cut(source, edge);
    add_fact(edge.target, filler, deps_.join(dep, edge.dep));
  });
}

// A shared edge is given up rather than let an atom that may clash cross it late: if it is then made again, and is
// wrong, the clash rests on a recent guess, and little is undone. What has crossed it stays, as part of the old guess.
void Tableau::cut(NodeId source, Edge edge) {
  graph_.cut_half_edge(source, edge.role, edge.target);
  graph_.cut_half_edge(edge.target, inverse(edge.role), source);
  enqueue(source);
  enqueue(edge.target);
}

// A clause that a very common atom completes is also among those anchored at the label's atoms, which may be fewer.
void Tableau::apply_clauses(NodeId id, Atom atom) {
  const Label& label = graph_[id].label;
  const auto triggers = program_->triggers[atom];
  size_t by_anchor = 2 * label.facts().size();
  for (size_t i = 0; i < label.facts().size() && by_anchor < triggers.size(); ++i)
    by_anchor += program_->anchors[label.facts()[i].atom].size();
  steps_ += std::min(by_anchor, triggers.size());
  if (by_anchor >= triggers.size()) {
    for (const auto& [partner, clause] : triggers)
      if (partner == atom || label.holding(partner)) apply_clause(id, clause);
    return;
  }
  for (size_t i = 0, known = label.facts().size(); i < known; ++i)
    for (const auto& [partner, clause] : program_->anchors[label.facts()[i].atom])
      if (label.holding(partner) && std::ranges::count(program_->bodies[clause], atom)) apply_clause(id, clause);
}

// What the atoms of a clause's body rest on, if they all hold, `except` aside.
std::optional<Dep> Tableau::body_holds(NodeId id, int32_t clause, Atom except) {
  const Label& label = graph_[id].label;
  const auto body = program_->bodies[clause];
  if (!std::ranges::all_of(body, [&](Atom atom) { return atom == except || label.holding(atom); })) return {};
  Dep dep = kCertain;
  for (const Atom atom : body)
    if (atom != except) dep = deps_.join(dep, label.holding(atom)->dep);
  return dep;
}

//   A₁(x)   ...   Aₙ(x)    A₁ ⊓ ... ⊓ Aₙ → B₁ ⊔ ... ⊔ Bₘ
//   ────────────────────────────────────────────────────   at once if m is 0 or 1, and otherwise when x is visited
//                  B₁(x) or ... or Bₘ(x)
void Tableau::apply_clause(NodeId id, int32_t clause) {
  const auto heads = program_->heads[clause];
  if (std::ranges::any_of(heads, [&](Atom head) { return graph_[id].label.holding(head); })) return;
  const std::optional<Dep> dep = body_holds(id, clause, kBottom);
  if (!dep) return;
  if (heads.size() > 1) return graph_.add_disjunction(id, {clause, *dep});
  trace(Event::kClause, id, clause);
  add_fact(id, heads.empty() ? kBottom : heads[0], *dep);
}

//   r(x, y)    ⊤ → ∀r.B      r(x, x)    ∃r.Self → B      r(x, y)    s(x, y)
//   ───────────────────      ──────────────────────      ──────────────────   if r and s are disjoint
//          B(y)                       B(x)                       ⊥
//
// And the rule for universals, for the atoms that were there before the edge. Each direction of an edge comes here.
void Tableau::apply_edge(NodeId source, Edge edge) {
  const NodeId target = edge.target;
  const Role role = edge.role;
  const Dep dep = edge.dep;
  if (graph_[source].kinds & Program::kAtMost || program_->is_compared[role]) enqueue(source);
  trace(Event::kRole, source, role, target);
  for (const Atom range : program_->role_ranges[role]) add_fact(target, range, dep);
  if (source == target)
    for (const Atom atom : program_->loop_atoms[role]) add_fact(source, atom, dep);
  for (const Role other : program_->disjoint_with[role])
    if (const Edge* parallel = edge_between(source, other, target)) clash(deps_.join(dep, parallel->dep));
  for (size_t i = 0; negative_ && !edge.shared && i < graph_[source].label.facts().size(); ++i)
    if (const Fact fact = graph_[source].label.facts()[i]; !fact.holds)
      negative_->negate_along(*this, edge, fact.atom, fact.dep);
  if (!(graph_[source].kinds & Program::kUniversal) || !program_->has_universal[role]) return;
  edge.shared = false;  // what it carries now was looked at when it was made
  const Label& label = graph_[source].label;
  steps_ += label.facts().size();
  for (size_t i = 0; i < label.facts().size(); ++i) {
    const Fact fact = label.facts()[i];
    if (!fact.holds || !(program_->kinds[fact.atom] & Program::kUniversal)) continue;
    trace(Event::kAtom, source, fact.atom);
    pass_along(source, edge, fact.atom, fact.dep);
  }
}

}  // namespace surnia::dl
