// The rules and the contexts, which all workers have in common.
#pragma once

#include "el/kernel/agenda.hpp"
#include "el/kernel/role_index.hpp"
#include "el/kernel/rule_index.hpp"
#include "el/kernel/trail.hpp"

namespace surnia::el {

struct SharedState {
  explicit SharedState(const Properties& properties) : roles(properties), always_unfold(properties.always_unfold) {}

  RuleIndex rules;
  RoleIndex roles;
  const bool always_unfold;
  Edge hub{-1, -1};
  bool has_nominals = false;
  // By concept. A context holds the marker of a disjoint group like a subsumer, once it has one member of the group.
  std::vector<bool> is_nominal, is_marker;

  Contexts contexts;
  Agenda agenda;
  Trail* trail = nullptr;                   // the innermost that is open
  std::atomic<bool> clash = false;          // an inhabited context is unsatisfiable
  std::atomic<bool> nominals_grew = false;  // since the keys were last applied

  std::mutex mutex;                 // for the next
  std::vector<Concept> singletons;  // the roots that are no nominals and have had a kSame link
};

}  // namespace surnia::el
