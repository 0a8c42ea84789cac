// The search for a model: a hypertableau after Motik, Shearer and Horrocks, "Hypertableau Reasoning for Description
// Logics" (2009), over clauses that each speak of one node or one edge. docs/dl.md has the calculus.
//
// The class is the search and its rules. How successors are found is up to an ExpansionStrategy: creation_order.hpp,
// individual_reuse.hpp or model_cache/node_sharing.hpp.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "dl/kernel/horn/saturation.hpp"
#include "dl/kernel/tableau/cells.hpp"
#include "dl/kernel/tableau/events.hpp"
#include "dl/kernel/tableau/expansion_strategy.hpp"

namespace surnia::dl {

class NegativePropagation;

// The atoms that are known to hold nowhere. All threads share it.
class UnsatisfiableAtoms {
 public:
  explicit UnsatisfiableAtoms(Atom atom_count) : flags_(atom_count) { insert(kBottom); }
  bool contains(Atom atom) const { return flags_[atom].load(std::memory_order_relaxed); }
  void insert(Atom atom) { flags_[atom].store(true, std::memory_order_relaxed); }
  void erase(Atom atom) { flags_[atom].store(false, std::memory_order_relaxed); }

 private:
  std::vector<std::atomic<bool>> flags_;
};

class Tableau {
 public:
  enum class Outcome { kModel, kNoModel, kGaveUp, kNoModelWithFrozenChoices };

  // An atom that the search first assumes to be false at a node.
  struct NegatedCandidate {
    NodeId node;
    Atom atom;
  };

  // A state to return to.
  struct Mark {
    size_t trail, deps, agenda_head, agenda_size, choices, next_negated;
    NodeId next_individual;
  };

  // When a search gives up: at so many nodes, or after so many changes to the graph.
  struct SearchLimit {
    size_t nodes, changes;
  };

  Tableau(const Program& program, const HornSaturation& horn, const UnsatisfiableAtoms& unsatisfiable,
          std::vector<Event>* log = nullptr)
      : program_(&program), horn_(&horn), unsatisfiable_(&unsatisfiable), log_(log), failures_(program.atom_capacity) {}

  // Makes the individuals the first nodes, and draws what follows without a choice. False at a clash.
  bool load_individuals(const std::function<void()>& check);

  NodeId add_root();
  void state(NodeId node, Atom atom);

  // Gives a node all atoms of a context whose core it has, and lets its successors start from the context's.
  void adopt(NodeId id, Basis basis);

  // Lets the saturation draw on each individual's label, and the other way round, until neither has more. False at a
  // clash.
  bool saturate_individuals(HornSaturation& horn);

  // `check` is called every millisecond or so, and may throw.
  Outcome solve(ExpansionStrategy& strategy, std::vector<NegatedCandidate> negated, const std::function<void()>& check,
                SearchLimit limit = {SIZE_MAX, SIZE_MAX});

  // Keeps the model just found: later searches build on its choices, and give up rather than revise them.
  void freeze() { frozen_ = choices_.size(); }

  Mark mark() const;
  void restore(const Mark& mark);

  // Calls `visit(atom, certain)` for the atoms of a node in the model; perhaps twice for one, and then certainly once.
  template <class Visit>
  void read(NodeId id, Visit visit) const {
    for (bool certain = true; id != kNoNode; id = graph_[id].merged_into) {
      for (const Fact& fact : graph_[id].label.facts())
        if (fact.holds) visit(fact.atom, certain && fact.dep == kCertain);
      certain &= graph_[id].merge_dep == kCertain;
    }
  }

  NodeId size() const { return graph_.size(); }
  Node& operator[](NodeId id) { return graph_[id]; }
  const Node& operator[](NodeId id) const { return graph_[id]; }

  // The rest is for strategies.
  struct Choice {
    Attempt attempt;
    Mark before;
    int32_t strategy_mark;
    int blame = 0;  // how many guesses it has made fail
  };
  struct Resolved {
    NodeId node;
    Dep dep;
  };
  struct NewFact {
    NodeId node;
    Atom atom;
    Dep dep;
  };

  const Program& program() const { return *program_; }
  const HornSaturation& horn() const { return *horn_; }
  Graph& graph() { return graph_; }
  Choice& choice(Level level) { return choices_[level]; }
  Dep join(Dep first, Dep second) { return deps_.join(first, second); }
  bool has_clash() const { return clash_.has_value(); }
  void count_steps(size_t steps) { steps_ += steps; }  // toward the next `spend`
  // For one search. It must be set if edges are shared.
  void set_negative_propagation(NegativePropagation* negative) { negative_ = negative; }

  // search.cpp: the order of the rules, choices and backjumping
  // `constrain` has the rules that apply even to a blocked node, and is true if one did.
  bool constrain(NodeId id) { return negate_candidate_at(id) || enforce_at_most(id) || compare_values(id); }
  Dep open_choice(Attempt attempt);
  void choose(Attempt attempt);
  Attempt backtrack(Level level);
  void enqueue(NodeId id);
  bool is_queued(NodeId id) const;
  void clash(Dep dep) {
    trace(Event::kClash);
    clash_ = clash_.value_or(dep);
  }
  void trace(Event::Kind kind, int32_t a = 0, int32_t b = 0, int32_t c = 0) {
    if (log_ && !clash_) [[unlikely]]
      log_->push_back({kind, a, b, c});
  }
  void spend(size_t steps);

  // propagation.cpp: the deterministic rules
  void propagate();
  void add_fact(NodeId id, Atom atom, Dep dep, bool holds = true);
  void connect(NodeId source, Role role, NodeId target, Dep dep, bool shared = false);
  const Edge* edge_between(NodeId source, Role role, NodeId target) const;
  std::optional<Dep> body_holds(NodeId id, int32_t clause, Atom except);

  // disjunctions.hpp: the choice among a clause's heads
  template <class Cost>
  bool decide_disjunction(NodeId id, Cost cost);
  bool decide_disjunction(NodeId id);

  // counting.cpp: number restrictions
  bool is_met(NodeId id, const Program::Cardinality& restriction);
  bool needs_successors(NodeId id);
  void expand(NodeId id, bool as_roots);
  void add_successors(NodeId id, const Program::Cardinality& restriction, Dep dep, bool as_roots);

  // merging.cpp: equality
  Resolved resolve(NodeId id);
  std::optional<Dep> inequality(NodeId first, NodeId second);

 private:
  struct NewEdge {
    NodeId source;
    Edge edge;
  };
  struct Equality {
    NodeId first, second;
    Dep dep;
  };
  class Matcher;

  // search.cpp
  void restart();
  bool step();
  bool visit(NodeId id);
  bool negate_next_candidate();
  bool negate_candidate_at(NodeId id);
  void carry_out(Attempt attempt, bool negated, Dep dep);

  // bases.cpp: what the search takes from Horn saturation
  Basis basis_of_successor(NodeId id, const Program::Cardinality& restriction, Dep dep);

  // propagation.cpp
  NodeId add_node(NodeId parent, bool root, bool data, Dep dep);
  void add_edge(NodeId source, Role role, NodeId target, Dep dep);
  void apply_fact(NewFact fact);
  void pass_along(NodeId source, const Edge& edge, Atom atom, Dep dep);
  void cut(NodeId source, Edge edge);
  void apply_clauses(NodeId id, Atom atom);
  void apply_clause(NodeId id, int32_t clause);
  void apply_edge(NodeId source, Edge edge);

  // disjunctions.hpp
  const Label* likely_blocker(NodeId id) const;
  std::optional<Dep> refutation(NodeId id, Atom head, const Values* values);

  // counting.cpp
  std::vector<Resolved> neighbours(NodeId id, const Program::Cardinality& restriction, bool safe_only);
  bool enforce_at_most(NodeId id);
  bool enforce_at_most(NodeId id, const Program::Cardinality& restriction, Dep dep);
  bool introduce_nominal(NodeId id, const Program::Cardinality& restriction, std::span<const Resolved> counted,
                         Dep dep);
  std::pair<int32_t, size_t> largest_group(std::span<const Resolved> nodes) const;

  // merging.cpp
  void join_group(NodeId id, int32_t group, Dep dep);
  void equate(NodeId first, NodeId second, Dep dep) {
    trace(Event::kEqual, first, second);
    equalities_.push_back({first, second, dep});
  }
  void separate(NodeId first, NodeId second, Dep dep);
  void merge(Equality equality);
  void prune_below(NodeId id);

  // values.cpp: data values
  Values values_of(NodeId id);
  bool check_values(NodeId id);
  bool compare_values(NodeId id);

  // matching.cpp: keys and DL-safe rules
  bool apply_rules();

  const Program* program_;
  const HornSaturation* horn_;
  const UnsatisfiableAtoms* unsatisfiable_;
  std::vector<Event>* log_;
  Graph graph_;
  Dependencies deps_;

  std::vector<NewFact> new_facts_, new_negations_;
  std::vector<NewEdge> new_edges_;
  std::vector<Equality> equalities_;
  std::optional<Dep> clash_;

  std::vector<NodeId> agenda_;  // nodes that may need a choice, a merge or successors; first in, first out
  size_t agenda_head_ = 0;
  NodeId next_individual_ = 0, individuals_ = 0;  // each is taken up only once the agenda is empty
  std::vector<NegatedCandidate> negated_;
  size_t next_negated_ = 0;

  std::vector<Choice> choices_;
  size_t frozen_ = 0;
  uint32_t restarts_ = 0;
  std::vector<uint64_t> failures_;  // by atom: how often choosing it led to a clash

  // These are of the search in hand.
  ExpansionStrategy* strategy_ = nullptr;
  NegativePropagation* negative_ = nullptr;
  const std::function<void()>* check_ = nullptr;
  size_t steps_ = 0;
};

}  // namespace surnia::dl
