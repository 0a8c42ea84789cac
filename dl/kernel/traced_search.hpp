// One search at a time, to be looked at: the graph that it ends with, and the steps that led there. It takes nothing
// from saturation or from earlier searches, as those would leave parts of both out.
#pragma once

#include <memory>

#include "dl/kernel/tableau/individual_reuse.hpp"
#include "model/kernel/poll.hpp"

namespace surnia::dl {

class TracedSearch {
 public:
  // Tables with their rows end to end, as dl/_tableau.pyi describes them.
  struct Findings {
    Tableau::Outcome outcome = Tableau::Outcome::kGaveUp;
    size_t effort = 0;
    std::vector<int32_t> nodes, facts, edges, groups, events;
  };

  explicit TracedSearch(const Clauses& clauses) : program_(clauses), horn_(program_) {}

  // Looks for a model in which an individual, or with kNoNode a new element, has the atom. It gives up after so much
  // `effort`, each about a millisecond's work; or if `events` is not 0, once it has logged that many.
  Findings search(NodeId individual, Atom atom, std::optional<ReuseLimits> reuse, size_t effort, size_t events,
                  const Poll& poll) const {
    if (individual < kNoNode || individual >= program_.individual_count || atom < 0 || atom >= program_.atom_count)
      throw std::out_of_range("no such individual or atom");
    Findings found;
    const UnsatisfiableAtoms unsatisfiable(program_.atom_count);
    BlockingSignatureCache signatures;
    std::vector<Event> log;
    Tableau tableau(program_, horn_, unsatisfiable, events ? &log : nullptr);
    const auto strategy = reuse ? std::make_unique<IndividualReuseStrategy>(tableau, signatures, *reuse)
                                : std::make_unique<CreationOrderStrategy>(tableau, signatures);
    const std::function<void()> check = [&] {
      if (++found.effort > effort || log.size() > events) throw GiveUp();
      poll(0, 0);
    };
    try {
      found.outcome = Tableau::Outcome::kNoModel;
      if (tableau.load_individuals(check)) {
        tableau.state(individual == kNoNode ? tableau.add_root() : individual, atom);
        found.outcome = tableau.solve(*strategy, {}, check);
      }
      if (found.outcome == Tableau::Outcome::kModel) write_graph(tableau.graph(), strategy->blocking(), found);
    } catch (GiveUp) {
      found.outcome = Tableau::Outcome::kGaveUp;
    }
    for (const Event& event : log) found.events.insert(found.events.end(), {event.kind, event.a, event.b, event.c});
    return found;
  }

 private:
  struct GiveUp {};

  static void write_graph(const Graph& graph, const AnywhereBlocking& blocking, Findings& out) {
    for (NodeId id = 0; id < graph.size(); ++id) {
      const Node& node = graph[id];
      out.nodes.insert(out.nodes.end(),
                       {node.alive ? id : node.merged_into, node.parent, node.data, blocking.blocker_of(graph, id)});
      if (!node.alive) continue;
      for (const Fact& fact : node.label.facts())
        if (fact.holds) out.facts.insert(out.facts.end(), {id, fact.atom});
      for (const Edge& edge : node.edges)
        if (edge.role % 2 == 0 && graph[edge.target].alive)
          out.edges.insert(out.edges.end(), {id, edge.role, edge.target});
      for (const Membership& membership : node.groups) out.groups.insert(out.groups.end(), {id, membership.group});
    }
  }

  const Program program_;
  const HornSaturation horn_;  // never run
};

}  // namespace surnia::dl
