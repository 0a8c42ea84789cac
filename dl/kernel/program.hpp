// An ontology in the clause form of dl/program.py, indexed by the atom or role that triggers each rule.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/kernel/lists.hpp"

namespace surnia::dl {

using Atom = int32_t;
using Role = int32_t;  // r ^ 1 is the inverse of r
using NodeId = int32_t;

constexpr Atom kBottom = 0, kThing = 1, kValue = 2;  // every node has kThing or, if it is a data value, kValue
constexpr NodeId kNoNode = -1;

inline Role inverse(Role role) { return role ^ 1; }

inline void sort_distinct(std::vector<int32_t>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

// The tables of Clauses, which documents them.
struct Clauses {
  template <size_t Width>
  using Rows = std::span<const std::array<int32_t, Width>>;

  int32_t atom_count, individual_count, named_count;
  ListsView bodies, heads;
  Rows<3> universals, links;
  Rows<4> at_least, at_most;
  Rows<2> loops, nominals;
  ListsView super_roles;
  std::span<const Role> data_roles, compared_roles;
  Rows<2> disjoint_roles, facts, same;
  Rows<3> edges;
  ListsView different;
  std::span<const Atom> range_atoms;
  ListsView range_cells;
  std::span<const int32_t> cell_sizes;
  ListsView rules, reach_atoms;
};

// A list of T for each key, built once.
template <class T>
class Index {
 public:
  void add(int32_t key, T item) { added_.emplace_back(key, item); }

  void finish(size_t keys) {
    starts_.assign(keys + 1, 0);
    for (const auto& entry : added_) ++starts_[entry.first];
    for (size_t key = 0; key < keys; ++key) starts_[key + 1] += starts_[key];
    items_.resize(added_.size());
    for (auto entry = added_.rbegin(); entry != added_.rend(); ++entry) items_[--starts_[entry->first]] = entry->second;
    added_ = {};
  }

  std::span<const T> operator[](int32_t key) const {
    return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
  }

 private:
  std::vector<std::pair<int32_t, T>> added_;
  std::vector<uint32_t> starts_;
  std::vector<T> items_;
};

struct Program {
  explicit Program(const Clauses& clauses);

  using SubRoles = std::vector<std::vector<Role>>;  // of each role, itself included

  // An atom of a clause's body. `partner` is the other one that is likeliest to be absent, or itself if there is none.
  struct Trigger {
    Atom partner;
    int32_t clause;
  };
  struct Universal {
    Role role;
    Atom filler;
  };
  struct Link {
    Role role;
    NodeId individual;  // kNoNode for the node itself
  };
  struct Cardinality {
    int32_t count;
    Role role;
    Atom filler;
    int32_t id;
  };
  // Which of the indexes below have something for an atom.
  enum Kind : uint8_t { kUniversal = 1, kAtLeast = 2, kAtMost = 4, kLink = 8, kRange = 16 };

  bool is_sub_role(Role r, Role s) const { return super_role_bits_[r * role_words_ + s / 64] >> s % 64 & 1; }

  // Calls `visit(filler)` for each universal of an atom that applies to an edge by this role.
  template <class Visit>
  void pass(Atom atom, Role role, Visit visit) const {
    if (const int32_t row = row_of_[atom]; row >= 0) {
      for (const Atom filler : passed_[role * rows_ + row]) visit(filler);
    } else {
      for (const auto& [over, filler] : universals[atom])
        if (is_sub_role(role, over)) visit(filler);
    }
  }

  int32_t atom_count, individual_count, named_count;  // the named individuals come first
  int32_t restriction_count;                          // their ids follow those of the atoms
  Lists bodies, heads;
  std::vector<uint8_t> kinds;
  Index<Trigger> triggers;
  Index<Trigger> anchors;    // each clause once, under the rarest atom of its body
  Index<Trigger> conflicts;  // the triggers of clauses with no head
  Index<Atom> excludable;    // of the atom and its direct consequences, those that have conflicts
  Index<Universal> universals;
  Index<Universal> sources;          // by B, for each A → ∀r.B: r and A
  Index<Trigger> crossing_premises;  // by the sole head of a clause: the atoms of its body that come over an edge
  Index<Link> links;
  Index<Cardinality> at_least, at_most;
  std::vector<uint8_t> is_counted;  // the filler of an at-most restriction
  std::vector<NodeId> nominal_of;
  bool has_nominals = false;  // whether anything can lead from an anonymous node to an individual

  Index<Atom> role_ranges;  // what every edge by a role gives its target
  Index<Atom> loop_atoms;   // what a loop by a role gives its node
  Index<Role> disjoint_with;
  std::vector<uint8_t> is_data_role, is_compared, has_universal;
  bool compares_values = false;

  std::vector<std::array<int32_t, 2>> facts, same;
  std::vector<std::array<int32_t, 3>> edges;
  Lists different;

  Index<int32_t> cells;  // of a range atom: the ends of half-open intervals
  std::vector<int32_t> cell_sizes;
  Lists rules, reach_atoms;

 private:
  void index_clauses();
  void index_backwards(const Clauses& clauses);
  void index_roles(const Clauses& clauses, const SubRoles& subs);
  void tabulate_universals(const SubRoles& subs);

  // A state of an automaton may have dozens of universals, of which one applies to an edge. Such atoms have a row each.
  std::vector<int32_t> row_of_;
  int32_t rows_ = 0;
  Index<Atom> passed_;  // by role and row

  size_t role_words_;
  std::vector<uint64_t> super_role_bits_;
};

}  // namespace surnia::dl
