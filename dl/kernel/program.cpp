#include "dl/kernel/program.hpp"

#include <algorithm>

namespace surnia::dl {
namespace {

Lists copy(ListsView view) {
  return {{view.starts.begin(), view.starts.end()}, {view.members.begin(), view.members.end()}};
}

Program::SubRoles sub_roles(ListsView super_roles) {
  Program::SubRoles subs(super_roles.size());
  for (Role role = 0; role < static_cast<Role>(subs.size()); ++role)
    for (const Role super : super_roles[role]) subs[super].push_back(role);
  return subs;
}

}  // namespace

Program::Program(const Clauses& clauses)
    : atom_count(clauses.atom_count),
      individual_count(clauses.individual_count),
      named_count(clauses.named_count),
      restriction_count(static_cast<int32_t>(clauses.at_least.size() + clauses.at_most.size())),
      bodies(copy(clauses.bodies)),
      heads(copy(clauses.heads)),
      kinds(atom_count),
      is_counted(atom_count),
      nominal_of(atom_count, kNoNode),
      facts(clauses.facts.begin(), clauses.facts.end()),
      same(clauses.same.begin(), clauses.same.end()),
      edges(clauses.edges.begin(), clauses.edges.end()),
      different(copy(clauses.different)),
      cell_sizes(clauses.cell_sizes.begin(), clauses.cell_sizes.end()),
      rules(copy(clauses.rules)),
      reach_atoms(copy(clauses.reach_atoms)) {
  index_clauses();
  const SubRoles subs = sub_roles(clauses.super_roles);
  index_roles(clauses, subs);
  const auto note = [&](auto& index, Kind kind, Atom atom, auto item) {
    index.add(atom, item);
    kinds[atom] |= kind;
  };
  for (const auto& [atom, role, filler] : clauses.universals)
    if (atom != kThing && atom != kValue) note(universals, kUniversal, atom, Universal{role, filler});
  for (const auto& [atom, role, individual] : clauses.links) {
    note(links, kLink, atom, Link{role, individual});
    has_nominals |= individual != kNoNode;
  }
  int32_t id = atom_count;
  for (const auto& [atom, n, role, filler] : clauses.at_least)
    note(at_least, kAtLeast, atom, Cardinality{n, role, filler, id++});
  for (const auto& [atom, n, role, filler] : clauses.at_most)
    note(at_most, kAtMost, atom, Cardinality{n, role, filler, id++});
  for (const auto& row : clauses.at_most) is_counted[row[3]] = row[3] != kThing && row[3] != kValue;
  for (const auto& [atom, individual] : clauses.nominals) nominal_of[atom] = individual;
  has_nominals |= !clauses.nominals.empty();
  for (size_t i = 0; i < clauses.range_atoms.size(); ++i) {
    kinds[clauses.range_atoms[i]] |= kRange;
    for (const int32_t end : clauses.range_cells[i]) cells.add(clauses.range_atoms[i], end);
  }
  universals.finish(atom_count);
  links.finish(atom_count);
  at_least.finish(atom_count);
  at_most.finish(atom_count);
  cells.finish(atom_count);
  tabulate_universals(subs);
  index_backwards(clauses);
}

void Program::index_backwards(const Clauses& clauses) {
  for (const auto& [atom, role, filler] : clauses.universals)
    if (atom != kThing && atom != kValue && !is_data_role[role]) sources.add(filler, {role, atom});
  sources.finish(atom_count);
  // Whether an atom crosses edges, or follows from one atom that does, as from the final state of an automaton.
  std::vector<uint8_t> crosses(atom_count);
  for (Atom atom = 0; atom < atom_count; ++atom) {
    if (sources[atom].empty()) continue;
    crosses[atom] = true;
    for (const auto& [partner, clause] : triggers[atom])
      if (partner == atom && heads[clause].size() == 1) crosses[heads[clause][0]] = true;
  }
  for (int32_t clause = 0; clause < static_cast<int32_t>(bodies.size()); ++clause)
    for (const Atom atom : bodies[clause])
      if (heads[clause].size() == 1 && crosses[atom]) crossing_premises.add(heads[clause][0], {atom, clause});
  crossing_premises.finish(atom_count);
}

void Program::tabulate_universals(const SubRoles& subs) {
  constexpr size_t kFew = 3, kMostCells = 4'000'000;
  const size_t roles = subs.size();
  row_of_.assign(atom_count, -1);
  for (Atom atom = 0; atom < atom_count; ++atom)
    if (universals[atom].size() > kFew && rows_ * roles < kMostCells) row_of_[atom] = rows_++;
  for (Atom atom = 0; atom < atom_count; ++atom)
    if (row_of_[atom] >= 0)
      for (const auto& [over, filler] : universals[atom])
        for (const Role sub : subs[over]) passed_.add(sub * rows_ + row_of_[atom], filler);
  passed_.finish(rows_ * roles);
}

void Program::index_clauses() {
  std::vector<int32_t> uses(atom_count);
  for (const Atom atom : bodies.members) ++uses[atom];
  for (int32_t clause = 0; clause < static_cast<int32_t>(bodies.size()); ++clause) {
    const std::span body(bodies.members.data() + bodies.starts[clause], bodies[clause].size());
    std::ranges::stable_sort(body, {}, [&](Atom atom) { return uses[atom]; });
    anchors.add(body[0], {body[body.size() > 1], clause});
    for (size_t i = 0; i < body.size(); ++i) {
      const Trigger trigger{body[i == 0 && body.size() > 1], clause};
      triggers.add(body[i], trigger);
      if (heads[clause].empty()) conflicts.add(body[i], trigger);
    }
  }
  triggers.finish(atom_count);
  anchors.finish(atom_count);
  conflicts.finish(atom_count);
  for (Atom atom = 0; atom < atom_count; ++atom)
    if (!conflicts[atom].empty()) excludable.add(atom, atom);
  for (size_t clause = 0; clause < bodies.size(); ++clause)
    if (bodies[clause].size() == 1 && heads[clause].size() == 1 && !conflicts[heads[clause][0]].empty())
      excludable.add(bodies[clause][0], heads[clause][0]);
  excludable.finish(atom_count);
}

void Program::index_roles(const Clauses& clauses, const SubRoles& subs) {
  const size_t count = clauses.super_roles.size();
  role_words_ = count / 64 + 1;
  super_role_bits_.resize(count * role_words_);
  for (Role role = 0; role < static_cast<Role>(count); ++role)
    for (const Role super : clauses.super_roles[role])
      super_role_bits_[role * role_words_ + super / 64] |= uint64_t{1} << super % 64;
  is_data_role.resize(count);
  is_compared.resize(count);
  for (const Role role : clauses.data_roles) is_data_role[role] = true;
  for (const Role role : clauses.compared_roles)
    for (const Role sub : subs[role]) is_compared[sub] = compares_values = true;
  has_universal.resize(count);
  for (const auto& [atom, role, filler] : clauses.universals)
    for (const Role sub : subs[role]) {
      if (atom == kThing || atom == kValue) {
        role_ranges.add(sub, filler);
      } else {
        has_universal[sub] = true;
      }
    }
  for (const auto& [role, atom] : clauses.loops)
    for (const Role sub : subs[role]) loop_atoms.add(sub, atom);
  for (const auto& [first, second] : clauses.disjoint_roles)
    for (const auto& [one, other] : {std::pair(first, second), std::pair(second, first)})
      for (const Role sub : subs[one]) {
        disjoint_with.add(sub, other);
        disjoint_with.add(inverse(sub), inverse(other));
      }
  role_ranges.finish(count);
  loop_atoms.finish(count);
  disjoint_with.finish(count);
}

}  // namespace surnia::dl
