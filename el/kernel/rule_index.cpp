#include "el/kernel/rule_index.hpp"

#include <algorithm>

#include "model/kernel/threads.hpp"

namespace surnia::el {

RuleIndex::RuleIndex(const NormalForm& form, int threads)
    : concept_count(static_cast<Concept>(form.concept_count)),
      marker_end(static_cast<Concept>(form.concept_count + form.disjoint.size())),
      nominals(form.nominals.begin(), form.nominals.end()),
      hub(form.hub),
      always_unfold(form.always_unfold),
      bounds_(marker_end),
      is_nominal_(marker_end) {
  for (const Concept nominal : nominals) is_nominal_[nominal] = true;
  index_concepts(form, threads);
  index_roles(form);
}

void RuleIndex::index_concepts(const NormalForm& form, int threads) {
  std::vector<int32_t> uses(form.concept_count);
  for (const Concept operand : form.conjunctions.members) ++uses[operand];

  // Each conjunction's operands, the rarest first.
  Lists operands;
  std::vector<int32_t> rules;
  for (size_t i = 0; i < form.conjunctions.size(); ++i) {
    const auto given = form.conjunctions[i];
    const auto first = operands.members.insert(operands.members.end(), given.begin(), given.end());
    std::sort(first, operands.members.end(),
              [&](Concept a, Concept b) { return uses[a] != uses[b] ? uses[a] < uses[b] : a > b; });
    operands.close();
    rules.push_back(given.size() <= 2 ? form.conjunction_results[i] : ~static_cast<int32_t>(long_conjunctions.size()));
    if (given.size() <= 2) continue;
    long_conjunctions.members.insert(long_conjunctions.members.end(), operands[i].begin(), operands[i].end());
    long_conjunctions.members.push_back(form.conjunction_results[i]);
    long_conjunctions.close();
  }

  const auto every_rule = [&](auto emit) {
    for (const auto& [sub, sup] : form.inclusions) emit(sub, kTold, sup);
    for (const auto& [whole, part] : form.unfoldings) emit(whole, kUnfolded, part);
    for (const auto& [source, role, target] : form.links) emit(source, kLinks, role, target);
    for (const auto& [role, filler, result] : form.existentials) emit(filler, kExistentials, role, result);
    for (size_t group = 0; group < form.disjoint.size(); ++group)
      for (const Concept member : form.disjoint[group])
        emit(member, kGroups, concept_count + static_cast<Concept>(group));
    for (size_t i = 0; i < operands.size(); ++i) {
      const auto sorted = operands[i];
      emit(sorted[0], kAnchored, sorted[sorted.size() > 1], rules[i]);
      for (const Concept operand : sorted.subspan(1)) emit(operand, kOtherConjuncts, sorted[0], rules[i]);
    }
  };

  // The time goes into writing all over the tables, so each thread reads all rules and writes for some triggers.
  const auto each_rule = [&](auto emit) {
    const Poll unheeded = [](size_t, size_t) {};
    Team team(marker_end > 100'000 && threads > 1 ? 2 : 1, unheeded);
    team.run([&](int member) {
      every_rule([&, mask = team.size() - 1](Concept trigger, auto... rest) {
        if ((trigger >> 10 & mask) == member) emit(trigger, rest...);
      });
    });
  };

  // A counting sort: count, turn the counts into ends, and fill each section from its end.
  each_rule([&](Concept trigger, Section section, auto... words) { bounds_[trigger].at[section] += sizeof...(words); });
  size_t end = 0;
  for (Bounds& bounds : bounds_)
    for (uint32_t& bound : bounds.at) bound = static_cast<uint32_t>(end += bound);
  if (end > UINT32_MAX) throw std::length_error("too many axioms");
  words_.resize(end);
  each_rule([&](Concept trigger, Section section, auto... words) {
    int32_t* out = words_.data() + (bounds_[trigger].at[section] -= sizeof...(words));
    ((*out++ = words), ...);
  });
}

void RuleIndex::index_roles(const NormalForm& form) {
  const size_t count = form.super_roles.size();
  role_rows_.assign(count, -1);
  chains_from_.resize(count);
  continues_chain_.resize(count);
  for (Role role = 0; role < static_cast<Role>(count); ++role) {
    if (form.super_roles[role].size() > 1) {
      role_rows_[role] = static_cast<int64_t>(super_role_bits_.size());
      super_role_bits_.resize(super_role_bits_.size() + count / 64 + 1);
      for (const Role super : form.super_roles[role])
        super_role_bits_[role_rows_[role] + super / 64] |= uint64_t{1} << super % 64;
    }
    for (const auto& [first, second, implied, extends] : form.chains) {
      if (is_sub_role(role, first)) chains_from_[role].push_back({second, implied, extends != 0});
      if (is_sub_role(role, second)) continues_chain_[role] = true;
    }
  }
}

}  // namespace surnia::el
