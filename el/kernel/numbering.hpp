// Which concept stands for which term.
#pragma once

#include <stdexcept>

#include "el/kernel/normal_form.hpp"
#include "model/kernel/memory.hpp"

namespace surnia::el {

class Numbering {
 public:
  static constexpr Concept kMostConcepts = 1 << 27;

  // The first concepts are numbered in the order of their terms, which keeps those of one axiom together.
  Numbering(const Properties& properties, RuleSet& first) {
    add(properties.bottom);
    add(properties.top);
    first.each_concept([&](Term term) {
      if (Concept& known = slot(term); term >= 0 && known == kAbsent) known = kWanted;
    });
    for (Term term = 0; term < std::ssize(concepts_); ++term)
      if (concepts_[term] == kWanted) add(term);
  }

  Concept size() const { return static_cast<Concept>(terms_.size()); }
  Term term_of(Concept c) const { return terms_[c]; }

  // Below zero if the term has none.
  Concept find(Term term) const { return term >= 0 && term < std::ssize(concepts_) ? concepts_[term] : kAbsent; }

  Concept concept_of(Term term) const {
    if (find(term) < 0) throw std::out_of_range("no such concept");
    return concepts_[term];
  }

  Concept add(Term term) {
    Concept& known = slot(term);
    if (known >= 0) return known;
    if (size() == kMostConcepts) throw std::length_error("too many axioms");
    terms_.push_back(term);
    return known = size() - 1;
  }

  void truncate(Concept count) {
    for (; size() > count; terms_.pop_back()) slot(terms_.back()) = kAbsent;
  }

 private:
  static constexpr Concept kAbsent = -1, kWanted = -2;

  Concept& slot(Term term) {
    HugeVector<Concept>& slots = term < 0 ? fresh_ : concepts_;
    const auto at = static_cast<size_t>(term < 0 ? ~term : term);
    if (at >= slots.size()) slots.resize(at + at / 8 + 1, kAbsent);
    return slots[at];
  }

  HugeVector<Concept> concepts_, fresh_;  // by term; by ~id for a concept that is no term
  HugeVector<Term> terms_;
};

}  // namespace surnia::el
