// An ontology in the normal form of el/normal_form.py, indexed by the concept that triggers each rule.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/kernel/lists.hpp"
#include "model/kernel/memory.hpp"

namespace surnia::el {

using Concept = int32_t;
using Role = int32_t;

constexpr Concept kBottom = 0, kTop = 1;
constexpr Concept kItself = -1;  // as the target of a link: ∃r.Self

struct Edge {
  Role role;
  Concept target;
};

// The tables of NormalForm, which documents them.
struct NormalForm {
  template <size_t Width>
  using Rows = std::span<const std::array<int32_t, Width>>;

  size_t concept_count;
  Rows<2> inclusions, unfoldings;
  Rows<3> links, existentials;
  ListsView conjunctions;
  std::span<const Concept> conjunction_results;
  ListsView disjoint;
  std::span<const Concept> nominals, named;
  ListsView keys, key_slots;
  ListsView super_roles;
  Rows<4> chains;
  Edge hub;
  bool always_unfold;
};

class RuleIndex {
 public:
  RuleIndex(const NormalForm& form, int threads);

  // One operand of a conjunction waits for the others. `partner` is the likeliest of them to be absent. If it is the
  // only one, `rule` is the conjunction itself; otherwise it is ~i for the conjunction `long_conjunctions[i]`.
  struct Conjunct {
    Concept partner;
    int32_t rule;
  };

  // r ∘ second ⊑ implied, listed under every subrole of r.
  struct Chain {
    Role second, implied;
    bool extends;  // whether a link made by this chain must in turn be tried as the first of a chain
  };

  // What follows from having one concept as a subsumer.
  class Rules {
   public:
    std::span<const Concept> told() const { return section<Concept>(kTold, kUnfolded); }
    std::span<const Concept> told_and_unfolded() const { return section<Concept>(kTold, kLinks); }
    std::span<const Edge> links() const { return section<Edge>(kLinks, kExistentials); }
    std::span<const Edge> existentials() const { return section<Edge>(kExistentials, kGroups); }
    std::span<const Concept> disjoint_groups() const { return section<Concept>(kGroups, kAnchored); }
    std::span<const Conjunct> conjuncts() const { return section<Conjunct>(kAnchored, kEnd); }
    // The conjunctions in which this is the rarest operand. Each conjunction has one such anchor.
    std::span<const Conjunct> anchored() const { return section<Conjunct>(kAnchored, kOtherConjuncts); }

   private:
    friend RuleIndex;
    Rules(const uint32_t* bounds, const int32_t* words) : bounds_(bounds), words_(words) {}

    template <class T>
    std::span<const T> section(int from, int to) const {
      return {reinterpret_cast<const T*>(words_ + bounds_[from]), reinterpret_cast<const T*>(words_ + bounds_[to])};
    }

    const uint32_t* bounds_;
    const int32_t* words_;
  };

  Rules of(Concept c) const { return {bounds_[c].at, words_.data()}; }
  void prefetch_bounds(Concept c) const { prefetch(&bounds_[c]); }
  void prefetch_rules(Concept c) const { prefetch(words_.data() + bounds_[c].at[0]); }

  bool is_nominal(Concept c) const { return is_nominal_[c]; }
  bool is_sub_role(Role r, Role s) const {
    const int64_t row = role_rows_[r];
    return r == s || (row >= 0 && (super_role_bits_[row + s / 64] >> s % 64 & 1));
  }
  std::span<const Chain> chains_from(Role r) const { return chains_from_[r]; }
  bool continues_chain(Role r) const { return continues_chain_[r]; }

  // The concepts come first. Each group of disjoint concepts then has a marker, which a context holds like a subsumer
  // once it has one member of the group.
  const Concept concept_count, marker_end;
  const std::vector<Concept> nominals;
  const Edge hub;
  const bool always_unfold;
  Lists long_conjunctions;  // the operands, then the conjunction

 private:
  enum Section { kTold, kUnfolded, kLinks, kExistentials, kGroups, kAnchored, kOtherConjuncts, kEnd };
  struct alignas(32) Bounds {
    uint32_t at[kEnd + 1];  // where each section starts in `words_`
  };

  void index_concepts(const NormalForm& form, int threads);
  void index_roles(const NormalForm& form);

  HugeVector<Bounds> bounds_;
  HugeVector<int32_t> words_;
  std::vector<bool> is_nominal_;
  std::vector<int64_t> role_rows_;  // into `super_role_bits_`; -1 for a role with no other superrole
  std::vector<uint64_t> super_role_bits_;
  std::vector<std::vector<Chain>> chains_from_;
  std::vector<uint8_t> continues_chain_;
};

}  // namespace surnia::el
