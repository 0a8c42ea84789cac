// Hands attributes down the class hierarchy, and drops the redundant ones: the two passes of the necessary normal form.
//
// The first pass knows only the hierarchies of classes and roles. The second also follows property chains, along the
// attributes that the first has left.
#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>
#include <unordered_map>

#include "model/kernel/threads.hpp"

namespace surnia {

using Span = std::span<const int32_t>;

// As Definitions in snomed/normal_form/definitions.py describes them.
struct Definitions {
  ListsView above, parents, super_roles;
  std::span<const std::array<int32_t, 2>> attributes;
  std::span<const std::array<int32_t, 4>> chains;
  ListsView groups;
  Span kinds;
  ListsView own;
};

struct Forms {
  Lists groups;    // what is left of each
  Lists concepts;  // the groups of each node
};

class Redundancy {
 public:
  Redundancy(const Definitions& given, Team& team) : given_(given), team_(team), chains_(given.super_roles.size()) {
    for (size_t chain = 0; chain < given.chains.size(); ++chain) chains_[given.chains[chain][2]].push_back(chain);
    for (int member = 0; member < team.size(); ++member) workers_.emplace_back().member = member;
  }

  Forms run() {
    first_groups_ = reduced_groups<false>(given_.groups);
    first_forms_.resize(team_.total = given_.above.size());
    for (const std::vector<int32_t>& level : levels()) inherit(level);
    Forms forms{reduced_groups<true>(first_groups_.view()), {}};
    const ListsView groups = forms.groups.view();
    forms.concepts = team_.map(given_.above.size(), [&](int member, size_t node, std::vector<int32_t>& out) {
      const auto first = std::ssize(out);
      std::ranges::copy(first_forms_[node], std::back_inserter(out));
      if (!given_.chains.empty()) drop_covered_groups<true>(groups, out, first, workers_[member]);
      sort_groups(groups, out, first);
    });
    return forms;
  }

 private:
  static constexpr int32_t kGrouped = 2;           // the kind of a numbered group
  static constexpr size_t kCachedNodes = 1 << 24;  // for each thread, which bounds the memory that long paths take

  struct alignas(64) Worker {
    int member = 0;
    uint32_t steps = 0;
    std::unordered_map<uint64_t, std::vector<int32_t>> reached;  // by chain and node
    size_t cached = 0;
    std::vector<bool> visited;
  };

  static bool has(Span list, int32_t member) { return std::find(list.begin(), list.end(), member) != list.end(); }

  // A negative value is a concrete one, and is below itself alone.
  bool is_below(int32_t d, int32_t c) const {
    if (d == c || d < 0 || c < 0) return d == c;
    return given_.above[d].size() > given_.above[c].size() && has(given_.above[d], c);
  }

  //  s = D    s ⊑ r    D ⊑ C       s = D    s ⊑ t    t ∘ u ⊑ r    D reaches E by u    E ⊑ C
  //  ───────────────────────       ────────────────────────────────────────────────────────
  //           r = C                                         r = C
  template <bool WithChains>
  bool implies(int32_t attribute, int32_t other, Worker& worker) const {
    if (++worker.steps % 16384 == 0) team_.check(worker.member);
    const auto [s, d] = given_.attributes[attribute];
    const auto [r, c] = given_.attributes[other];
    if (has(given_.super_roles[s], r) && is_below(d, c)) return true;
    if (!WithChains || d < 0) return false;
    return std::ranges::any_of(chains_[r], [&, sub = s, from = d, to = c](size_t chain) {
      return has(given_.super_roles[sub], given_.chains[chain][0]) &&
             std::ranges::binary_search(reached(chain, from, worker), to);
    });
  }

  // All that subsumes a node to which the chain's second role leads from `start`, in ascending order.
  const std::vector<int32_t>& reached(size_t chain, int32_t start, Worker& worker) const {
    if (worker.cached > kCachedNodes) worker.reached.clear(), worker.cached = 0;
    const auto [entry, is_new] = worker.reached.try_emplace(uint64_t{chain} << 32 | static_cast<uint32_t>(start));
    std::vector<int32_t>& found = entry->second;
    if (!is_new) return found;
    const int32_t role = given_.chains[chain][1], repeats = given_.chains[chain][3];
    worker.visited.resize(given_.above.size());
    const auto visit = [&](int32_t node) {
      if (!worker.visited[node]) worker.visited[node] = true, found.push_back(node);
    };
    const auto follow = [&](int32_t node) {
      for (const int32_t group : first_forms_[node])
        if (const auto [u, value] = given_.attributes[first_groups_[group][0]];
            u == role && given_.kinds[group] != kGrouped)
          visit(value);
    };
    follow(start);
    for (size_t i = 0; repeats && i < found.size(); ++i) follow(found[i]);
    for (size_t i = 0, ends = found.size(); i < ends; ++i) std::ranges::for_each(given_.above[found[i]], visit);
    for (const int32_t node : found) worker.visited[node] = false;
    std::ranges::sort(found);
    worker.cached += found.size() + 16;
    team_.check(worker.member);
    return found;
  }

  // Among the items from `first` on. One is dropped only for another that is still there, so that nothing is lost
  // where they cover each other. Of those the earliest stays.
  template <class Covers>
  static void drop_covered(std::vector<int32_t>& items, ptrdiff_t first, Covers covers) {
    const auto begin = items.begin() + first;
    auto kept = items.end();
    for (auto item = items.end(); item != begin;) {
      --item;
      const auto covers_it = [&](int32_t other) { return covers(other, *item); };
      if (std::none_of(begin, item, covers_it) && std::none_of(kept, items.end(), covers_it)) *--kept = *item;
    }
    items.erase(begin, kept);
  }

  template <bool WithChains>
  Lists reduced_groups(ListsView groups) {
    return team_.map(groups.size(), [&](int member, size_t group, std::vector<int32_t>& out) {
      const auto first = std::ssize(out);
      std::ranges::copy(groups[group], std::back_inserter(out));
      std::sort(out.begin() + first, out.end());
      drop_covered(out, first, [&](int32_t a, int32_t b) { return implies<WithChains>(a, b, workers_[member]); });
    });
  }

  template <bool WithChains>
  void drop_covered_groups(ListsView groups, std::vector<int32_t>& items, ptrdiff_t first, Worker& worker) const {
    drop_covered(items, first, [&](int32_t group, int32_t other) {
      return std::ranges::all_of(groups[other], [&](int32_t b) {
        return std::ranges::any_of(groups[group], [&](int32_t a) { return implies<WithChains>(a, b, worker); });
      });
    });
  }

  // By kind and content, so that no result depends on the order in which the axioms were read. Repeats go.
  void sort_groups(ListsView groups, std::vector<int32_t>& items, ptrdiff_t first) const {
    std::sort(items.begin() + first, items.end(), [&](int32_t a, int32_t b) {
      if (given_.kinds[a] != given_.kinds[b]) return given_.kinds[a] < given_.kinds[b];
      return std::ranges::lexicographical_compare(groups[a], groups[b]);
    });
    items.erase(std::unique(items.begin() + first, items.end()), items.end());
  }

  // The nodes by the length of their longest path to the top. A node has more subsumers than its parents have.
  std::vector<std::vector<int32_t>> levels() const {
    std::vector<int32_t> order(given_.above.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int32_t node) { return given_.above[node].size(); });
    std::vector<size_t> level(order.size());
    for (const int32_t node : order)
      for (const int32_t parent : given_.parents[node]) level[node] = std::max(level[node], level[parent] + 1);
    std::vector<std::vector<int32_t>> nodes(std::ranges::max(level) + 1);
    for (size_t node = 0; node < level.size(); ++node) nodes[level[node]].push_back(static_cast<int32_t>(node));
    return nodes;
  }

  // The first pass, for nodes whose parents have had theirs. A node's own groups come first, and so win a tie.
  void inherit(Span nodes) {
    const ListsView groups = first_groups_.view();
    const auto fill = [&](int member, size_t i, std::vector<int32_t>& out) {
      const auto first = std::ssize(out);
      std::ranges::copy(given_.own[nodes[i]], std::back_inserter(out));
      sort_groups(groups, out, first);
      const auto inherited = std::ssize(out);
      for (const int32_t parent : given_.parents[nodes[i]])
        std::ranges::copy(first_forms_[parent], std::back_inserter(out));
      sort_groups(groups, out, inherited);
      drop_covered_groups<false>(groups, out, first, workers_[member]);
    };
    const Lists& forms = storage_.emplace_back(team_.map(nodes.size(), fill));
    for (size_t i = 0; i < nodes.size(); ++i) first_forms_[nodes[i]] = forms[i];
    team_.done += nodes.size();
  }

  const Definitions& given_;
  Team& team_;
  std::vector<std::vector<size_t>> chains_;  // by the role that they imply
  std::vector<Worker> workers_;
  Lists first_groups_;
  std::vector<Span> first_forms_;  // by node
  std::deque<Lists> storage_;      // of those, level by level
};

}  // namespace surnia
