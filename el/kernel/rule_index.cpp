#include "el/kernel/rule_index.hpp"

#include <algorithm>

#include "model/kernel/threads.hpp"

namespace surnia::el {

// All but the conjunctions, each as its trigger, its section and its words.
template <class Emit>
void RuleIndex::each_simple_rule(const RuleSet& rules, Emit emit) {
  for (const auto& [sub, sup] : rules.inclusions) emit(sub, kTold, sup);
  for (const auto& [whole, part] : rules.unfoldings) emit(whole, kUnfolded, part);
  for (const auto& [source, role, target] : rules.links) emit(source, kLinks, role, target);
  for (const auto& [role, filler, result] : rules.existentials) emit(filler, kExistentials, role, result);
  for (const auto& [member, marker] : rules.disjoint) emit(member, kGroups, marker);
}

RuleIndex::Checkpoint RuleIndex::add(RuleSet& rules, Concept concept_count, int threads) {
  Checkpoint before{size(), words_.size(), long_conjunctions_.size(), {}};
  const std::vector<int32_t> conjunctions = anchor_conjunctions(rules, concept_count);
  const auto every_rule = [&](auto emit) {
    each_simple_rule(rules, emit);
    for (size_t i = 0; i < conjunctions.size(); ++i) {
      const auto sorted = rules.conjunctions[i];
      emit(sorted[0], kAnchored, sorted[sorted.size() > 1], conjunctions[i]);
      for (const Concept operand : sorted.subspan(1)) emit(operand, kOtherConjuncts, sorted[0], conjunctions[i]);
    }
  };
  // The time goes into writing all over the tables, so each thread reads all rules and writes for some triggers.
  const auto each_rule = [&](auto emit) {
    const Poll unheeded = [](size_t, size_t) {};
    Team team(concept_count - before.concepts > 100'000 && threads > 1 ? 2 : 1, unheeded);
    team.run([&](int member) {
      every_rule([&, mask = team.size() - 1](Concept trigger, auto... rest) {
        if ((trigger >> 10 & mask) == member) emit(trigger, rest...);
      });
    });
  };

  std::vector<Concept> growing;
  if (before.concepts)
    every_rule([&](Concept trigger, auto...) {
      if (trigger < before.concepts) growing.push_back(trigger);
    });
  std::ranges::sort(growing);
  growing.erase(std::unique(growing.begin(), growing.end()), growing.end());
  make_room(bounds_, concept_count);

  // A counting sort: count, turn the counts into ends, and fill each section from its end.
  for (const Concept trigger : growing) {
    const Bounds old = before.moved.emplace_back(trigger, bounds_[trigger]).second;
    bounds_[trigger] = {};
    for (int section = 0; section < kEnd; ++section)
      bounds_[trigger].at[section] = old.at[section + 1] - old.at[section];
  }
  each_rule([&](Concept trigger, Section section, auto... words) { bounds_[trigger].at[section] += sizeof...(words); });
  size_t end = words_.size();
  const auto place = [&](Concept trigger) {
    for (uint32_t& bound : bounds_[trigger].at) bound = static_cast<uint32_t>(end += bound);
  };
  std::ranges::for_each(growing, place);
  for (Concept trigger = before.concepts; trigger < concept_count; ++trigger) place(trigger);
  if (end > UINT32_MAX) throw std::length_error("too many axioms");
  make_room(words_, end);
  each_rule([&](Concept trigger, Section section, auto... words) {
    int32_t* out = words_.data() + (bounds_[trigger].at[section] -= sizeof...(words));
    ((*out++ = words), ...);
  });
  for (const auto& [trigger, old] : before.moved)
    for (int section = 0; section < kEnd; ++section) {
      const uint32_t length = old.at[section + 1] - old.at[section];
      std::copy_n(words_.data() + old.at[section], length, words_.data() + (bounds_[trigger].at[section] -= length));
    }
  if (!before.concepts) compact_size_ = end;
  return before;
}

// Puts each conjunction's rarest operand first, and returns the `rule` of its conjuncts.
std::vector<int32_t> RuleIndex::anchor_conjunctions(RuleSet& rules, Concept concept_count) {
  const Concept known = size();
  std::vector<int32_t> new_uses(concept_count - known), conjunctions = rules.conjunction_results;
  auto& [starts, operands] = rules.conjunctions;
  for (const Concept operand : operands)
    if (operand >= known) ++new_uses[operand - known];
  const auto rank = [&](Concept c) {
    return std::pair(c < known ? std::ssize(of(c).conjuncts()) : new_uses[c - known], -c);
  };
  for (size_t i = 0; i < conjunctions.size(); ++i) {
    const auto first = operands.begin() + starts[i], last = operands.begin() + starts[i + 1];
    std::ranges::sort(first, last, {}, rank);
    if (last - first <= 2) continue;
    long_conjunctions_.members.insert(long_conjunctions_.members.end(), first, last);
    long_conjunctions_.members.push_back(conjunctions[i]);
    conjunctions[i] = ~static_cast<int32_t>(long_conjunctions_.size());
    long_conjunctions_.close();
  }
  return conjunctions;
}

void RuleIndex::restore(const Checkpoint& checkpoint) {
  for (const auto& [trigger, old] : checkpoint.moved) bounds_[trigger] = old;
  bounds_.resize(checkpoint.concepts);
  words_.resize(checkpoint.words);
  long_conjunctions_.starts.resize(checkpoint.long_conjunctions + 1);
  long_conjunctions_.members.resize(long_conjunctions_.starts.back());
}

template <class... Words>
bool RuleIndex::erase(Concept trigger, Section section, Words... words) {
  const std::array rule{words...};
  uint32_t* at = bounds_[trigger].at;
  for (int32_t* found = words_.data() + at[section]; found != words_.data() + at[section + 1]; found += rule.size()) {
    if (!std::equal(rule.begin(), rule.end(), found)) continue;
    std::copy(found + rule.size(), words_.data() + at[kEnd], found);
    for (int later = section + 1; later <= kEnd; ++later) at[later] -= sizeof...(words);
    return true;
  }
  return false;
}

void RuleIndex::remove(const RuleSet& rules) {
  each_simple_rule(rules, [&](auto... rule) {
    if (!erase(rule...)) throw std::logic_error("no such rule");
  });
  for (size_t i = 0; i < rules.conjunctions.size(); ++i)
    remove_conjunction(rules.conjunctions[i], rules.conjunction_results[i]);
}

void RuleIndex::remove_conjunction(std::span<const Concept> operands, Concept result) {
  for (const Concept anchor : operands)
    for (const auto [partner, rule] : of(anchor).anchored()) {
      const std::array pair{anchor, partner};
      const auto listed = rule < 0 ? long_conjunction(~rule) : std::span<const Concept>(pair);
      const size_t length = rule < 0 ? listed.size() - 1 : 1 + (partner != anchor);
      if ((rule < 0 ? listed.back() : rule) != result || !std::ranges::is_permutation(listed.first(length), operands))
        continue;
      erase(anchor, kAnchored, partner, rule);
      for (const Concept operand : operands)
        if (operand != anchor) erase(operand, kOtherConjuncts, anchor, rule);
      return;
    }
  throw std::logic_error("no such rule");
}

void RuleIndex::compact() {
  if (words_.size() <= compact_size_ + compact_size_ / 4 + bounds_.size() / 4) return;
  HugeVector<int32_t> packed;
  packed.reserve(words_.capacity());
  for (Bounds& bounds : bounds_) {
    const uint32_t from = bounds.at[0], to = static_cast<uint32_t>(packed.size());
    packed.insert(packed.end(), words_.begin() + from, words_.begin() + bounds.at[kEnd]);
    for (uint32_t& bound : bounds.at) bound += to - from;
  }
  words_.swap(packed);
  compact_size_ = words_.size();
}

}  // namespace surnia::el
