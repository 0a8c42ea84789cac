// Many models folded into one graph, in which the nodes that have the same label are one. Each of the models maps into
// it with its labels and edges, so what cannot be matched at a node does not hold of its elements. dl/model_graph.py
// evaluates expressions on it.
#pragma once

#include <map>

#include "dl/kernel/horn/saturation.hpp"
#include "dl/kernel/model_cache/model_cache.hpp"
#include "dl/kernel/tableau/blocking.hpp"

namespace surnia::dl {

class ModelGraph {
 public:
  // As dl/_tableau.pyi describes them.
  struct Tables {
    Lists labels;
    std::vector<int32_t> edges, partial;
  } tables;

  ModelGraph(const Program& program, std::span<const Atom> wanted) : program_(program), wanted_(program.atom_count) {
    for (const Atom atom : wanted) wanted_[atom] = true;
    node_for({});  // kDataValue
  }

  // A closed context. Its successors are closed too.
  void add(const HornSaturation& horn, ContextId id) {
    const int32_t node = node_for(horn[id].label);
    for (const HornSaturation::Successor& successor : horn[id].successors) {
      const int32_t below = node_for(horn[successor.context].label);
      for (const Role role : successor.roles) connect(node, role, below);
    }
  }

  // The nodes of a finished graph from `first` on. A blocked one gets its edges from the model that has its blocker.
  // The earlier nodes may be many, and differ from test to test, so only the nearest are taken, as partial ones.
  void add(const Graph& graph, const AnywhereBlocking& blocking, NodeId first, NodeId individuals) {
    std::multimap<NodeId, NodeId> names;
    for (NodeId individual = 0; individual < individuals; ++individual) {
      NodeId id = individual;
      while (!graph[id].alive) id = graph[id].merged_into;
      if (id != individual) names.emplace(id, individual);
    }
    const std::lock_guard guard(mutex_);
    std::unordered_map<NodeId, int32_t> images;
    const auto image = [&](NodeId id) {
      const auto [entry, added] = images.try_emplace(id);
      if (!added) return entry->second;
      std::vector<Atom> label;
      for (const Fact& fact : graph[id].label.facts())
        if (fact.holds) label.push_back(fact.atom);
      if (id < individuals) label.push_back(~id);
      for (auto [name, end] = names.equal_range(id); name != end; ++name) label.push_back(~name->second);
      const NodeId blocker = blocking.blocker_of(graph, id);
      if (id < first || (blocker >= 0 && blocker < first)) label.push_back(kPartial);
      return entry->second = node_for(label);
    };
    for (NodeId id = first; id < graph.size(); ++id) {
      if (!blocking.is_in_model(graph, id)) continue;
      const int32_t node = image(id);
      for (const Edge& edge : graph[id].edges)
        if (graph[edge.target].data || blocking.is_in_model(graph, edge.target))
          connect(node, edge.role, graph[edge.target].data ? kDataValue : image(edge.target));
    }
  }

  // The cache is a model by itself, and keeps no data values.
  void add(const ModelCache& cache) {
    const auto first = static_cast<int32_t>(tables.labels.size());
    for (CachedNodeId cached = 0; cached < cache.size(); ++cached) {
      cache[cached].label.for_each([&](Atom atom) {
        if (wanted_[atom]) tables.labels.members.push_back(atom);
        for (const Program::Cardinality& restriction : program_.at_least[atom])
          if (program_.is_data_role[restriction.role]) connect(first + cached, restriction.role, kDataValue);
      });
      tables.labels.close();
      for (const auto [role, other] : cache[cached].neighbours) connect(first + cached, role, first + other);
    }
  }

 private:
  static constexpr int32_t kDataValue = 0;   // the one node for all of them
  static constexpr Atom kPartial = kBottom;  // in a label

  int32_t node_for(std::span<const Atom> label) {
    const auto [entry, added] = nodes_.try_emplace(Fingerprint::of(label), static_cast<int32_t>(tables.labels.size()));
    if (!added) return entry->second;
    for (const Atom atom : label) {
      if (atom == kPartial) {
        tables.partial.push_back(entry->second);
      } else if (atom < 0 || wanted_[atom]) {
        tables.labels.members.push_back(atom);
      }
    }
    tables.labels.close();
    return entry->second;
  }

  void connect(int32_t source, Role role, int32_t target) {
    if (role % 2) return connect(target, inverse(role), source);
    const Fingerprint edge{Fingerprint::of(source).low + Fingerprint::of(target).high + role,
                           uint64_t(source) << 32 | target};
    if (edges_.insert(edge).second) tables.edges.insert(tables.edges.end(), {source, role, target});
  }

  const Program& program_;
  std::vector<uint8_t> wanted_;
  std::mutex mutex_;
  std::unordered_map<Fingerprint, int32_t, Fingerprint::Hash> nodes_;  // by label
  std::unordered_set<Fingerprint, Fingerprint::Hash> edges_;
};

}  // namespace surnia::dl
