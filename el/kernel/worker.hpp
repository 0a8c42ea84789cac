// Derives conclusions, in one context at a time.
#pragma once

#include "el/kernel/edge_set.hpp"
#include "el/kernel/inferences.hpp"

namespace surnia::el {

class alignas(64) Worker {
 public:
  explicit Worker(SharedState& shared) : shared_(shared), rules_(shared.rules) {}

  // Works until the agenda is empty.
  void run(Team& team, int member);

  // Leaves a conclusion for a context's owner.
  void send(Concept root, Edge message) { send(root, std::span(&message, 1)); }
  // Only while no worker runs.
  void send_offer(Concept root, Edge made);

  // For the inferences.
  void derive(Concept c, Role how);
  void add_link(Edge link);
  void offer(Edge made) { offers_.push_back(made); }
  void count_member(Concept marker) { derive(has(marker) ? kBottom : marker, kStated); }

 private:
  void send(Concept root, std::span<const Edge> messages);
  void tell(std::span<const Edge> predecessors, std::span<const Edge> offers);
  void wake(Concept root, Context& context);
  void save(Concept root);
  void spend(size_t steps);
  LogMemory& memory() { return shared_.trail ? shared_.trail->memory : memory_; }

  void saturate(Concept root);
  void load(Concept root);
  bool publish();

  bool has(Concept c) const { return present_[c >> 6] >> (c & 63) & 1; }
  void accept(Edge conclusion);
  void receive(Edge message);
  void compose_conjunctions();
  void try_conjuncts(Concept trigger, std::span<const RuleIndex::Conjunct> conjuncts);
  void follow(Edge link);
  void read(Role role, std::span<const Edge> offers, std::span<const Subsumer> subsumers);
  void rederive();

  SharedState& shared_;
  const RuleIndex& rules_;
  LogMemory memory_;
  Team* team_ = nullptr;
  int member_ = 0;
  size_t steps_ = 0;
  std::vector<Concept> woken_;

  // The context in hand. What is new stays here until `publish`.
  Concept root_ = 0;
  Context* context_ = nullptr;
  std::vector<uint64_t> present_;  // a bit for each of its subsumers, old and new
  std::vector<Subsumer> subsumers_;
  size_t composed_ = 0;  // how many of them have been tried in conjunctions
  std::vector<Edge> links_, offers_, inbox_, outbox_;
  EdgeSet known_links_;
  bool links_loaded_ = false;
};

}  // namespace surnia::el
