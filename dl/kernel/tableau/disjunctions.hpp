// The choice among the heads of a clause.
#pragma once

#include "dl/kernel/tableau/tableau.hpp"

namespace surnia::dl {

// Why an atom cannot hold at a node, if that is plain: it has failed, it would complete a clause with no head, or it
// is a data range that has none of the node's `values`.
inline std::optional<Dep> Tableau::refutation(NodeId id, Atom head, const Values* values) {
  const Label& label = graph_[id].label;
  if (const Fact* failed = label.find(head)) return Dep{failed->dep};
  if (values && program_->kinds[head] & Program::kRange && !values->cells.meets(program_->cells[head]))
    return values->dep;
  for (const auto& [partner, clause] : program_->conflicts[head])
    if (partner == head || label.holding(partner))
      if (const std::optional<Dep> dep = body_holds(id, clause, head)) return dep;
  return {};
}

// The label of an early node that has all atoms of this one. Choosing as it did may make this one blocked.
inline const Label* Tableau::likely_blocker(NodeId id) const {
  const auto facts = graph_[id].label.facts();
  for (NodeId other = individuals_; other < std::min(id, individuals_ + 256); ++other) {
    const Node& node = graph_[other];
    const auto agrees = [&](Fact fact) { return (node.label.holding(fact.atom) != nullptr) == fact.holds; };
    if (node.alive && !node.root && std::all_of(facts.rbegin(), facts.rend(), agrees)) return &node.label;
  }
  return nullptr;
}

// Draws every conclusion that is forced because all other heads are refuted. If there is none, it tries a head of the
// clause that has the fewest left: the one of least `cost`, or after a restart the one that has failed least often.
// True if it did either.
template <class Cost>
bool Tableau::decide_disjunction(NodeId id, Cost cost) {
  const Node& node = graph_[id];
  if (node.settled == node.disjunctions.size()) return false;
  const std::optional<Values> values = node.data ? std::optional(values_of(id)) : std::nullopt;
  constexpr size_t kLookAhead = 64;  // open clauses; beyond that the search for the best would be quadratic
  const Label* blocker = restarts_ % 2 ? likely_blocker(id) : nullptr;
  const auto rank = [&](Atom head) {
    return std::pair(!(blocker && blocker->holding(head)), restarts_ ? failures_[head] : cost(head));
  };
  size_t settled = node.settled, fewest = SIZE_MAX, seen = 0;
  Atom best = kBottom;
  int32_t best_clause = -1;
  bool forced = false;
  for (size_t i = settled; i < node.disjunctions.size() && seen < kLookAhead && !clash_; ++i) {
    const auto [clause, body] = node.disjunctions[i];
    const auto heads = program_->heads[clause];
    steps_ += heads.size();
    if (std::ranges::any_of(heads, [&](Atom head) { return node.label.holding(head); })) {
      settled += settled == i;
      continue;
    }
    const size_t scratch = deps_.size();
    Dep dep = body;
    Atom preferred = kBottom;
    size_t open = 0;
    for (const Atom head : heads) {
      if (const std::optional<Dep> why = refutation(id, head, values ? &*values : nullptr)) {
        dep = deps_.join(dep, *why);
      } else if (open++ == 0 || (!node.data && rank(head) < rank(preferred))) {
        preferred = head;
      }
    }
    if (open <= 1) {
      trace(Event::kClause, id, clause);
      add_fact(id, preferred, dep);
      forced = true;
      continue;
    }
    deps_.truncate(scratch);
    ++seen;
    if (open < fewest) {
      fewest = open;
      best = preferred;
      best_clause = clause;
    }
  }
  graph_.set_settled(id, static_cast<uint32_t>(settled));
  if (forced || seen == 0) return forced;
  trace(Event::kClause, id, best_clause);
  choose({Attempt::kAtomHolds, id, best});
  return true;
}

inline bool Tableau::decide_disjunction(NodeId id) {
  return decide_disjunction(id, [&](Atom head) { return failures_[head]; });
}

}  // namespace surnia::dl
