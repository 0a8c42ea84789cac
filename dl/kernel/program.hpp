// An ontology in the clause form of dl/program.py, indexed by the atom or role that triggers each rule.
//
// A question's clauses are an *overlay*. They have atoms of their own, and are *guarded*: each applies only where one
// of those holds. So a model of the ontology is one of the overlay too, and all that is known stays true.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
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

// A list of T for each key. It is built once, and can then be extended for a while.
template <class T>
class Index {
 public:
  void add(int32_t key, T item) { added_.emplace_back(key, item); }

  // Takes in what was added. No item moves while extensions of empty lists have at most `spare` items.
  void finish(size_t keys, size_t spare = 0) {
    if (!extents_.empty()) return extend();
    extents_.resize(keys);
    for (const auto& entry : added_) ++extents_[entry.first].end;
    for (Extent& extent : extents_) extent.begin = extent.end = size_ += extent.end;
    items_.reserve(size_ + spare);
    items_.resize(size_);
    for (auto entry = added_.rbegin(); entry != added_.rend(); ++entry)
      items_[--extents_[entry->first].begin] = entry->second;
    added_ = {};
  }

  // Back to what it was when first finished.
  void retract() {
    for (; !replaced_.empty(); replaced_.pop_back()) extents_[replaced_.back().first] = replaced_.back().second;
    items_.resize(size_);
  }

  std::span<const T> operator[](int32_t key) const {
    return {items_.data() + extents_[key].begin, items_.data() + extents_[key].end};
  }

 private:
  struct Extent {
    uint32_t begin = 0, end = 0;
  };

  // A list that grows is copied to the end.
  void extend() {
    std::ranges::stable_sort(added_, {}, &std::pair<int32_t, T>::first);
    for (size_t i = 0; i < added_.size();) {
      const int32_t key = added_[i].first;
      const Extent old = replaced_.emplace_back(key, extents_[key]).second;
      extents_[key].begin = static_cast<uint32_t>(items_.size());
      for (uint32_t at = old.begin; at < old.end; ++at) items_.push_back(T(items_[at]));
      for (; i < added_.size() && added_[i].first == key; ++i) items_.push_back(added_[i].second);
      extents_[key].end = static_cast<uint32_t>(items_.size());
    }
    added_.clear();
  }

  std::vector<std::pair<int32_t, T>> added_;
  std::vector<Extent> extents_;
  std::vector<T> items_;
  uint32_t size_ = 0;  // without extensions
  std::vector<std::pair<int32_t, Extent>> replaced_;
};

struct Program {
  explicit Program(const Clauses& clauses);

  // One at a time. It may have facts about its own atoms, but no new roles or individuals, and no loops or rules.
  void overlay(const Clauses& clauses);
  void retract();
  bool has_overlay() const { return before_.has_value(); }
  bool is_overlaid(Atom atom) const { return atom >= atom_count; }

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
  int32_t atom_capacity;                              // with room for those of an overlay
  int32_t restriction_count;                          // their ids begin at `atom_capacity`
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

  std::vector<std::array<int32_t, 2>> facts, overlaid_facts, same;
  std::vector<std::array<int32_t, 3>> edges;
  Lists different;

  Index<int32_t> cells;  // of a range atom: the ends of half-open intervals
  std::vector<int32_t> cell_sizes;
  Lists rules, reach_atoms;

 private:
  // What `retract` restores.
  struct BeforeOverlay {
    size_t clauses;
    bool has_nominals;
    std::vector<Atom> uncounted;
    std::optional<std::pair<Index<int32_t>, std::vector<int32_t>>> cells;  // with their sizes, if they were cut anew
  };

  void index_atoms(const Clauses& clauses, Atom first_atom);
  void index_clauses(int32_t first_clause, Atom first_atom, Atom end_atom);
  void index_backwards(int32_t first_clause, const Clauses& clauses);
  void index_cells(const Clauses& clauses);
  void index_roles(const Clauses& clauses);
  void tabulate_universals();

  std::optional<BeforeOverlay> before_;
  std::vector<std::vector<Role>> sub_roles_;  // of each role, itself included

  // A state of an automaton may have dozens of universals, of which one applies to an edge. Such atoms have a row each.
  std::vector<int32_t> row_of_;
  int32_t rows_ = 0;
  Index<Atom> passed_;  // by role and row

  size_t role_words_;
  std::vector<uint64_t> super_role_bits_;
};

}  // namespace surnia::dl
