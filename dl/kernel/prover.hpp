// Finds all subsumers of many subjects with few tests, on several threads.
//
// A model of a subject shows its *known* subsumers, derived without a choice, and rules out every candidate that is
// absent (Glimm, Horrocks, Motik, Shearer and Stoilos, "A Novel Approach to Ontology Classification", 2012). Those in
// between are negated all at once in the next test, which either proves or refutes some, until none is left.
#pragma once

#include "dl/kernel/model_cache/node_sharing.hpp"
#include "dl/kernel/model_graph.hpp"
#include "dl/kernel/tableau/creation_order.hpp"
#include "model/kernel/threads.hpp"

namespace surnia::dl {

// After an exception, such as a cancellation, the object must be discarded.
class Prover {
 public:
  // Without `trusts_saturation`, every satisfiable subject is shown so by a model, even where saturation is complete.
  // `shares_first` has it go on as it does where trees prove too large: with saturation's budget spent, and finite
  // models first.
  Prover(const Clauses& clauses, int threads, bool trusts_saturation, bool shares_first);

  const Program& program() const { return program_; }
  size_t tests() const { return tests_; }
  size_t saturated() const { return saturated_; }  // subjects that needed no test

  bool is_consistent(const Poll& poll);

  // A subject is an atom, or ~i for the individual i. Each is given the atom `probe` as well. `subject_of` has for each
  // candidate a subject that it is equivalent to, or -1. The result is as for the EL kernel. `overlay`, if there is
  // one, has the clauses of the question.
  Lists subsumers(std::span<const int32_t> subjects, std::span<const Atom> candidates,
                  std::span<const int32_t> subject_of, Atom probe, const Clauses* overlay, const Poll& poll);

  // Finds a model of the individuals and of each subject, and keeps those of their atoms that are `wanted`. It must be
  // the prover's first question, as later models lean on earlier ones.
  ModelGraph::Tables model_graph(std::span<const Atom> subjects, std::span<const Atom> wanted, const Poll& poll);

 private:
  using Positions = std::vector<int32_t>;  // of candidates, ascending

  struct Subsumers {
    Positions known, possible;
    ContextId context = kNoContext;
    bool tested = false, unsatisfiable = false;
    std::atomic<bool> finished = false;
  };

  struct Question {
    std::span<const int32_t> subjects;
    std::span<const Atom> candidates;
    std::vector<int32_t> position_of;  // by atom
    Atom probe;
    std::vector<Subsumers> subsumers;
  };

  template <class Strategy>
  struct Search {
    Search(Tableau start, auto& cache) : tableau(std::move(start)), strategy(tableau, cache) {}
    Tableau tableau;
    Strategy strategy;
  };
  using TreeSearch = Search<CreationOrderStrategy>;

  // One thread's tableaux. With nominals a class is tested beside the individuals: first on top of a finished model of
  // them, which nearly always suffices, and otherwise from the start. Without, there are two ways to search.
  struct WorkerState {
    TreeSearch exact;
    std::optional<TreeSearch> optimistic;
    std::optional<Search<NodeSharingStrategy>> sharing;
    std::function<void()> check;
  };

  Tableau new_tableau() const { return {program_, horn_, unsatisfiable_}; }
  // The workers' states for testing classes.
  std::vector<WorkerState>& workers() { return program_.has_nominals ? beside_individuals_ : apart_; }
  void answer(Question& question, std::span<const int32_t> subject_of, Team& team);
  void retract();
  template <class Work>
  void in_parallel(Team& team, size_t count, Work work);
  void saturate(Question& question, std::span<const size_t> classes, Team& team);
  void learn_from_saturation();
  void rule_out_by_cache(Question& question) const;
  void test_class(Question& question, size_t subject, WorkerState& worker);
  void test_both_ways(Question& question, size_t subject, WorkerState& worker);
  void test_individuals(Question& question, std::span<const size_t> subjects, Team& team);
  Tableau::Outcome test(Question& question, std::span<const size_t> subjects, auto& search,
                        const std::function<void()>& check, Tableau::SearchLimit limit = {SIZE_MAX, SIZE_MAX});
  static void read(const Question& question, const Tableau& tableau, NodeId node, Subsumers& subsumers);

  Program program_;
  HornSaturation horn_;
  UnsatisfiableAtoms unsatisfiable_;
  BlockingSignatureCache signatures_;
  ModelCache cache_;
  const bool trusts_saturation_;
  const int threads_;
  std::optional<bool> consistent_;
  std::vector<WorkerState> beside_individuals_, apart_;
  std::optional<ModelGraph> model_graph_;
  std::atomic<size_t> tests_ = 0;
  std::atomic<int> sharing_lead_;  // above 0 if the search with the cache has lately done better
  size_t saturated_ = 0;
};

}  // namespace surnia::dl
