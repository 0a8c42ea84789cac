// Answers from the saturated contexts, with an overlay for new expressions.
#include <map>

#include "el/kernel/saturation.hpp"

namespace surnia::el {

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

}  // namespace surnia::el
