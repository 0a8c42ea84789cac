#include "el/kernel/saturation.hpp"

namespace surnia::el {

// ---- Rules. ----

Saturation::Saturation(const Properties& properties, RuleSet rules, int threads)
    : numbering_(properties, rules), shared_(properties), keys_(properties) {
  for (int i = 0; i < threads; ++i) workers_.emplace_back(shared_);
  add(rules);
  sorts_[kBottom] = sorts_[kTop] = kClass;
  if (properties.hub >= 0)
    shared_.hub = {shared_.roles.add(properties.hub_role), numbering_.concept_of(properties.hub)};
}

void Saturation::number(RuleSet& rules) {
  rules.each_concept([&](int32_t& term) { term = numbering_.add(term); });
  for (auto& [source, role, target] : rules.links) role = shared_.roles.add(role);
  for (auto& [role, filler, result] : rules.existentials) role = shared_.roles.add(role);
}

RuleIndex::Checkpoint Saturation::add(RuleSet& rules) {
  number(rules);
  resize(numbering_.size());
  keys_.add(rules, numbering_.size());
  for (const auto& [member, marker] : rules.disjoint) shared_.is_marker[marker] = true;
  for (const Concept nominal : rules.nominals) shared_.has_nominals = shared_.is_nominal[nominal] = true;
  unchecked_.insert(unchecked_.end(), rules.nominals.begin(), rules.nominals.end());
  for (const auto& [entity, sort] : rules.signature) {
    if (entity > kTop) sorts_[entity] = static_cast<Sort>(sort);
    if (sort == kClass && entity > kTop) unstarted_.push_back(entity);
  }
  return shared_.rules.add(rules, numbering_.size(), static_cast<int>(workers_.size()));
}

// Sends what some new rules conclude from the concepts that were known before them.
void Saturation::apply(RuleSet& rules, Concept known) {
  // Only the rules of known concepts need the index, and describing a new expression takes none of those.
  struct {
    Saturation& saturation;
    Concept known;
    size_t count(Concept c) const { return c < known ? saturation.subsumees().count(c) : 0; }
    std::span<const Concept> of(Concept c) const {
      return c < known ? saturation.subsumees().of(c) : std::span<const Concept>();
    }
  } lazily{*this, known};
  infer_by_rules(shared_, rules, lazily, workers_[0]);
}

void Saturation::resize(Concept count) {
  make_room(shared_.contexts, count);
  for (std::vector<bool>* flags : {&shared_.is_nominal, &shared_.is_marker, &ordered_, &marked_}) flags->resize(count);
  sorts_.resize(count);
  keys_.resize(count);
  if (subsumees_) subsumees_->resize(count);
}

// ---- Saturation. ----

bool Saturation::is_consistent(const Poll& poll) {
  if (!unchecked_.empty()) saturate(std::exchange(unchecked_, {}), true, poll);
  return !shared_.clash;
}

// Schedules the roots and the contexts that their stated links lead to, each after those it links to. Where there is
// no cycle, a context then finds its successors finished, and is itself finished in one visit.
Saturation::Concepts Saturation::schedule(std::span<const Concept> roots) {
  Concepts order;
  Concepts stack;  // c to enter a concept, ~c to schedule its context
  for (const Concept root : roots) {
    if (shared_.contexts[root].subsumers.size()) continue;
    for (stack = {~root, root}; !stack.empty();) {
      const Concept top = stack.back();
      stack.pop_back();
      if (top < 0) {
        Context& context = shared_.contexts[~top];
        if (!context.subsumers.size() && !std::exchange(context.scheduled, true)) order.push_back(~top);
      }
      if (top < 0 || ordered_[top]) continue;
      ordered_[top] = true;
      const RuleIndex::Rules rules = shared_.rules.of(top);
      for (const Concept implied : rules.told_and_unfolded()) stack.push_back(implied);
      for (const Edge link : rules.links())
        if (link.target != kItself) stack.insert(stack.end(), {~link.target, link.target});
    }
  }
  return order;
}

// A small job is done by this thread alone, on the journal if there is an index to keep up. A large one drops that.
void Saturation::saturate(std::span<const Concept> roots, bool inhabited, const Poll& poll) {
  Concepts order = schedule(roots);
  if (order.empty() && !inhabited && !shared_.trail) return;
  const bool is_small = shared_.trail || order.size() < (subsumees_ ? 64 + shared_.contexts.size() / 8 : 64);
  if (!is_small) subsumees_.reset();
  const bool commits = !shared_.trail && subsumees_;
  if (commits) shared_.trail = &journal_;
  if (shared_.trail)
    for (const Concept root : order) shared_.trail->save(root, shared_.contexts[root]);
  shared_.agenda.seed(std::move(order));
  if (inhabited)
    for (const Concept root : roots) workers_[0].send(root, {kInhabited, 0});
  settle(is_small ? 1 : static_cast<int>(workers_.size()), poll);
  if (commits) commit({});
}

// Applies the rules, and then the keys, until nothing new follows.
void Saturation::settle(int threads, const Poll& poll) {
  Team team(threads, poll);
  for (bool equated = true; equated;) {
    team.run([&](int member) { workers_[member].run(team, member); });
    equated = false;
    if (!shared_.nominals_grew.exchange(false) || shared_.clash) return;
    keys_.apply(shared_.contexts, [&](Concept a, Concept b) {
      if (shared_.contexts[a].find(b)) return;
      workers_[0].send(a, {kStated, b});
      equated_.push_back({a, b});
      equated = true;
    });
  }
}

// Closes the journal, which begins with the broken contexts, and brings the index up to date. Returns the entities
// whose named subsumers have changed.
Saturation::Concepts Saturation::commit(const std::vector<Overdeletion::Broken>& broken) {
  Concepts changed;
  for (size_t i = 0; i < journal_.entries.size(); ++i) {
    const Concept root = journal_.entries[i].root;
    const auto lost = i < broken.size() ? std::span(broken[i].lost) : std::span<const Concept>();
    bool differs = false;
    for (const Concept c : lost) marked_[c] = true;
    for (const Subsumer gained : Trail::gained(journal_.entries[i], shared_.contexts)) {
      if (!marked_[gained.id]) subsumees_->gain(gained.id, root), differs |= sorts_[gained.id] != kUnnamed;
      marked_[gained.id] = false;
    }
    for (const Concept c : lost) {
      if (marked_[c]) subsumees_->lose(c, root), differs |= sorts_[c] != kUnnamed;
      marked_[c] = false;
    }
    if (differs && sorts_[root] != kUnnamed) changed.push_back(root);
  }
  journal_.commit(shared_.contexts);
  shared_.trail = nullptr;
  return changed;
}

SubsumeeIndex& Saturation::subsumees() { return subsumees_ ? *subsumees_ : subsumees_.emplace(shared_.contexts); }

bool Saturation::has_unstarted_classes() {
  const auto is_done = [&](Concept c) { return sorts_[c] != kClass || shared_.contexts[c].subsumers.size(); };
  while (!unstarted_.empty() && is_done(unstarted_.back())) unstarted_.pop_back();
  return !unstarted_.empty();
}

}  // namespace surnia::el
