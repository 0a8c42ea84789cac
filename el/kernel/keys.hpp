// Finds the named individuals that a key makes equal.
#pragma once

#include <set>
#include <unordered_map>

#include "el/kernel/context.hpp"

namespace surnia::el {

// A key is a list of slots, and a slot a set of concepts: the key's class alone, or ∃p.{v} for one property and all
// values. Named individuals that have a subsumer in common in every slot are the same.
class Keys {
 public:
  explicit Keys(const Properties& properties) : keys_(properties.keys) {
    for (const Term slot : keys_.members) slots_.try_emplace(slot);
  }

  void add(const RuleSet& rules, Concept concept_count) {
    named_.insert(named_.end(), rules.named.begin(), rules.named.end());
    resize(concept_count);
    for (const auto& [slot, member] : rules.key_slots) slots_.at(slot)[member] = true;
  }

  void resize(Concept concept_count) {
    while (!named_.empty() && named_.back() >= concept_count) named_.pop_back();
    for (auto& [slot, members] : slots_) members.resize(concept_count);
  }

  // Calls `equate(a, b)` for enough pairs to join all that agree on a key.
  template <class Equate>
  void apply(std::span<const Context> contexts, Equate equate) const {
    for (size_t key = 0; key < keys_.size(); ++key) {
      std::set<Group> groups{named_};
      for (const Term slot : keys_[key]) groups = split(groups, slots_.at(slot), contexts);
      for (const Group& group : groups)
        for (size_t i = 1; i < group.size(); ++i) equate(group[i], group[0]);
    }
  }

 private:
  using Group = std::vector<Concept>;

  static std::set<Group> split(const std::set<Group>& groups, const std::vector<bool>& slot,
                               std::span<const Context> contexts) {
    std::set<Group> finer;
    for (const Group& group : groups) {
      std::unordered_map<Concept, Group> sharing;
      for (const Concept individual : group)
        for (const Subsumer subsumer : contexts[individual].subsumers.all())
          if (slot[subsumer.id]) sharing[subsumer.id].push_back(individual);
      for (auto& [shared, members] : sharing)
        if (members.size() > 1) finer.insert(std::move(members));
    }
    return finer;
  }

  Group named_;
  Lists keys_;
  std::unordered_map<Term, std::vector<bool>> slots_;
};

}  // namespace surnia::el
