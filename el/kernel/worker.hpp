// The inference rules, applied to one context at a time.
//
// The calculus is that of Kazakov, Krötzsch and Simančík, "The Incredible ELK" (2014), with the nominal rules of their
// "Practical Reasoning with Nominals in the EL Family of Description Logics" (2012). docs/el.md has the whole of it.
#pragma once

#include "el/kernel/agenda.hpp"
#include "el/kernel/context.hpp"
#include "el/kernel/edge_set.hpp"
#include "el/kernel/trail.hpp"

namespace surnia::el {

// What the workers have in common.
struct SharedState {
  SharedState(const NormalForm& form, int threads) : rules(form, threads), contexts(form.concept_count) {}

  const RuleIndex rules;
  HugeVector<Context> contexts;  // by root
  Agenda agenda;
  Trail* trail = nullptr;                   // set while there is an assumption
  std::atomic<bool> clash = false;          // an inhabited context is unsatisfiable
  std::atomic<bool> nominals_grew = false;  // since the keys were last applied
};

class alignas(64) Worker {
 public:
  explicit Worker(SharedState& shared) : shared_(shared), rules_(shared.rules), present_(rules_.marker_end / 64 + 1) {}

  // Works until the agenda is empty.
  void run(Team& team, int member);

  // Leaves a conclusion for a context's owner.
  void send(Concept root, Edge message) { send(root, std::span(&message, 1)); }

 private:
  void send(Concept root, std::span<const Edge> messages);
  void wake(Concept root, Context& context);
  void save(Context& context);
  void spend(size_t steps);

  void saturate(Concept root);
  void load(Concept root);
  bool publish();

  bool has(Concept c) const { return present_[c >> 6] >> (c & 63) & 1; }
  void derive(Concept c, Role how);
  void accept(Edge conclusion);
  void add_link(Edge link);

  void apply_rules(Concept c, Role how);
  void compose_conjunctions();
  void try_conjuncts(std::span<const RuleIndex::Conjunct> conjuncts);
  void follow(Edge link);
  void become_inhabited();
  void inhabit_target(Edge link);
  template <class Conclude>
  void pass_back(Role role, std::span<const Edge> offers, std::span<const Concept> subsumers, Conclude conclude);

  SharedState& shared_;
  const RuleIndex& rules_;
  Arena arena_;
  Team* team_ = nullptr;
  int member_ = 0;
  size_t steps_ = 0;
  std::vector<Concept> woken_;

  // The context in hand. What is new stays here until `publish`.
  Concept root_ = 0;
  Context* context_ = nullptr;
  std::vector<uint64_t> present_;  // a bit for each of its subsumers, old and new
  std::vector<Concept> subsumers_;
  std::vector<Role> derived_as_;  // for each new subsumer
  size_t composed_ = 0;           // how many of them have been tried in conjunctions
  std::vector<Edge> links_, offers_, inbox_, outbox_;
  EdgeSet known_links_;
  bool links_loaded_ = false;
};

}  // namespace surnia::el
