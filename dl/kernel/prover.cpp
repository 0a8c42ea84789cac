#include "dl/kernel/prover.hpp"

#include <iterator>

namespace surnia::dl {
namespace {

using Outcome = Tableau::Outcome;

constexpr int kFirmLead = 1 << 20;

void remove_all(std::vector<int32_t>& values, const std::vector<int32_t>& sorted) {
  std::erase_if(values, [&](int32_t value) { return std::ranges::binary_search(sorted, value); });
}

}  // namespace

Prover::Prover(const Clauses& clauses, int threads, bool trusts_saturation, bool shares_first)
    : program_(clauses),
      horn_(program_, shares_first ? 0 : HornSaturation::kBudget),
      unsatisfiable_(program_.atom_capacity),
      cache_(program_),
      trusts_saturation_(trusts_saturation),
      threads_(threads),
      sharing_lead_(shares_first ? kFirmLead : 0) {}

bool Prover::is_consistent(const Poll& poll) {
  if (consistent_) return *consistent_;
  Team team(1, poll);
  const std::function<void()> check = [&] { team.check(0); };
  ++tests_;
  TreeSearch individuals(new_tableau(), signatures_);
  Tableau& loaded = individuals.tableau;
  if (!loaded.load_individuals(check) || !loaded.saturate_individuals(horn_)) return *(consistent_ = false);
  const std::array<int32_t, 2> starts{0, 1};
  const ContextId top = horn_.run({starts, {&kThing, 1}}, check)[0];
  learn_from_saturation();
  TreeSearch model = individuals;
  auto& [tableau, strategy] = model;
  if (program_.individual_count == 0) tableau.adopt(tableau.add_root(), {top, kCertain});
  if (tableau.solve(strategy, {}, check) != Outcome::kModel) return *(consistent_ = false);
  strategy.learn(tableau, 0, kNoNode);
  if (model_graph_) model_graph_->add(tableau.graph(), strategy.blocking(), 0, program_.individual_count);
  tableau.freeze();
  beside_individuals_.push_back({std::move(individuals), std::move(model), {}, {}});
  apart_.push_back({{new_tableau(), signatures_}, {}, {}, {}});
  return *(consistent_ = true);
}

Lists Prover::subsumers(std::span<const int32_t> subjects, std::span<const Atom> candidates,
                        std::span<const int32_t> subject_of, Atom probe, const Clauses* overlay, const Poll& poll) {
  Team team(threads_, poll);
  if (!is_consistent(poll)) return team.map(subjects.size(), [](int, size_t, Positions& out) { out.push_back(0); });
  Question question{subjects, candidates, std::vector<int32_t>(program_.atom_capacity, -1), probe,
                    std::vector<Subsumers>(subjects.size())};
  for (size_t i = 0; i < candidates.size(); ++i) question.position_of[candidates[i]] = static_cast<int32_t>(i);
  if (overlay) program_.overlay(*overlay);
  answer(question, subject_of, team);
  if (overlay) retract();
  return team.map(subjects.size(), [&](int, size_t i, Positions& out) {
    const Subsumers& subsumers = question.subsumers[i];
    if (subsumers.unsatisfiable) return out.push_back(0);
    out.insert(out.end(), subsumers.known.begin(), subsumers.known.end());
  });
}

ModelGraph::Tables Prover::model_graph(std::span<const Atom> subjects, std::span<const Atom> wanted, const Poll& poll) {
  model_graph_.emplace(program_, wanted);
  cache_.keeps_lone_roots = true;
  subsumers(subjects, {&kBottom, 1}, std::array{-1}, kThing, nullptr, poll);
  model_graph_->add(cache_);
  return std::move(model_graph_->tables);
}

// The numbers of the overlay's atoms will be used again, so nothing may remember them.
void Prover::retract() {
  horn_.retract();
  signatures_.retract();
  cache_.retract();
  for (Atom atom = program_.atom_count; atom < program_.atom_capacity; ++atom) unsatisfiable_.erase(atom);
  for (WorkerState& worker : apart_) worker.sharing.reset();
  program_.retract();
}

void Prover::answer(Question& question, std::span<const int32_t> subject_of, Team& team) {
  std::vector<size_t> classes, individuals;
  for (size_t i = 0; i < question.subjects.size(); ++i)
    (question.subjects[i] >= 0 ? classes : individuals).push_back(i);

  saturate(question, classes, team);
  saturated_ += std::erase_if(classes, [&](size_t i) { return question.subsumers[i].finished.load(); });
  // Small labels first: they tend to be the successors of the others, which their models then serve.
  std::ranges::stable_sort(classes, {}, [&](size_t i) { return horn_[question.subsumers[i].context].label.size(); });
  team.total = classes.size() + individuals.size();
  in_parallel(team, classes.size(), [&](size_t i, WorkerState& worker) { test_class(question, classes[i], worker); });

  rule_out_by_cache(question);
  // The general classes first: what is proved of one then holds of all below it.
  std::erase_if(classes, [&](size_t i) { return question.subsumers[i].finished.load(); });
  std::ranges::stable_sort(classes, {}, [&](size_t i) { return question.subsumers[i].known.size(); });
  team.total += classes.size();
  in_parallel(team, classes.size(), [&](size_t i, WorkerState& worker) {
    Subsumers& subsumers = question.subsumers[classes[i]];
    while (!subsumers.finished) {
      for (size_t k = 0, count = subsumers.known.size(); k < count; ++k)
        if (const int32_t above = subject_of[subsumers.known[k]]; above >= 0 && question.subsumers[above].finished)
          std::ranges::copy(question.subsumers[above].known, std::back_inserter(subsumers.known));
      sort_distinct(subsumers.known);
      remove_all(subsumers.possible, subsumers.known);
      test_class(question, classes[i], worker);
    }
  });
  test_individuals(question, individuals, team);
}

template <class Work>
void Prover::in_parallel(Team& team, size_t count, Work work) {
  const size_t useful = std::min<size_t>(team.size(), count);
  if (count == 0) return;
  while (workers().size() < useful) workers().push_back(workers()[0]);
  std::atomic<size_t> next = 0;
  const auto job = [&](int member) {
    WorkerState& worker = workers()[member];
    worker.check = [&team, member] { team.check(member); };
    for (size_t i; (i = next++) < count; ++team.done) work(i, worker);
  };
  team.run(job, useful);
}

// Gives each class what the Horn clauses imply, which finishes those whose contexts are not open.
void Prover::saturate(Question& question, std::span<const size_t> classes, Team& team) {
  Lists cores;
  for (const size_t i : classes) {
    cores.members.push_back(question.subjects[i]);
    if (question.probe != kThing && !program_.triggers[question.probe].empty()) cores.members.push_back(question.probe);
    cores.close();
  }
  const std::vector<ContextId> contexts = horn_.run(cores.view(), [&] { team.check(0); });
  learn_from_saturation();
  // So many contexts mean as many labels in a tree.
  if (horn_.is_spent() && sharing_lead_ == 0) sharing_lead_ = 1;
  for (size_t k = 0; k < classes.size(); ++k) {
    Subsumers& subsumers = question.subsumers[classes[k]];
    const HornSaturation::Context& context = horn_[subsumers.context = contexts[k]];
    for (const Atom atom : context.label)
      if (question.position_of[atom] >= 0) subsumers.known.push_back(question.position_of[atom]);
    subsumers.unsatisfiable = context.unsatisfiable;
    subsumers.finished = context.unsatisfiable || (trusts_saturation_ && !context.open);
  }
}

void Prover::learn_from_saturation() {
  const std::vector<ContextId> closed = horn_.find_closed();
  if (!trusts_saturation_) return;
  std::array<std::vector<Fingerprint>, 2> signatures;
  for (const ContextId id : closed) {
    signatures[horn_[id].overlaid].push_back(Fingerprint::of(horn_[id].label));
    if (model_graph_) model_graph_->add(horn_, id);
  }
  for (const bool overlaid : {false, true}) signatures_.insert(signatures[overlaid], overlaid);
}

// Each node of the cache is an instance of its atoms, and of no candidate that it lacks; except that one which is
// decided by a disjunction is decided only where the probe is, and those of an overlay nowhere.
void Prover::rule_out_by_cache(Question& question) const {
  if (cache_.size() == 0 || program_.has_overlay()) return;
  std::vector<Subsumers*> subsumers_of(program_.atom_capacity);
  for (size_t i = 0; i < question.subjects.size(); ++i)
    if (question.subjects[i] >= 0) subsumers_of[question.subjects[i]] = &question.subsumers[i];
  std::vector<uint8_t> needs_probe(program_.atom_capacity);
  for (std::vector<Atom> stack{question.probe}; !stack.empty();) {
    const Atom top = stack.back();
    stack.pop_back();
    for (const Program::Trigger trigger : program_.triggers[top])
      for (const Atom head : program_.heads[trigger.clause])
        if ((top == question.probe || program_.bodies[trigger.clause].size() == 1) &&
            !std::exchange(needs_probe[head], true))
          stack.push_back(head);
  }
  for (CachedNodeId cached = 0; cached < cache_.size(); ++cached) {
    const AtomSet& label = cache_[cached].label;
    const auto lacks = [&](int32_t position) {
      return !needs_probe[question.candidates[position]] && !label.contains(question.candidates[position]);
    };
    label.for_each([&](Atom atom) {
      if (subsumers_of[atom]) std::erase_if(subsumers_of[atom]->possible, lacks);
    });
  }
}

// Makes some progress with one class.
void Prover::test_class(Question& question, size_t subject, WorkerState& worker) {
  Subsumers& subsumers = question.subsumers[subject];
  const auto is_open = [&] { return !subsumers.unsatisfiable && (!subsumers.tested || !subsumers.possible.empty()); };
  const auto state = [&] { return std::pair(subsumers.tested, subsumers.possible.size()); };
  const auto before = state();
  if (is_open() && worker.optimistic) test(question, {&subject, 1}, *worker.optimistic, worker.check);
  if (is_open() && worker.optimistic && state() == before) test(question, {&subject, 1}, worker.exact, worker.check);
  if (is_open() && !worker.optimistic) test_both_ways(question, subject, worker);
  subsumers.finished = !is_open();
}

// A tree may be far larger than a model needs to be, and a finite model may not exist. So the two searches take turns,
// each with twice its previous limit. While trees are ahead, only their size ends a search for one.
void Prover::test_both_ways(Question& question, size_t subject, WorkerState& worker) {
  const bool shares_first = sharing_lead_ > 0;
  for (size_t turn = 0;; ++turn) {
    const bool shares = shares_first == (turn % 2 == 0);
    const size_t nodes = (shares ? std::clamp(program_.restriction_count, 100, 5'000) : 20'000) *
                         (size_t{1} << std::min<size_t>(turn / 2, 32));
    const Tableau::SearchLimit limit{nodes, shares ? 200 * nodes : shares_first ? 50 * nodes : SIZE_MAX};
    if (shares && !worker.sharing) worker.sharing.emplace(new_tableau(), cache_);
    const auto run = [&](auto& search) { return test(question, {&subject, 1}, search, worker.check, limit); };
    if ((shares ? run(*worker.sharing) : run(worker.exact)) == Outcome::kGaveUp) continue;
    if (shares && sharing_lead_ < 64) ++sharing_lead_;
    if (!shares && shares_first) sharing_lead_ -= 8;
    return;
  }
}

// One model serves all individuals, so they are tested together; and first on the one that there is.
void Prover::test_individuals(Question& question, std::span<const size_t> subjects, Team& team) {
  const std::function<void()> check = [&] { team.check(0); };
  WorkerState& worker = beside_individuals_[0];
  TreeSearch* search = &*worker.optimistic;
  for (std::vector<size_t> open(subjects.begin(), subjects.end()); !open.empty(); search = &worker.exact)
    if (test(question, open, *search, check) == Outcome::kModel)
      team.done += std::erase_if(open, [&](size_t i) { return question.subsumers[i].possible.empty(); });
}

// Without frozen choices this always gains something: the first negated candidate is the first choice, so it
// either stands in the model or is overturned for certain.
Outcome Prover::test(Question& question, std::span<const size_t> subjects, auto& search,
                     const std::function<void()>& check, Tableau::SearchLimit limit) {
  Tableau& tableau = search.tableau;
  const Tableau::Mark start = tableau.mark();
  const NodeId first = tableau.size();
  std::vector<NodeId> nodes;
  std::vector<Tableau::NegatedCandidate> negated;
  if (program_.has_nominals || question.subjects[subjects[0]] < 0)
    for (const auto& [individual, atom] : program_.overlaid_facts) tableau.state(individual, atom);
  for (const size_t i : subjects) {
    const int32_t subject = question.subjects[i];
    const NodeId node = nodes.emplace_back(subject >= 0 ? tableau.add_root() : ~subject);
    if (subject >= 0) tableau.adopt(node, {question.subsumers[i].context, kCertain});
    tableau.state(node, question.probe);
    for (const int32_t known : question.subsumers[i].known) tableau.state(node, question.candidates[known]);
    for (const int32_t possible : question.subsumers[i].possible)
      negated.push_back({node, question.candidates[possible]});
  }
  ++tests_;
  const Outcome outcome = tableau.solve(search.strategy, std::move(negated), check, limit);
  if (const int32_t subject = question.subjects[subjects[0]]; outcome == Outcome::kNoModel && subject >= 0)
    unsatisfiable_.insert(subject);
  for (size_t k = 0; k < subjects.size(); ++k) {
    Subsumers& subsumers = question.subsumers[subjects[k]];
    subsumers.unsatisfiable = outcome == Outcome::kNoModel;
    if (outcome == Outcome::kModel) read(question, tableau, nodes[k], subsumers);
  }
  if (outcome == Outcome::kModel) search.strategy.learn(tableau, first, nodes[0] == first ? first : kNoNode);
  if constexpr (requires { search.strategy.blocking(); })
    if (outcome == Outcome::kModel && model_graph_)
      model_graph_->add(tableau.graph(), search.strategy.blocking(), first,
                        program_.has_nominals ? program_.individual_count : 0);
  tableau.restore(start);
  return outcome;
}

void Prover::read(const Question& question, const Tableau& tableau, NodeId node, Subsumers& subsumers) {
  Positions present;
  tableau.read(node, [&](Atom atom, bool certain) {
    if (const int32_t position = question.position_of[atom]; position >= 0)
      (certain ? subsumers.known : present).push_back(position);
  });
  sort_distinct(subsumers.known);
  sort_distinct(present);
  if (std::exchange(subsumers.tested, true))
    std::erase_if(present, [&](int32_t position) { return !std::ranges::binary_search(subsumers.possible, position); });
  remove_all(present, subsumers.known);
  subsumers.possible = std::move(present);
}

}  // namespace surnia::dl
