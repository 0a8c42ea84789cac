// Consequence-based saturation of the Horn part of the clauses, after Kazakov, "Consequence-Driven Reasoning for Horn
// SHIQ Ontologies" (2009). It runs before any search. docs/routing.md says why a context that is not `open` is
// complete.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <unordered_map>
#include <utility>

#include "dl/kernel/label.hpp"

namespace surnia::dl {

using ContextId = int32_t;
constexpr ContextId kNoContext = -1;

class HornSaturation {
 public:
  static constexpr size_t kBudget = 2'000'000;

  // A neighbour that every instance of a context has.
  struct Successor {
    std::vector<const Program::Cardinality*> restrictions;  // that it meets; several if they were merged
    std::vector<Role> roles;
    std::vector<Atom> seeds;  // what it is known to be from this side, ascending
    ContextId context = kNoContext;
    uint32_t passed = 0, pulled = 0;  // how many universals have been applied, of this side and of that
    bool stale = true;                // the seeds have grown since `context` was chosen
    bool exact = false;               // `context` has all the seeds
  };

  // What follows from a set of atoms, the context's core.
  struct Context {
    std::vector<Atom> label;
    std::vector<Atom> universals;  // the atoms of the label that have any
    std::vector<const Program::Cardinality*> at_most;
    std::vector<int32_t> disjunctions;
    std::vector<Successor> successors;
    std::vector<ContextId> listeners;  // that draw on this label, or once did
    uint32_t applied = 0;              // atoms of the label whose rules have run
    int32_t users = 0;                 // successors that lead here now; a context without any is left unfinished
    bool queued = false, unsatisfiable = false;
    bool overlaid = false;  // it serves the overlay, and goes with it. No other context draws on it
    bool open = true;       // it or a context below it has something that only the tableau can settle
  };

  // `budget` is for the contexts with more than one atom in their core, in atoms of their labels.
  explicit HornSaturation(const Program& program, size_t budget = kBudget);

  // Saturates the contexts with these cores, and all that they lead to.
  std::vector<ContextId> run(ListsView cores, const std::function<void()>& check);

  // The context of the successor that meets a restriction; kNoContext if there is none.
  ContextId successor_of(ContextId id, const Program::Cardinality& restriction) const;
  // Sets `open` in the contexts that were worked on since the last call. Returns the satisfiable ones that are not.
  std::vector<ContextId> find_closed();
  // Forgets the contexts of the program's overlay.
  void retract();

  ContextId context_of(Atom atom) const { return of_atom_[atom]; }
  const Context& operator[](ContextId id) const { return contexts_[id]; }
  bool is_spent() const { return layers_[0].spent; }  // whether a successor has gone without a context of its own

 private:
  // Of the ontology, or of the overlay.
  struct Layer {
    size_t budget;
    bool spent = false;
    std::unordered_map<Fingerprint, ContextId, Fingerprint::Hash> of_core{};
  };

  ContextId add_context(std::vector<Atom> label, bool overlaid);
  ContextId base(Atom atom);
  ContextId joint(std::span<const Atom> core);
  ContextId refined(const Successor& successor);
  void enqueue(ContextId id);
  void listen(ContextId id);
  void drain();

  void saturate(ContextId id);
  void load(ContextId id);
  bool has(Atom atom) const { return stamps_[atom] == stamp_; }
  void derive(Atom atom);
  void apply_atoms();
  void apply_clause(int32_t clause);
  void add_role(Successor& successor, Role role);
  static void add_seed(Successor& successor, Atom atom);
  bool follow(Successor& successor);
  bool merge_successors();
  bool merge_with_parent(Successor& successor);
  void keep_common_consequences();
  bool counts(const Successor& successor, const Program::Cardinality& restriction) const;
  bool leads_back(const Successor& successor, Role role) const;

  bool is_open_itself() const;

  const Program& program_;
  std::deque<Context> contexts_;
  std::vector<ContextId> of_atom_;
  const size_t overlay_budget_;
  std::array<Layer, 2> layers_;  // by `overlaid`
  std::deque<ContextId> queue_;
  std::vector<ContextId> visited_;    // before `forwards_` was set
  bool forwards_ = false;             // whether successors get what their predecessors pass down
  std::vector<ContextId> unchecked_;  // worked on since `find_closed`
  std::vector<ContextId> overlaid_, with_overlaid_listeners_, free_;

  ContextId id_ = kNoContext;  // the context in hand
  Context* context_ = nullptr;
  std::vector<uint32_t> stamps_;
  uint32_t stamp_ = 0;
  const std::function<void()>* check_ = nullptr;
};

}  // namespace surnia::dl
