#include "el/kernel/saturation.hpp"

#include <map>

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

// ---- Questions. ----

template <class Work>
void Saturation::tentatively(Trail& trail, Work work) {
  Trail* const outer = std::exchange(shared_.trail, &trail);
  const size_t singletons = shared_.singletons.size(), equated = equated_.size();
  work();
  trail.undo(shared_.contexts);
  shared_.singletons.resize(singletons);
  equated_.resize(equated);
  shared_.clash = false;
  shared_.trail = outer;
}

// The overlay's rules only define new concepts. So the entities that it uses have the same subsumers without it, and
// are saturated first, for later questions too.
template <class Work>
void Saturation::overlaid(RuleSet& overlay, Terms subjects, const Poll& poll, Work work) {
  if (overlay.empty()) return work();
  Concepts lasting;
  const auto keep = [&](Term term) {
    if (const Concept c = numbering_.find(term); c >= 0 && sorts_[c] != kUnnamed) lasting.push_back(c);
  };
  std::ranges::for_each(subjects, keep);
  for (const auto& [whole, part] : overlay.unfoldings) keep(part);
  for (const auto& [source, role, target] : overlay.links) keep(target);
  saturate(lasting, false, poll);
  const RuleIndex::Checkpoint before = add(overlay);
  tentatively(overlay_, [&] {
    apply(overlay, before.concepts);
    saturate(std::exchange(unchecked_, {}), true, poll);
    work();
  });
  shared_.rules.restore(before);
  numbering_.truncate(before.concepts);
  resize(before.concepts);
}

Saturation::Concepts Saturation::concepts_of(Terms terms) const {
  Concepts concepts(terms.size());
  std::ranges::transform(terms, concepts.begin(), [&](Term term) { return numbering_.concept_of(term); });
  return concepts;
}

// For each subject, the labels of its subsumers, other than those below zero; that of ⊥ alone if it is unsatisfiable.
template <class Label>
Lists Saturation::labelled_subsumers(const Concepts& subjects, Label label, const Poll& poll) {
  saturate(subjects, false, poll);
  const auto report = [&](Concept root, std::vector<int32_t>& out) {
    const Context& context = shared_.contexts[root];
    if (context.unsatisfiable) return out.push_back(label(kBottom));
    for (const Subsumer subsumer : context.subsumers.all())
      if (const int32_t found = label(subsumer.id); found >= 0) out.push_back(found);
  };
  Team team(static_cast<int>(workers_.size()), poll);
  Lists known = team.map(subjects.size(), [&](int, size_t i, std::vector<int32_t>& out) { report(subjects[i], out); });
  const auto is_inhabited = [&](Concept root) { return shared_.contexts[root].inhabited; };
  if (shared_.hub.target < 0 && std::ranges::all_of(shared_.singletons, is_inhabited)) return known;
  return assume_inhabited(subjects, std::move(known), report, label(kBottom), poll);
}

// With nominals, that a concept has an instance can tell something about an individual, and so about the concept.
// C ⊑ D holds if it follows from the assumption that C is inhabited. Assuming that of many subjects at once can only
// give each of them more, so one that gains nothing in company is finished. The rest are halved until each is alone.
template <class Report>
Lists Saturation::assume_inhabited(const Concepts& subjects, Lists known, Report report, Term of_bottom,
                                   const Poll& poll) {
  std::map<size_t, std::vector<int32_t>> more;
  std::vector<std::vector<size_t>> batches(1);
  for (size_t i = 0; i < subjects.size(); ++i)
    if (const Context& context = shared_.contexts[subjects[i]]; !context.inhabited && !context.unsatisfiable)
      batches[0].push_back(i);
  while (!batches.empty()) {
    const std::vector<size_t> batch = std::move(batches.back());
    batches.pop_back();
    std::vector<size_t> open;
    std::vector<int32_t> found;
    tentatively(assumption_, [&] {
      for (const size_t i : batch) workers_[0].send(subjects[i], {kInhabited, 0});
      settle(1, poll);
      for (const size_t i : batch) {
        found.clear();
        report(subjects[i], found);
        if (shared_.clash || found.size() != known[i].size()) open.push_back(i);
      }
      if (shared_.clash) found = {of_bottom};
    });
    if (batch.size() == 1 && !open.empty()) {
      more[batch[0]] = found;
    } else if (!open.empty()) {
      const auto middle = open.begin() + std::ssize(open) / 2;
      batches.emplace_back(open.begin(), middle);
      batches.emplace_back(middle, open.end());
    }
  }
  if (more.empty()) return known;
  return Team(1, poll).map(subjects.size(), [&](int, size_t i, std::vector<int32_t>& out) {
    const auto found = more.find(i);
    const std::span<const int32_t> list = found == more.end() ? known[i] : found->second;
    out.insert(out.end(), list.begin(), list.end());
  });
}

// The classes that may gain subsumers from the assumption that they are inhabited. It tells something about an
// individual only by way of the hub, or of a context that has a kSame link and is not inhabited anyway.
Saturation::Concepts Saturation::sensitive_classes() {
  Concepts reached;
  const auto reach = [&](Concept root) {
    if (marked_[root] || shared_.contexts[root].inhabited) return;
    marked_[root] = true;
    reached.push_back(root);
  };
  if (shared_.hub.target >= 0)
    for (Concept root = 0; root < numbering_.size(); ++root) reach(root);
  std::ranges::for_each(shared_.singletons, reach);
  for (size_t i = 0; i < reached.size(); ++i)
    for (const Edge back : shared_.contexts[reached[i]].predecessors.all()) reach(back.target);
  for (const Concept root : reached) marked_[root] = false;
  std::erase_if(reached, [&](Concept root) { return sorts_[root] != kClass; });
  return reached;
}

Lists Saturation::subsumers(RuleSet overlay, Terms subjects, Terms candidates, const Poll& poll) {
  Lists found;
  overlaid(overlay, subjects, poll, [&] {
    const Concepts wanted = concepts_of(candidates);
    positions_.resize(numbering_.size(), -1);
    for (size_t i = 0; i < wanted.size(); ++i) positions_[wanted[i]] = static_cast<int32_t>(i);
    found = labelled_subsumers(concepts_of(subjects), [&](Concept c) { return positions_[c]; }, poll);
    for (const Concept c : wanted) positions_[c] = -1;
  });
  return found;
}

Lists Saturation::superclasses(RuleSet overlay, Terms subjects, const Poll& poll) {
  Lists found;
  const auto label = [&](Concept c) { return sorts_[c] == kClass ? numbering_.term_of(c) : -1; };
  overlaid(overlay, subjects, poll, [&] { found = labelled_subsumers(concepts_of(subjects), label, poll); });
  return found;
}

std::vector<Term> Saturation::subsumed(RuleSet overlay, Term expression, Sort sort, const Poll& poll) {
  if (sort == kClass && has_unstarted_classes()) saturate(unstarted_, false, poll);
  subsumees();
  std::vector<Term> terms;
  overlaid(overlay, {}, poll, [&] {
    const Concept wanted = numbering_.concept_of(expression);
    Concepts found;
    std::ranges::copy(subsumees().of(wanted), std::back_inserter(found));
    for (const Trail::Entry& entry : overlay_.entries)
      for (const Subsumer gained : Trail::gained(entry, shared_.contexts))
        if (gained.id == wanted) found.push_back(entry.root);
    if (const Concepts sensitive = sort == kClass ? sensitive_classes() : Concepts(); !sensitive.empty()) {
      const auto label = [&](Concept c) { return c == kBottom ? 0 : c == wanted ? 1 : -1; };
      const Lists above = labelled_subsumers(sensitive, label, poll);
      for (size_t i = 0; i < sensitive.size(); ++i)
        if (!above[i].empty()) found.push_back(sensitive[i]);
    }
    std::erase_if(found, [&](Concept c) { return sorts_[c] != sort; });
    terms = terms_of(std::move(found));
  });
  return terms;
}

// In ascending order, each once.
std::vector<Term> Saturation::terms_of(Concepts concepts) const {
  for (Concept& c : concepts) c = numbering_.term_of(c);
  std::ranges::sort(concepts);
  concepts.erase(std::unique(concepts.begin(), concepts.end()), concepts.end());
  return concepts;
}

// ---- Revision. ----

std::optional<std::vector<Term>> Saturation::revise(RuleSet removed, RuleSet added, const Poll& poll) {
  const bool was_classified = !has_unstarted_classes();
  Concepts changed = sensitive_classes();
  const auto note = [&](const Concepts& more) { changed.insert(changed.end(), more.begin(), more.end()); };
  subsumees();
  if (!removed.empty()) note(remove(removed, poll));
  if (!added.empty()) {
    const Concept known = add(added).concepts;
    shared_.rules.compact();
    shared_.trail = &journal_;
    apply(added, known);
    saturate(std::exchange(unchecked_, {}), true, poll);
    if (was_classified && !unstarted_.empty()) saturate(unstarted_, false, poll);
    note(commit({}));
    for (const auto& [entity, sort] : added.signature) changed.push_back(entity);
  }
  if (shared_.clash || !was_classified) return std::nullopt;
  note(sensitive_classes());
  return terms_of(closed_downwards(std::move(changed)));
}

Saturation::Concepts Saturation::remove(RuleSet& rules, const Poll& poll) {
  number(rules);
  shared_.rules.remove(rules);
  shared_.trail = &journal_;
  infer_by_rules(shared_, rules, subsumees(), overdeletion_);
  // What a key concludes is not traced to its premises. It all goes, and the keys are applied again.
  for (const auto& [a, b] : std::exchange(equated_, {})) overdeletion_.send(a, {kStated, b});
  shared_.nominals_grew = true;
  Team alone(1, poll);
  const std::vector<Overdeletion::Broken> broken = overdeletion_.run(alone);
  for (const Overdeletion::Broken& each : broken) workers_[0].send(each.root, {kBroken, 0});
  for (const Overdeletion::Broken& each : broken)
    if (each.lost_support)
      for (const auto [role, source] : shared_.contexts[each.root].predecessors.all())
        if (shared_.contexts[source].inhabited) inhabit_target(source, {role, each.root}, workers_[0]);
  settle(1, poll);

  Concepts& singletons = shared_.singletons;
  std::erase_if(singletons, [&](Concept root) {
    const bool stays = !marked_[root] && std::ranges::count(shared_.contexts[root].links.all(), kSame, &Edge::role);
    if (stays) marked_[root] = true;
    return !stays;
  });
  for (const Concept root : singletons) marked_[root] = false;
  return commit(broken);
}

// With the entities below them. Those that were below one, and are no longer, have changed themselves.
Saturation::Concepts Saturation::closed_downwards(Concepts changed) {
  Concepts closed;
  if (!changed.empty()) changed.push_back(kBottom);
  for (const Concept upper : changed) {
    if (marked_[upper] || (sorts_[upper] == kUnnamed)) continue;
    for (const Concept root : subsumees().of(upper)) {
      if (marked_[root] || sorts_[root] == kUnnamed || root == kBottom) continue;
      marked_[root] = true;
      closed.push_back(root);
    }
  }
  for (const Concept root : closed) marked_[root] = false;
  return closed;
}

}  // namespace surnia::el
