// The order of the rules, choices and backjumping.
#include "dl/kernel/tableau/disjunctions.hpp"

namespace surnia::dl {

bool Tableau::load_individuals(const std::function<void()>& check) {
  check_ = &check;
  individuals_ = program_->individual_count;
  for (NodeId id = 0; id < individuals_; ++id) add_root();
  for (const auto& [individual, atom] : program_->facts) add_fact(individual, atom, kCertain);
  for (const auto& [source, role, target] : program_->edges) connect(source, role, target, kCertain);
  for (const auto& [first, second] : program_->same) equate(first, second, kCertain);
  for (size_t i = 0; i < program_->different.size(); ++i) {
    const int32_t group = graph_.add_group();
    for (const NodeId member : program_->different[i]) join_group(member, group, kCertain);
  }
  propagate();
  agenda_.clear();
  return !clash_;
}

NodeId Tableau::add_root() {
  trace(Event::kAssumption);
  return add_node(kNoNode, true, false, kCertain);
}

void Tableau::state(NodeId node, Atom atom) {
  const Resolved current = resolve(node);
  trace(Event::kAssumption);
  add_fact(current.node, atom, current.dep);
}

Tableau::Outcome Tableau::solve(ExpansionStrategy& strategy, std::vector<NegatedCandidate> negated,
                                const std::function<void()>& check, SearchLimit limit) {
  const size_t begun = graph_.changes();
  strategy_ = &strategy;
  strategy.start(*this);
  negated_ = std::move(negated);
  std::ranges::stable_sort(negated_, {}, &NegatedCandidate::node);
  next_negated_ = 0;
  check_ = &check;
  restarts_ = 0;
  size_t allowance = 5'000 + 300 * static_cast<size_t>(program_->atom_count + individuals_);
  for (size_t due = graph_.changes() + allowance;; spend(10)) {
    propagate();
    if (!clash_) {
      if (graph_.changes() - begun > limit.changes || static_cast<size_t>(graph_.size()) > limit.nodes)
        return Outcome::kGaveUp;
      if (graph_.changes() > due && choices_.size() > frozen_) {
        restart();
        due = graph_.changes() + (allowance += allowance / 2);
      }
      if (step()) continue;
      return Outcome::kModel;
    }
    // Back to the latest choice that the clash rests on. Any later one had no part in it.
    std::vector<Level> levels = deps_.levels(*clash_);
    if (levels.empty()) return Outcome::kNoModel;
    if (levels.back() < frozen_) return Outcome::kNoModelWithFrozenChoices;
    if (choices_[levels.back()].attempt.is_guess()) {
      strategy.retract_guess(*this, levels);
      continue;
    }
    const Attempt attempt = backtrack(levels.back());
    trace(Event::kBackjump, static_cast<int32_t>(levels.back()));
    levels.pop_back();
    Dep why = kCertain;
    for (const Level level : levels) why = deps_.join(why, deps_.on(level));
    if (attempt.kind == Attempt::kAtomHolds) {
      ++failures_[attempt.other];
      strategy.record_failure(*this, attempt);
    }
    carry_out(attempt, true, why);
  }
}

// An unlucky early choice can cost exponential time, or a huge model, where another costs nothing. So a long search
// begins again with other preferences. Each run may be longer than the last, which keeps the search complete.
void Tableau::restart() {
  if (backtrack(static_cast<Level>(frozen_)).kind == Attempt::kAtomFails && next_negated_ > 0) --next_negated_;
  trace(Event::kRestart);
  ++restarts_;
  if (restarts_ % 4 < 2) return;
  for (Atom atom = 0; atom < program_->atom_count; ++atom)
    failures_[atom] = Fingerprint::of(atom + restarts_ * program_->atom_count).low % 64;
}

// Does one thing that propagation cannot. False if nothing is left, and the graph stands for a model.
//
// Individuals are taken up one at a time, so that the choices about one lie together, and a clash in its successors
// does not undo the work on all the others.
bool Tableau::step() {
  const bool idle = agenda_head_ == agenda_.size();
  if (next_negated_ < negated_.size() &&
      (idle || next_negated_ == 0 || negated_[next_negated_].node == negated_[next_negated_ - 1].node))
    return negate_next_candidate();
  strategy_->before_step(*this);
  if (!idle) {
    if (!visit(agenda_[agenda_head_])) ++agenda_head_;
    return true;
  }
  if (next_individual_ < individuals_) {
    enqueue(next_individual_++);
    return true;
  }
  return strategy_->complete(*this) || apply_rules();
}

// True if it changed something, and the node must be visited again after propagation.
bool Tableau::visit(NodeId id) {
  if (!graph_[id].alive) return false;
  return graph_[id].data ? decide_disjunction(id) || check_values(id) : strategy_->visit(*this, id);
}

bool Tableau::negate_next_candidate() {
  const auto [subject, atom] = negated_[next_negated_++];
  const NodeId id = resolve(subject).node;
  enqueue(id);
  if (!graph_[id].label.find(atom)) choose({Attempt::kAtomFails, id, atom});
  return true;
}

// A node may be visited before its turn, and its negated candidates are only of use before its other choices.
bool Tableau::negate_candidate_at(NodeId id) {
  for (const NegatedCandidate& candidate : std::ranges::equal_range(negated_, id, {}, &NegatedCandidate::node))
    if (!graph_[id].label.find(candidate.atom)) {
      choose({Attempt::kAtomFails, id, candidate.atom});
      return true;
    }
  return false;
}

// Returns what the attempt's consequences rest on.
Dep Tableau::open_choice(Attempt attempt) {
  choices_.push_back({attempt, mark(), strategy_->mark()});
  return deps_.on(static_cast<Level>(choices_.size() - 1));
}

void Tableau::choose(Attempt attempt) {
  trace(Event::kChoice, static_cast<int32_t>(choices_.size()));
  carry_out(attempt, false, open_choice(attempt));
}

void Tableau::carry_out(Attempt attempt, bool negated, Dep dep) {
  if (attempt.kind == Attempt::kAtomHolds || attempt.kind == Attempt::kAtomFails) {
    add_fact(attempt.node, attempt.other, dep, (attempt.kind == Attempt::kAtomHolds) != negated);
    // What the atom is known to imply shows most clashes at once, before other choices are made on top of this one.
    if (const ContextId context = horn_->context_of(attempt.other);
        attempt.kind == Attempt::kAtomHolds && !negated && context != kNoContext && !graph_[attempt.node].data)
      for (const Atom atom : (*horn_)[context].label) add_fact(attempt.node, atom, dep);
  } else if ((attempt.kind == Attempt::kEqual) != negated) {
    equate(attempt.node, attempt.other, dep);
  } else {
    separate(attempt.node, attempt.other, dep);
  }
}

// Undoes a choice and all later ones, and returns what it tried.
Attempt Tableau::backtrack(Level level) {
  const Choice undone = choices_[level];
  restore(undone.before);
  strategy_->restore(*this, undone.strategy_mark);
  return undone.attempt;
}

Tableau::Mark Tableau::mark() const {
  return {graph_.trail_size(), deps_.size(),  agenda_head_,    agenda_.size(),
          choices_.size(),     next_negated_, next_individual_};
}

void Tableau::restore(const Mark& mark) {
  graph_.undo(mark.trail);
  deps_.truncate(mark.deps);
  agenda_.resize(mark.agenda_size);
  agenda_head_ = mark.agenda_head;
  choices_.resize(mark.choices);
  next_negated_ = mark.next_negated;
  next_individual_ = mark.next_individual;
  new_facts_.clear();
  new_negations_.clear();
  new_edges_.clear();
  equalities_.clear();
  clash_.reset();
}

// After a backjump this may miss a node that is queued, which then is merely queued twice.
bool Tableau::is_queued(NodeId id) const {
  const size_t position = graph_[id].agenda_position;
  return position >= agenda_head_ && position < agenda_.size() && agenda_[position] == id;
}

void Tableau::enqueue(NodeId id) {
  if (is_queued(id)) return;
  graph_[id].agenda_position = agenda_.size();
  agenda_.push_back(id);
}

void Tableau::spend(size_t steps) {
  if ((steps_ += steps) < 20'000) return;
  steps_ = 0;
  (*check_)();
}

}  // namespace surnia::dl
