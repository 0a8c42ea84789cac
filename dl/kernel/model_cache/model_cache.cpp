#include "dl/kernel/model_cache/model_cache.hpp"

namespace surnia::dl {

void ModelCache::add(CachedNode entry) {
  if (entry.meets) {
    std::vector<Candidate>& candidates = meeting(*entry.meets);
    if (candidates.size() == kMostCandidates)
      candidates.erase(candidates.begin(), candidates.begin() + kMostCandidates / 4);
    candidates.push_back({size()});
  }
  nodes_.push_back(std::move(entry));
}

void ModelCache::retract() {
  sort_distinct(overlaid_);
  for (const CachedNodeId cached : std::exchange(overlaid_, {})) {
    nodes_[cached].label.erase_from(program_.atom_count);
    nodes_[cached].refused.erase_from(program_.atom_count);
  }
}

bool ModelCache::admits(CachedNodeId cached, const DenseAtomSet& atoms) {
  additions_.clear();
  CachedNode& entry = nodes_[cached];
  const auto label = entry.label.words();
  auto own = label.begin();
  if (atoms.first_in(entry.refused) != kBottom) return false;
  atoms.for_each_word([&](AtomSet::Word word) {
    while (own != label.end() && own->index < word.index) ++own;
    if (own != label.end() && own->index == word.index) word.bits &= ~own->bits;
    AtomSet::for_each(word, [&](Atom atom) { additions_.push_back({cached, atom, -1}); });
  });
  for (const Addition& addition : additions_) entry.label.insert(addition.atom);
  for (int32_t i = 0; i < std::ssize(additions_); ++i) {
    if (spread(i)) continue;
    for (const Addition& undone : additions_) nodes_[undone.cached].label.erase(undone.atom);
    // It may have taken another of the atoms too, in which case this refuses more than it must.
    for (; i >= 0; i = additions_[i].cause) nodes_[additions_[i].cached].refused.insert(additions_[i].atom);
    return false;
  }
  return true;
}

void ModelCache::give(CachedNodeId cached, Atom atom, int32_t cause) {
  if (nodes_[cached].label.insert(atom)) additions_.push_back({cached, atom, cause});
}

// Draws the consequences of a new atom. False if it is not idle.
bool ModelCache::spread(int32_t addition) {
  const CachedNodeId cached = additions_[addition].cached;
  const Atom atom = additions_[addition].atom;
  const CachedNode& entry = nodes_[cached];
  if (program_.is_overlaid(atom) && (overlaid_.empty() || overlaid_.back() != cached)) overlaid_.push_back(cached);
  if (atom == kBottom || program_.kinds[atom] & ~Program::kUniversal || program_.is_counted[atom] ||
      entry.refused.contains(atom))
    return false;
  const auto holds = [&](Atom each) { return entry.label.contains(each); };
  for (const auto& [partner, clause] : program_.triggers[atom]) {
    const auto heads = program_.heads[clause];
    if (!holds(partner) || !std::ranges::all_of(program_.bodies[clause], holds) || std::ranges::any_of(heads, holds))
      continue;
    if (heads.size() != 1) return false;
    give(cached, heads[0], addition);
  }
  if (!program_.kinds[atom]) return true;
  bool idle =
      std::ranges::none_of(program_.universals[atom], [&](auto each) { return program_.is_data_role[each.role]; });
  if (entry.meets)
    program_.pass(atom, inverse(entry.meets->role), [&](Atom filler) { idle &= entry.returned.contains(filler); });
  for (const Neighbour neighbour : entry.neighbours)
    if (idle) program_.pass(atom, neighbour.role, [&](Atom filler) { give(neighbour.cached, filler, addition); });
  return idle;
}

}  // namespace surnia::dl
