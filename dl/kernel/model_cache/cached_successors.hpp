// Successors that a search for a finite model takes from the model cache, and the models that it adds.
#pragma once

#include "dl/kernel/model_cache/cache_probe.hpp"
#include "dl/kernel/tableau/tableau.hpp"

namespace surnia::dl {

class CachedSuccessors {
 public:
  CachedSuccessors(const Program& program, ModelCache& cache)
      : program_(&program), cache_(&cache), probes_(16, CacheProbe(program)), excluded_(program.atom_capacity) {}

  void start() { excluded_.clear(); }
  CacheProbe& probe() { return probes_[current_]; }

  struct Served {
    bool guessed = false;                      // it made a choice, which must be propagated first
    const CachedSuccessor* missing = nullptr;  // the first that the cache lacks
  };

  // Meets the node's restrictions from the cache. Those that a negated candidate bears on come first, and then those
  // whose successors are given the least: what they pass up may be more for the others.
  Served serve(Tableau& tableau, NodeId id) {
    const auto lock = start_probe(tableau[id], id);
    update_successors(tableau[id]);
    for (CachedSuccessor& successor : tableau[id].successors)
      if (successor.sought == 0 && !is_served(tableau, id, successor) && look_up(tableau, id, successor)) return {true};
    std::vector<std::pair<std::pair<bool, size_t>, CachedSuccessor*>> wanted;
    for (CachedSuccessor& successor : tableau[id].successors)
      if (const Role role = successor.restriction->role; !is_served(tableau, id, successor))
        wanted.push_back({{probe().barred(role).empty(), probe().passed(role).word_count()}, &successor});
    std::ranges::sort(wanted);
    for (const auto& [_, successor] : wanted) {
      if (is_served(tableau, id, *successor)) continue;
      if (successor->sought != tableau[id].facts_seen && look_up(tableau, id, *successor)) return {true};
      if (successor->cached == kNotCached) return {false, successor};
    }
    return {};
  }

  // After a cached successor has failed: the atoms that it brought and that clash by themselves, or else all, are not
  // to be guessed again.
  void exclude_guesses(Tableau& tableau, NodeId id, CachedNodeId cached) {
    std::vector<Atom> brought;
    {
      const auto lock = cache_->lock();
      (*cache_)[cached].returned.for_each([&](Atom atom) {
        if (!tableau[id].label.holding(atom)) brought.push_back(atom);
      });
    }
    bool found = false;
    for (const Atom atom : brought) {
      const Tableau::Mark before = tableau.mark();
      tableau.add_fact(id, atom, kCertain);
      tableau.propagate();
      if (tableau.has_clash()) excluded_.insert(atom), found = true;
      tableau.restore(before);
    }
    for (const Atom atom : brought)
      if (!found) excluded_.insert(atom);
  }

  // Puts the model just found into the cache.
  void cache_model(Tableau& tableau) {
    if (program_->has_overlay() || (tableau.size() == Graph::kNowhere + 2 && !cache_->keeps_lone_roots)) return;
    std::vector<CachedNodeId> cached_as(tableau.size(), kNotCached);
    const auto lock = cache_->lock();
    if (cache_->is_full()) return;
    CachedNodeId next = cache_->size();
    for (NodeId id = 0; id < tableau.size(); ++id)
      if (tableau[id].alive && !tableau[id].data) cached_as[id] = next++;
    std::vector<ModelCache::CachedNode> entries;
    for (NodeId id = 0; id < tableau.size(); ++id) {
      if (cached_as[id] == kNotCached) continue;
      Node& node = tableau[id];
      ModelCache::CachedNode& entry = entries.emplace_back();
      for (const Edge& edge : node.edges)
        if (cached_as[edge.target] != kNotCached) entry.neighbours.push_back({edge.role, cached_as[edge.target]});
      // A backjump may have made the node forget its cached successors. They are nearly always found again.
      probe().load(node.label);
      update_successors(node);
      for (CachedSuccessor& successor : node.successors) {
        if (!is_served(tableau, id, successor) && (look_up(tableau, id, successor) || successor.cached == kNotCached))
          return;
        if (successor.cached != kNotCached) entry.neighbours.push_back({successor.restriction->role, successor.cached});
      }
      if (node.meets && !(node.meets->count > 1 && tableau[node.parent].kinds & Program::kAtMost)) {
        entry.meets = node.meets;
        entry.returned = probe().passed(inverse(node.meets->role)).compact();
        entry.counted = probe().counted(inverse(node.meets->role));
        entry.premises = premises(tableau.horn(), node, entry.returned);
      }
      entry.label = probe().held.compact();
    }
    for (ModelCache::CachedNode& entry : entries) cache_->add(std::move(entry));
  }

 private:
  // Locks the cache and starts a probe for this node.
  std::unique_lock<std::mutex> start_probe(const Node& node, NodeId id) {
    current_ = id % probes_.size();
    probe().load(node.label);
    // What it passes down is worked out before others are kept waiting.
    for (const CachedSuccessor& successor : node.successors) probe().passed(successor.restriction->role);
    for (const Fact& fact : node.label.facts().subspan(node.facts_seen))
      if (fact.holds && program_->kinds[fact.atom] & Program::kAtLeast)
        for (const Program::Cardinality& restriction : program_->at_least[fact.atom]) probe().passed(restriction.role);
    return cache_->lock();
  }

  // Drops the cached successors that the node's new facts spoil, and lists its new restrictions as needing one.
  void update_successors(Node& node) {
    const auto facts = node.label.facts();
    if (node.facts_seen == facts.size()) return;
    for (CachedSuccessor& successor : node.successors)
      if (successor.cached != kNotCached &&
          (probe().counts_with((*cache_)[successor.cached]) ||
           !cache_->admits(successor.cached, probe().passed(successor.restriction->role))))
        successor = {successor.restriction, successor.dep};
    for (const Fact& fact : facts.subspan(node.facts_seen))
      if (fact.holds && program_->kinds[fact.atom] & Program::kAtLeast)
        for (const Program::Cardinality& restriction : program_->at_least[fact.atom])
          node.successors.push_back({&restriction, fact.dep});
    node.facts_seen = static_cast<uint32_t>(facts.size());
  }

  // By a neighbour, or by a cached successor for this restriction or another.
  bool is_served(Tableau& tableau, NodeId id, const CachedSuccessor& wanted) {
    const auto serves = [&](const CachedSuccessor& successor) {
      return successor.cached != kNotCached &&
             program_->is_sub_role(successor.restriction->role, wanted.restriction->role) &&
             (*cache_)[successor.cached].label.contains(wanted.restriction->filler);
    };
    return wanted.cached != kNotCached || tableau.is_met(id, *wanted.restriction) ||
           std::ranges::any_of(tableau[id].successors, serves);
  }

  // Takes a node of the cache that suits as it is. Failing that, it guesses that the atoms hold which the nearest one
  // would pass up, and is then true.
  bool look_up(Tableau& tableau, NodeId id, CachedSuccessor& successor) {
    const DenseAtomSet& passed = probe().passed(successor.restriction->role);
    std::vector<ModelCache::Candidate>& candidates = cache_->meeting(*successor.restriction);
    std::vector<std::pair<int, CachedNodeId>> nearest;
    successor.sought = tableau[id].facts_seen;
    tableau.count_steps(20 * candidates.size());
    for (auto candidate = candidates.rbegin(); candidate != candidates.rend(); ++candidate) {
      if (!probe().held.contains(candidate->premise) || passed.contains(candidate->refused)) continue;
      const ModelCache::CachedNode& entry = (*cache_)[candidate->cached];
      if (const Atom missing = probe().held.first_lacking(entry.premises); missing != kBottom) {
        candidate->premise = missing;
      } else if (const Atom refused = passed.first_in(entry.refused); refused != kBottom) {
        candidate->refused = refused;
      } else if (probe().counts_with(entry)) {
        continue;
      } else if (const int lacking = probe().held.lacks(entry.returned); lacking > 0) {
        nearest.emplace_back(lacking, candidate->cached);
      } else if (cache_->admits(candidate->cached, passed)) {
        successor.cached = candidate->cached;
        std::rotate(candidates.rbegin(), candidate, candidate + 1);
        return false;
      }
    }
    std::ranges::sort(nearest);
    for (const auto& [_, cached] : nearest) {
      const AtomSet& returned = (*cache_)[cached].returned;
      if (probe().held.lacks_any(returned, excluded_) || probe().negated.first_in(returned) != kBottom ||
          !cache_->admits(cached, passed))
        continue;
      const Dep dep = tableau.open_choice({Attempt::kCachedSuccessor, id, cached});
      returned.for_each([&](Atom atom) { tableau.add_fact(id, atom, dep); });
      successor = {successor.restriction, successor.dep};
      const auto candidate = std::ranges::find(candidates, cached, &ModelCache::Candidate::cached);
      std::rotate(candidate, candidate + 1, candidates.end());
      return true;
    }
    return false;
  }

  // What the node passes up that may be a mere echo of its parent, and could take part in a clash. To guess such an
  // atom of a predecessor would only spread the accidents of one test.
  AtomSet premises(const HornSaturation& horn, const Node& node, const AtomSet& returned) const {
    AtomSet found;
    returned.for_each([&](Atom atom) {
      for (const Atom risk : program_->excludable[atom])
        program_->pass(atom, node.meets->role, [&](Atom) { found.insert(risk); });
    });
    if (const ContextId context = horn.context_of(node.meets->filler); context != kNoContext && !found.words().empty())
      for (const Atom atom : horn[context].label)
        program_->pass(atom, inverse(node.meets->role), [&](Atom own) {
          for (const Atom risk : program_->excludable[own])
            if (found.contains(risk)) found.erase(risk);
        });
    return found;
  }

  const Program* program_;
  ModelCache* cache_;
  std::vector<CacheProbe> probes_;  // for the last few nodes
  size_t current_ = 0;
  DenseAtomSet excluded_;  // that no cached successor may bring
};

}  // namespace surnia::dl
