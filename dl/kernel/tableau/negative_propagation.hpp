// What follows from a negated atom, in a search that shares nodes. No answer needs these rules. They take a negated
// candidate down the tree to where it is decided, so that the clash there rests on no guess along another path.
#pragma once

#include "dl/kernel/atom_set.hpp"
#include "dl/kernel/tableau/tableau.hpp"

namespace surnia::dl {

class NegativePropagation {
 public:
  explicit NegativePropagation(const Program& program) : program_(&program), sensitive_(program.atom_capacity) {}

  void start(Tableau& tableau) {
    sensitive_.clear();
    tableau.set_negative_propagation(this);
  }

  //   ¬B(x)    A₁ ⊓ ... ⊓ Aₙ → B    A₂(x) ... Aₙ(x)         ¬B(x)    r(y, x)    A → ∀r.B
  //   ─────────────────────────────────────────────         ────────────────────────────
  //                      ¬A₁(x)                                        ¬A(y)
  //
  // Only atoms that cross edges are negated, as a class may have thousands of subclasses.
  void apply(Tableau& tableau, Tableau::NewFact negation) {
    const auto [id, atom, dep] = negation;
    tableau.enqueue(id);
    for (std::vector<Atom> stack{atom}; !stack.empty();) {
      const Atom top = stack.back();
      stack.pop_back();
      if (sensitive_.contains(top)) continue;
      sensitive_.insert(top);
      for (const Program::Universal& source : program_->sources[top]) stack.push_back(source.filler);
    }
    for (const auto& [premise, clause] : program_->crossing_premises[atom])
      if (!tableau[id].label.find(premise))
        if (const std::optional<Dep> rest = tableau.body_holds(id, clause, premise))
          tableau.add_fact(id, premise, tableau.join(dep, *rest), false);
    for (const Edge& edge : tableau[id].edges)
      if (tableau[edge.target].alive) negate_along(tableau, edge, atom, dep);
  }

  void negate_along(Tableau& tableau, const Edge& edge, Atom atom, Dep dep) const {
    if (edge.shared) return;
    for (const auto& [role, source] : program_->sources[atom])
      if (program_->is_sub_role(inverse(edge.role), role))
        tableau.add_fact(edge.target, source, tableau.join(dep, edge.dep), false);
  }

  // Whether the atom would give a node something that some other atom excludes, or that a negated candidate bears on.
  bool may_clash(const Label& label, Atom atom) const {
    const auto is_new = [&](Atom each) { return !label.holding(each); };
    if (sensitive_.contains(atom)) return is_new(atom);
    return !program_->excludable[atom].empty() && is_new(atom) &&
           std::ranges::any_of(program_->excludable[atom], is_new);
  }

 private:
  const Program* program_;
  DenseAtomSet sensitive_;  // that could lead, from node to node, to one that has been negated
};

}  // namespace surnia::dl
