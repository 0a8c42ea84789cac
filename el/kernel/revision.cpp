// Brings the contexts up to date with removed and added rules.
#include "el/kernel/saturation.hpp"

namespace surnia::el {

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
