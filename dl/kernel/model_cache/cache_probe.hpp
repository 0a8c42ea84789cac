// A label in the form in which it is compared with the nodes of the cache. It follows a growing label cheaply.
#pragma once

#include <deque>

#include "dl/kernel/label.hpp"
#include "dl/kernel/model_cache/model_cache.hpp"

namespace surnia::dl {

class CacheProbe {
 public:
  explicit CacheProbe(const Program& program)
      : held(program.atom_capacity), negated(program.atom_capacity), program_(&program) {}

  DenseAtomSet held, negated;

  void load(const Label& label) {
    if (!continues_with(label)) clear();
    for (const Fact& fact : label.facts().subspan(facts_.size())) {
      facts_.push_back(fact);
      (fact.holds ? held : negated).insert(fact.atom);
      if (!fact.holds || !program_->kinds[fact.atom]) continue;
      if (program_->kinds[fact.atom] & Program::kUniversal) universals_.push_back(fact.atom);
      if (program_->kinds[fact.atom] & Program::kAtMost)
        for (const Program::Cardinality& restriction : program_->at_most[fact.atom]) at_most_.push_back(&restriction);
    }
  }

  // What it gives a neighbour by this role.
  const DenseAtomSet& passed(Role role) {
    const size_t position = std::ranges::find(roles_, role) - roles_.begin();
    if (position == roles_.size()) roles_.push_back(role);
    if (position == passed_.size()) passed_.push_back({DenseAtomSet(program_->atom_capacity)});
    Passed& given = passed_[position];
    for (; program_->has_universal[role] && given.from < universals_.size(); ++given.from)
      program_->pass(universals_[given.from], role, [&](Atom filler) { given.atoms.insert(filler); });
    return given.atoms;
  }

  // The atoms that a neighbour by this role must not have, as they would pass back one that is negated.
  std::vector<Atom> barred(Role role) const {
    std::vector<Atom> atoms;
    negated.for_each_word([&](AtomSet::Word word) {
      AtomSet::for_each(word, [&](Atom atom) {
        for (const auto& [over, source] : program_->sources[atom])
          if (program_->is_sub_role(inverse(role), over)) atoms.push_back(source);
      });
    });
    return atoms;
  }

  // The fillers of the at-most restrictions that count its neighbours by this role.
  AtomSet counted(Role role) const {
    AtomSet fillers;
    for (const Program::Cardinality* restriction : at_most_)
      if (program_->is_sub_role(role, restriction->role)) fillers.insert(restriction->filler);
    return fillers;
  }

  // Whether an at-most restriction of either would count the other.
  bool counts_with(const ModelCache::CachedNode& entry) const {
    const auto counts = [&](const Program::Cardinality* restriction) {
      return program_->is_sub_role(entry.meets->role, restriction->role) && entry.label.contains(restriction->filler);
    };
    return held.first_in(entry.counted) != kBottom || std::ranges::any_of(at_most_, counts);
  }

 private:
  struct Passed {
    DenseAtomSet atoms;
    size_t from = 0;  // so many of the universals
  };

  bool continues_with(const Label& label) const {
    const auto same = [](Fact first, Fact second) { return first.atom == second.atom && first.holds == second.holds; };
    return facts_.size() <= label.facts().size() &&
           std::ranges::equal(facts_, label.facts().first(facts_.size()), same);
  }

  void clear() {
    held.clear();
    negated.clear();
    facts_.clear();
    universals_.clear();
    at_most_.clear();
    for (size_t i = 0; i < roles_.size(); ++i) passed_[i].atoms.clear(), passed_[i].from = 0;
    roles_.clear();
  }

  const Program* program_;
  std::vector<Fact> facts_;
  std::vector<Atom> universals_;
  std::vector<const Program::Cardinality*> at_most_;
  std::vector<Role> roles_;
  std::deque<Passed> passed_;  // by each of `roles_`
};

}  // namespace surnia::dl
