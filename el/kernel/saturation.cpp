#include "el/kernel/saturation.hpp"

#include <numeric>

namespace surnia::el {

Saturation::Saturation(const NormalForm& form, int threads)
    : shared_(form, threads), keys_(form), ordered_(form.concept_count) {
  for (int i = 0; i < threads; ++i) workers_.emplace_back(shared_);
}

bool Saturation::is_consistent(const Poll& poll) {
  if (!checked_) {
    std::vector<Concept> roots = shared_.rules.nominals;
    roots.push_back(kTop);
    start(roots);
    for (const Concept root : roots) workers_[0].send(root, {kInhabited, 0});
    Team team(static_cast<int>(workers_.size()), poll);
    settle(team);
    checked_ = true;
  }
  return !shared_.clash;
}

Lists Saturation::subsumers(std::span<const Concept> subjects, std::span<const Concept> candidates, const Poll& poll) {
  Team team(static_cast<int>(workers_.size()), poll);
  if (!is_consistent(poll)) return team.map(subjects.size(), [](int, size_t, Positions& out) { out.push_back(0); });
  start(subjects);
  settle(team);
  Positions positions(shared_.rules.marker_end, -1);
  for (size_t i = 0; i < candidates.size(); ++i) positions[candidates[i]] = static_cast<int32_t>(i);
  Lists known = team.map(subjects.size(), [&](int, size_t i, Positions& out) { report(subjects[i], positions, out); });
  if (shared_.rules.nominals.empty()) return known;
  const std::map<size_t, Positions> more = assume_inhabited(subjects, known, positions, poll);
  if (more.empty()) return known;
  return team.map(subjects.size(), [&](int, size_t i, Positions& out) {
    const auto found = more.find(i);
    const std::span<const int32_t> list = found == more.end() ? known[i] : found->second;
    out.insert(out.end(), list.begin(), list.end());
  });
}

// Schedules the roots and the contexts that their stated links lead to, each after those it links to. Where there is
// no cycle, a context then finds its successors finished, and is itself finished in one visit.
void Saturation::start(std::span<const Concept> roots) {
  std::vector<Concept> order;
  const auto schedule = [&](Concept root) {
    Context& context = shared_.contexts[root];
    if (context.scheduled || context.subsumers.size()) return;
    context.scheduled = true;
    order.push_back(root);
  };
  std::vector<Concept> stack;  // c to enter a concept, ~c to schedule its context
  for (const Concept root : roots) {
    for (stack = {~root, root}; !stack.empty();) {
      const Concept top = stack.back();
      stack.pop_back();
      if (top < 0) schedule(~top);
      if (top < 0 || ordered_[top]) continue;
      ordered_[top] = true;
      const RuleIndex::Rules rules = shared_.rules.of(top);
      for (const Concept implied : rules.told_and_unfolded()) stack.push_back(implied);
      for (const Edge link : rules.links())
        if (link.target != kItself) stack.insert(stack.end(), {~link.target, link.target});
    }
  }
  shared_.agenda.seed(std::move(order));
}

// Applies the rules, and then the keys, until nothing new follows.
void Saturation::settle(Team& team) {
  for (bool equated = true; equated;) {
    team.run([&](int member) { workers_[member].run(team, member); });
    equated = false;
    if (!shared_.nominals_grew.exchange(false) || shared_.clash) return;
    keys_.apply(shared_.contexts, [&](Concept a, Concept b) {
      if (std::ranges::count(shared_.contexts[a].subsumers.all(), b)) return;
      workers_[0].send(a, {kStated, b});
      equated = true;
    });
  }
}

void Saturation::report(Concept root, const Positions& positions, Positions& out) const {
  const Context& context = shared_.contexts[root];
  if (context.unsatisfiable) return out.push_back(0);
  for (const Concept c : context.subsumers.all())
    if (positions[c] >= 0) out.push_back(positions[c]);
}

// With nominals, that a concept has an instance can tell something about an individual, and so about the concept.
// C ⊑ D holds if it follows from the assumption that C is inhabited. Assuming that of many subjects at once can only
// give each of them more, so one that gains nothing in company is finished. The rest are halved until each is alone.
std::map<size_t, Saturation::Positions> Saturation::assume_inhabited(std::span<const Concept> subjects,
                                                                     const Lists& known, const Positions& positions,
                                                                     const Poll& poll) {
  std::map<size_t, Positions> more;
  std::vector<std::vector<size_t>> batches(1);
  for (size_t i = 0; i < subjects.size(); ++i)
    if (const Context& context = shared_.contexts[subjects[i]]; !context.inhabited && !context.unsatisfiable)
      batches[0].push_back(i);
  Team alone(1, poll);
  Trail trail;
  shared_.trail = &trail;
  while (!batches.empty()) {
    const std::vector<size_t> batch = std::move(batches.back());
    batches.pop_back();
    for (const size_t i : batch) workers_[0].send(subjects[i], {kInhabited, 0});
    settle(alone);
    const bool clash = shared_.clash.exchange(false);
    std::vector<size_t> open;
    Positions found;
    for (const size_t i : batch) {
      found.clear();
      report(subjects[i], positions, found);
      if (clash || found.size() != known[i].size()) open.push_back(i);
    }
    trail.undo();
    if (batch.size() == 1 && !open.empty()) {
      more[batch[0]] = clash ? Positions{0} : found;
    } else if (!open.empty()) {
      const auto middle = open.begin() + std::ssize(open) / 2;
      batches.emplace_back(open.begin(), middle);
      batches.emplace_back(middle, open.end());
    }
  }
  shared_.trail = nullptr;
  return more;
}

}  // namespace surnia::el
