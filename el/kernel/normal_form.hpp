// The twins of RuleSet and Properties in el/normal_form.py, which documents their tables.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/kernel/lists.hpp"

namespace surnia::el {

// Python speaks of terms. `Numbering` and `RoleIndex` turn those into concepts and roles, which are dense.
using Term = int32_t;
using Concept = int32_t;
using Role = int32_t;

constexpr Concept kBottom = 0, kTop = 1;
constexpr Concept kItself = -1;  // as the target of a link: ∃r.Self

// What a concept is to the store's signature.
enum Sort : uint8_t { kUnnamed, kClass, kIndividual };

struct Edge {
  Role role;
  Concept target;
};

template <size_t Width>
using Rows = std::vector<std::array<int32_t, Width>>;

struct RuleSet {
  Rows<2> inclusions, unfoldings, disjoint, key_slots, signature;
  Rows<3> links, existentials;
  Lists conjunctions;
  std::vector<int32_t> conjunction_results, nominals, named, others;

  template <class Visit>
  void each_concept(Visit visit) {
    for (Rows<2>* pairs : {&inclusions, &unfoldings, &disjoint})
      for (auto& [first, second] : *pairs) visit(first), visit(second);
    for (auto& [slot, member] : key_slots) visit(member);
    for (auto& [entity, sort] : signature) visit(entity);
    for (auto& [source, role, target] : links) {
      visit(source);
      if (target != kItself) visit(target);
    }
    for (auto& [role, filler, result] : existentials) visit(filler), visit(result);
    for (auto* column : {&conjunctions.members, &conjunction_results, &nominals, &named, &others})
      for (int32_t& each : *column) visit(each);
  }

  bool empty() {
    bool none = true;
    each_concept([&](int32_t) { none = false; });
    return none;
  }
};

struct Properties {
  Term bottom, top;
  Rows<2> inclusions;
  Rows<4> chains;
  Lists keys;
  Term hub_role, hub;
  bool always_unfold;
};

}  // namespace surnia::el
