// Whole-table passes. Arguments precede their terms, so each is one loop up or down the table.
#pragma once

#include <numeric>
#include <queue>

#include "model/kernel/table.hpp"

namespace surnia {

// Marks the roots and whatever is inside them, entering only terms whose tag is in `through`.
inline std::vector<uint8_t> inside(const Table& table, std::span<const TermId> roots, std::span<const bool> through) {
  std::vector<uint8_t> marked(table.size());
  for (const TermId root : roots) marked[root] = 1;
  for (TermId term = table.size(); term-- > 0;)
    if (marked[term] && through[table.tag(term)])
      for (const TermId part : table.arguments(term)) marked[part] = 1;
  return marked;
}

// The same terms in ascending order, at a cost that follows their number until a pass over the table is cheaper.
inline std::vector<TermId> subterms(const Table& table, std::span<const TermId> roots, std::span<const bool> through) {
  const size_t most = static_cast<size_t>(table.size()) / 64;
  std::vector<TermId> found;
  if (roots.size() < most) {
    std::priority_queue<TermId> waiting(roots.begin(), roots.end());
    while (!waiting.empty() && found.size() < most) {
      const TermId term = waiting.top();
      waiting.pop();
      if (!found.empty() && found.back() == term) continue;
      found.push_back(term);
      if (through[table.tag(term)])
        for (const TermId part : table.arguments(term)) waiting.push(part);
    }
    if (waiting.empty()) return {found.rbegin(), found.rend()};
  }
  const std::vector<uint8_t> marked = inside(table, roots, through);
  found.resize(static_cast<size_t>(std::ranges::count(marked, 1)));
  for (size_t term = 0, at = 0; at < found.size(); at += marked[term++]) found[at] = static_cast<TermId>(term);
  return found;
}

// For each term, its own bits and those of all its arguments, less what its tag's `kept` mask drops of the latter.
inline std::vector<uint32_t> inherit(const Table& table, std::span<const uint32_t> own,
                                     std::span<const uint32_t> kept) {
  std::vector<uint32_t> bits(own.begin(), own.end());
  for (TermId term = 0; term < static_cast<TermId>(bits.size()); ++term)
    for (const TermId part : table.arguments(term)) bits[term] |= bits[part] & kept[table.tag(term)];
  return bits;
}

// For each term, how many levels lie below it.
inline std::vector<int32_t> heights(const Table& table) {
  std::vector<int32_t> height(table.size());
  for (TermId term = 0; term < table.size(); ++term)
    for (const TermId part : table.arguments(term)) height[term] = std::max(height[term], height[part] + 1);
  return height;
}

// The terms whose tags are wanted.
inline std::vector<TermId> only(const Table& table, std::span<const TermId> terms, std::span<const bool> wanted) {
  size_t count = 0;
  for (const TermId term : terms) count += wanted[table.tag(term)];
  std::vector<TermId> found(count);
  for (size_t i = 0, at = 0; at < count; ++i) {  // with no branch, as tags cannot be predicted
    found[at] = terms[i];
    at += wanted[table.tag(terms[i])];
  }
  return found;
}

// The strings of the terms, one after another. Finding them all first lets the trips to memory overlap.
inline std::string concatenation(const Table& table, std::span<const TermId> terms) {
  std::vector<std::string_view> strings(terms.size());
  size_t length = 0;
  for (size_t i = 0; i < terms.size(); ++i) length += (strings[i] = table.string(terms[i])).size();
  std::string joined(length, 0);
  char* out = joined.data();
  for (const std::string_view each : strings) out = std::ranges::copy(each, out).out;
  return joined;
}

// The positions of `terms` in the bytewise order of their strings.
//
// IRIs share long beginnings, so they are sorted eight bytes at a time, as numbers, and only ties go on to the next.
inline std::vector<int32_t> string_order(const Table& table, std::span<const TermId> terms) {
  struct Entry {
    uint64_t key;
    int32_t position;
    auto operator<=>(const Entry&) const = default;
  };
  struct Tie {
    size_t from, to, depth;
  };
  std::vector<std::string_view> strings;
  std::vector<Entry> entries;
  for (const TermId term : terms) {
    entries.push_back({0, static_cast<int32_t>(strings.size())});
    strings.push_back(table.string(term));
  }
  for (std::vector<Tie> ties{{0, entries.size(), 0}}; !ties.empty();) {
    const auto [from, to, depth] = ties.back();
    ties.pop_back();
    const std::span tied = std::span(entries).subspan(from, to - from);
    const auto length = [&](Entry entry) { return strings[entry.position].size(); };
    const bool ended = std::ranges::all_of(tied, [most = depth](size_t size) { return size <= most; }, length);
    for (Entry& entry : tied) {
      const std::string_view text = strings[entry.position];
      entry.key = 0;
      for (size_t i = depth; i < depth + 8; ++i) entry.key = entry.key << 8 | (i < text.size() ? uint8_t(text[i]) : 0);
      if (ended) entry.key = text.size();
    }
    if (!std::ranges::is_sorted(tied)) std::ranges::sort(tied);
    for (size_t first = from, last = from; !ended && first < to; first = last) {
      while (last < to && entries[last].key == entries[first].key) ++last;
      if (last - first > 1) ties.push_back({first, last, depth + 8});
    }
  }
  std::vector<int32_t> order(terms.size());
  std::ranges::transform(entries, order.begin(), &Entry::position);
  return order;
}

}  // namespace surnia
