#include "dl/kernel/program.hpp"

#include <algorithm>
#include <tuple>

namespace surnia::dl {
namespace {

void append(Lists& lists, ListsView more) {
  lists.starts.reserve(lists.starts.size() + more.size());
  for (const int32_t end : more.starts.subspan(1))
    lists.starts.push_back(static_cast<int32_t>(lists.members.size()) + end);
  lists.members.insert(lists.members.end(), more.members.begin(), more.members.end());
}

}  // namespace

Program::Program(const Clauses& clauses)
    : atom_count(clauses.atom_count),
      individual_count(clauses.individual_count),
      named_count(clauses.named_count),
      atom_capacity(atom_count + atom_count / 4 + 512),
      restriction_count(static_cast<int32_t>(clauses.at_least.size() + clauses.at_most.size())),
      kinds(atom_capacity),
      is_counted(atom_capacity),
      nominal_of(atom_capacity, kNoNode),
      facts(clauses.facts.begin(), clauses.facts.end()),
      same(clauses.same.begin(), clauses.same.end()),
      edges(clauses.edges.begin(), clauses.edges.end()) {
  append(different, clauses.different);
  append(rules, clauses.rules);
  append(reach_atoms, clauses.reach_atoms);
  index_roles(clauses);
  index_atoms(clauses, 0);
  index_cells(clauses);
  tabulate_universals();
}

void Program::overlay(const Clauses& clauses) {
  before_ = {bodies.size(), has_nominals, {}, {}};
  for (const auto& row : clauses.at_most)
    if (!is_counted[row[3]]) before_->uncounted.push_back(row[3]);
  overlaid_facts.assign(clauses.facts.begin(), clauses.facts.end());
  index_atoms(clauses, atom_count);
  // Labels have ranges, never cells, so nothing that is known depends on how the data domain is cut.
  if (clauses.range_atoms.empty() || !is_overlaid(clauses.range_atoms.back())) return;
  before_->cells.emplace(std::exchange(cells, {}), std::move(cell_sizes));
  index_cells(clauses);
}

void Program::retract() {
  for (Lists* lists : {&bodies, &heads}) {
    lists->starts.resize(before_->clauses + 1);
    lists->members.resize(lists->starts.back());
  }
  [](auto&... indexes) { (indexes.retract(), ...); }(triggers, anchors, conflicts, excludable, universals, sources,
                                                     crossing_premises, links, at_least, at_most);
  std::fill(kinds.begin() + atom_count, kinds.end(), 0);
  std::fill(nominal_of.begin() + atom_count, nominal_of.end(), kNoNode);
  for (const Atom atom : before_->uncounted) is_counted[atom] = false;
  if (before_->cells) std::tie(cells, cell_sizes) = std::move(*before_->cells);
  has_nominals = before_->has_nominals;
  overlaid_facts.clear();
  before_.reset();
}

void Program::index_atoms(const Clauses& clauses, Atom first_atom) {
  const auto first_clause = static_cast<int32_t>(bodies.size());
  append(bodies, clauses.bodies);
  append(heads, clauses.heads);
  index_clauses(first_clause, first_atom, clauses.atom_count);
  const auto note = [&](auto& index, Kind kind, Atom atom, auto item) {
    if (atom < first_atom) throw std::logic_error("an overlay's restriction is not guarded");
    index.add(atom, item);
    kinds[atom] |= kind;
  };
  for (const auto& [atom, role, filler] : clauses.universals) {
    if (first_atom == 0 && (atom == kThing || atom == kValue)) continue;
    note(universals, kUniversal, atom, Universal{role, filler});
    for (const Role sub : sub_roles_[role]) has_universal[sub] = true;
    if (!is_data_role[role]) sources.add(filler, {role, atom});
  }
  for (const auto& [atom, role, individual] : clauses.links) {
    note(links, kLink, atom, Link{role, individual});
    has_nominals |= individual != kNoNode;
  }
  int32_t id = atom_capacity + (has_overlay() ? restriction_count : 0);
  for (const auto& [atom, n, role, filler] : clauses.at_least)
    note(at_least, kAtLeast, atom, Cardinality{n, role, filler, id++});
  for (const auto& [atom, n, role, filler] : clauses.at_most)
    note(at_most, kAtMost, atom, Cardinality{n, role, filler, id++});
  for (const auto& row : clauses.at_most) is_counted[row[3]] = row[3] != kThing && row[3] != kValue;
  for (const auto& [atom, individual] : clauses.nominals) nominal_of[atom] = individual;
  has_nominals |= !clauses.nominals.empty();
  universals.finish(atom_capacity);
  sources.finish(atom_capacity);
  links.finish(atom_capacity);
  // Others point to these. An atom has at most one.
  at_least.finish(atom_capacity, atom_capacity - atom_count);
  at_most.finish(atom_capacity, atom_capacity - atom_count);
  index_backwards(first_clause, clauses);
}

void Program::index_cells(const Clauses& clauses) {
  cell_sizes.assign(clauses.cell_sizes.begin(), clauses.cell_sizes.end());
  for (size_t i = 0; i < clauses.range_atoms.size(); ++i) {
    kinds[clauses.range_atoms[i]] |= kRange;
    for (const int32_t end : clauses.range_cells[i]) cells.add(clauses.range_atoms[i], end);
  }
  cells.finish(atom_capacity);
}

void Program::index_backwards(int32_t first_clause, const Clauses& clauses) {
  // Whether an atom crosses edges, or follows from one atom that does, as from the final state of an automaton.
  std::vector<uint8_t> crosses(atom_capacity);
  for (const auto& [source, role, atom] : clauses.universals) {
    if (sources[atom].empty() || std::exchange(crosses[atom], 2) == 2) continue;
    for (const auto& [partner, clause] : triggers[atom])
      if (partner == atom && heads[clause].size() == 1 && !crosses[heads[clause][0]]) crosses[heads[clause][0]] = 1;
  }
  for (int32_t clause = first_clause; clause < static_cast<int32_t>(bodies.size()); ++clause)
    for (const Atom atom : bodies[clause])
      if (heads[clause].size() == 1 && crosses[atom]) crossing_premises.add(heads[clause][0], {atom, clause});
  crossing_premises.finish(atom_capacity);
}

void Program::tabulate_universals() {
  constexpr size_t kFew = 3, kMostCells = 4'000'000;
  const size_t roles = sub_roles_.size();
  row_of_.assign(atom_capacity, -1);
  for (Atom atom = 0; atom < atom_count; ++atom)
    if (universals[atom].size() > kFew && rows_ * roles < kMostCells) row_of_[atom] = rows_++;
  for (Atom atom = 0; atom < atom_count; ++atom)
    if (row_of_[atom] >= 0)
      for (const auto& [over, filler] : universals[atom])
        for (const Role sub : sub_roles_[over]) passed_.add(sub * rows_ + row_of_[atom], filler);
  passed_.finish(rows_ * roles);
}

void Program::index_clauses(int32_t first_clause, Atom first_atom, Atom end_atom) {
  std::vector<size_t> uses(has_overlay() ? 0 : atom_count);
  if (!has_overlay())
    for (const Atom atom : bodies.members) ++uses[atom];
  for (int32_t clause = first_clause; clause < static_cast<int32_t>(bodies.size()); ++clause) {
    const std::span body(bodies.members.data() + bodies.starts[clause], bodies[clause].size());
    if (std::ranges::max(body) < first_atom) throw std::logic_error("an overlay's clause is not guarded");
    if (body.size() > 1)
      std::ranges::stable_sort(body, {}, [&](Atom atom) { return has_overlay() ? triggers[atom].size() : uses[atom]; });
    anchors.add(body[0], {body[body.size() > 1], clause});
    for (size_t i = 0; i < body.size(); ++i) {
      const Trigger trigger{body[i == 0 && body.size() > 1], clause};
      triggers.add(body[i], trigger);
      if (heads[clause].empty()) conflicts.add(body[i], trigger);
    }
  }
  triggers.finish(atom_capacity);
  anchors.finish(atom_capacity);
  conflicts.finish(atom_capacity);
  for (Atom atom = first_atom; atom < end_atom; ++atom)
    if (!conflicts[atom].empty()) excludable.add(atom, atom);
  for (size_t clause = first_clause; clause < bodies.size(); ++clause)
    if (bodies[clause].size() == 1 && heads[clause].size() == 1 && !conflicts[heads[clause][0]].empty())
      excludable.add(bodies[clause][0], heads[clause][0]);
  excludable.finish(atom_capacity);
}

void Program::index_roles(const Clauses& clauses) {
  const size_t count = clauses.super_roles.size();
  role_words_ = count / 64 + 1;
  super_role_bits_.resize(count * role_words_);
  sub_roles_.resize(count);
  for (Role role = 0; role < static_cast<Role>(count); ++role)
    for (const Role super : clauses.super_roles[role]) {
      super_role_bits_[role * role_words_ + super / 64] |= uint64_t{1} << super % 64;
      sub_roles_[super].push_back(role);
    }
  is_data_role.resize(count);
  is_compared.resize(count);
  for (const Role role : clauses.data_roles) is_data_role[role] = true;
  for (const Role role : clauses.compared_roles)
    for (const Role sub : sub_roles_[role]) is_compared[sub] = compares_values = true;
  has_universal.resize(count);
  for (const auto& [atom, role, filler] : clauses.universals)
    if (atom == kThing || atom == kValue)
      for (const Role sub : sub_roles_[role]) role_ranges.add(sub, filler);
  for (const auto& [role, atom] : clauses.loops)
    for (const Role sub : sub_roles_[role]) loop_atoms.add(sub, atom);
  for (const auto& [first, second] : clauses.disjoint_roles)
    for (const auto& [one, other] : {std::pair(first, second), std::pair(second, first)})
      for (const Role sub : sub_roles_[one]) {
        disjoint_with.add(sub, other);
        disjoint_with.add(inverse(sub), inverse(other));
      }
  role_ranges.finish(count);
  loop_atoms.finish(count);
  disjoint_with.finish(count);
}

}  // namespace surnia::dl
