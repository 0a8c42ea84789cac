// A multiset of rules, indexed by the concept that triggers each.
#pragma once

#include <span>

#include "el/kernel/normal_form.hpp"
#include "model/kernel/memory.hpp"

namespace surnia::el {

// The rules of one trigger are a block of words. A block that grows moves to the end, and leaves a gap behind.
class RuleIndex {
  enum Section { kTold, kUnfolded, kLinks, kExistentials, kGroups, kAnchored, kOtherConjuncts, kEnd };
  struct alignas(32) Bounds {
    uint32_t at[kEnd + 1];  // where each section starts in `words_`
  };

 public:
  // One operand of a conjunction waits for the others. `partner` is the likeliest of them to be absent. If it is the
  // only one, `rule` is the conjunction itself; otherwise it is ~i for `long_conjunction(i)`.
  struct Conjunct {
    Concept partner;
    int32_t rule;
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

  // How things stood before an `add`.
  struct Checkpoint {
    Concept concepts;
    size_t words, long_conjunctions;
    std::vector<std::pair<Concept, Bounds>> moved;
  };

  // Reorders the operands of the conjunctions.
  Checkpoint add(RuleSet& rules, Concept concept_count, int threads);
  void restore(const Checkpoint& checkpoint);
  // The rules must be there.
  void remove(const RuleSet& rules);
  // Closes the gaps, if they have grown to a share of the whole. Checkpoints are then void.
  void compact();

  Concept size() const { return static_cast<Concept>(bounds_.size()); }
  Rules of(Concept c) const { return {bounds_[c].at, words_.data()}; }
  void prefetch_bounds(Concept c) const { prefetch(&bounds_[c]); }
  void prefetch_rules(Concept c) const { prefetch(words_.data() + bounds_[c].at[0]); }

  // The operands, then the conjunction.
  std::span<const Concept> long_conjunction(int32_t i) const { return long_conjunctions_[i]; }
  size_t long_conjunction_count() const { return long_conjunctions_.size(); }

 private:
  std::vector<int32_t> anchor_conjunctions(RuleSet& rules, Concept concept_count);
  void remove_conjunction(std::span<const Concept> operands, Concept result);
  template <class... Words>
  bool erase(Concept trigger, Section section, Words... words);

  HugeVector<Bounds> bounds_;
  HugeVector<int32_t> words_;
  size_t compact_size_ = 0;  // of `words_`, when it last had no gaps
  Lists long_conjunctions_;

  template <class Emit>
  static void each_simple_rule(const RuleSet& rules, Emit emit);
};

}  // namespace surnia::el
