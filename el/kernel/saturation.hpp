// Saturates the contexts that a question needs, keeps them for the next, and keeps them up to date.
#pragma once

#include <optional>

#include "el/kernel/keys.hpp"
#include "el/kernel/numbering.hpp"
#include "el/kernel/overdeletion.hpp"
#include "el/kernel/subsumee_index.hpp"
#include "el/kernel/worker.hpp"

namespace surnia::el {

// el/_saturation.pyi documents the questions. After an exception, such as a cancellation, the object must be discarded.
class Saturation {
 public:
  using Terms = std::span<const Term>;

  Saturation(const Properties& properties, RuleSet rules, int threads);

  size_t size() const { return numbering_.size() + shared_.rules.long_conjunction_count(); }

  bool is_consistent(const Poll& poll);
  Lists subsumers(RuleSet overlay, Terms subjects, Terms candidates, const Poll& poll);
  Lists superclasses(RuleSet overlay, Terms subjects, const Poll& poll);
  std::vector<Term> subsumed(RuleSet overlay, Term expression, Sort sort, const Poll& poll);
  std::optional<std::vector<Term>> revise(RuleSet removed, RuleSet added, const Poll& poll);

 private:
  using Concepts = std::vector<Concept>;

  // Rules.
  void number(RuleSet& rules);
  RuleIndex::Checkpoint add(RuleSet& rules);
  void apply(RuleSet& rules, Concept known);
  void resize(Concept count);

  // Saturation.
  Concepts schedule(std::span<const Concept> roots);
  void saturate(std::span<const Concept> roots, bool inhabited, const Poll& poll);
  void settle(int threads, const Poll& poll);
  Concepts commit(const std::vector<Overdeletion::Broken>& broken);
  SubsumeeIndex& subsumees();
  bool has_unstarted_classes();

  // Questions.
  template <class Work>
  void tentatively(Trail& trail, Work work);
  template <class Work>
  void overlaid(RuleSet& overlay, Terms subjects, const Poll& poll, Work work);
  template <class Label>
  Lists labelled_subsumers(const Concepts& subjects, Label label, const Poll& poll);
  template <class Report>
  Lists assume_inhabited(const Concepts& subjects, Lists known, Report report, Term of_bottom, const Poll& poll);
  Concepts concepts_of(Terms terms) const;
  Concepts sensitive_classes();

  // Revision.
  Concepts remove(RuleSet& rules, const Poll& poll);
  Concepts closed_downwards(Concepts changed);
  std::vector<Term> terms_of(Concepts concepts) const;

  Numbering numbering_;
  SharedState shared_;
  Keys keys_;
  std::deque<Worker> workers_;
  Overdeletion overdeletion_{shared_};
  std::optional<SubsumeeIndex> subsumees_;  // made when first needed. It knows nothing of overlays and assumptions
  Trail journal_{1, true}, overlay_{2, false}, assumption_{4, false};

  // By concept.
  std::vector<Sort> sorts_;
  std::vector<bool> ordered_;       // seen by `schedule`
  std::vector<bool> marked_;        // all false between calls
  std::vector<int32_t> positions_;  // among the candidates; all -1 between calls

  Concepts unchecked_{kTop};  // the roots that are inhabited in any case, and do not know it yet
  Concepts unstarted_;        // has each class whose context is not started
  Rows<2> equated_;           // by keys
};

}  // namespace surnia::el
