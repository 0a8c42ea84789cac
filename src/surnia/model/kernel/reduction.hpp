// From all subsumers to equivalences and direct parents: the transitive reduction of a preorder.
#pragma once

#include <algorithm>

#include "model/kernel/threads.hpp"

namespace surnia {

// `above[c]` lists all that subsumes c, c included. What subsumes c has no more subsumers than c, and as many only if
// the two are equivalent. The result is the least member of each equivalence class.
inline std::vector<int32_t> representatives(ListsView above) {
  std::vector<int32_t> least(above.size());
  for (size_t c = 0; c < above.size(); ++c) {
    least[c] = static_cast<int32_t>(c);
    for (const int32_t d : above[c])
      if (d < least[c] && above[d].size() == above[c].size()) least[c] = d;
  }
  return least;
}

// The lowest representatives in each of the `sets`, which are closed upwards. With `strict`, the sets are `above`
// itself, and c's own class is left out.
//
// Taken in order of falling number of subsumers, a member is lowest unless it subsumes a lowest one found before.
inline Lists lowest(ListsView sets, ListsView above, std::span<const int32_t> representative, bool strict, Team& team) {
  std::vector<std::vector<uint32_t>> covered(team.size(), std::vector<uint32_t>(above.size()));  // by set i + 1
  return team.map(sets.size(), [&](int member, size_t i, std::vector<int32_t>& out) {
    uint32_t* marks = covered[member].data();
    const auto stamp = static_cast<uint32_t>(i + 1);
    const size_t first = out.size();
    for (const int32_t d : sets[i])
      if (representative[d] == d && !(strict && d == representative[i])) out.push_back(d);
    const auto deeper = [&](int32_t a, int32_t b) { return above[a].size() > above[b].size(); };
    // Most members fall to the first one or two that are picked, so picking beats sorting.
    auto next = out.begin() + static_cast<ptrdiff_t>(first), end = out.end();
    for (int picked = 0; next != end; ++picked, ++next) {
      if (picked < 4) std::iter_swap(next, std::min_element(next, end, deeper));
      if (picked == 4) std::sort(next, end, deeper);
      for (const int32_t d : above[*next]) marks[d] = stamp;
      end = std::remove_if(next + 1, end, [&](int32_t d) { return marks[d] == stamp; });
    }
    out.erase(end, out.end());
    std::sort(out.begin() + static_cast<ptrdiff_t>(first), out.end());
  });
}

}  // namespace surnia
