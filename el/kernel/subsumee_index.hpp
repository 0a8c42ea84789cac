// For each concept, the roots of the contexts that have it as a subsumer.
#pragma once

#include "el/kernel/context.hpp"

namespace surnia::el {

// The lists of general concepts are long. So a loss is noted as ~root at the end, and carried out with the others when
// the list is next read.
class SubsumeeIndex {
 public:
  explicit SubsumeeIndex(const Contexts& contexts) {
    std::vector<uint32_t> counts(contexts.size());
    for (const Context& context : contexts)
      for (const Subsumer subsumer : context.subsumers.all()) ++counts[subsumer.id];
    resize(contexts.size());
    for (size_t c = 0; c < counts.size(); ++c) lists_[c].reserve(counts[c], memory_);
    for (Concept root = 0; root < std::ssize(contexts); ++root)
      for (const Subsumer subsumer : contexts[root].subsumers.all()) lists_[subsumer.id].push_back(root, memory_);
  }

  void resize(size_t concept_count) {
    if (concept_count <= lists_.size()) return;
    make_room(lists_, concept_count);
    make_room(losses_, concept_count);
    odd_.resize(concept_count);
  }

  void gain(Concept c, Concept root) { lists_[c].push_back(root, memory_); }
  void lose(Concept c, Concept root) {
    lists_[c].push_back(~root, memory_);
    if (++losses_[c] > lists_[c].size() / 32) carry_out_losses(c);
  }

  size_t count(Concept c) const { return c < std::ssize(lists_) ? lists_[c].size() - 2 * losses_[c] : 0; }

  std::span<const Concept> of(Concept c) {
    if (c >= std::ssize(lists_)) return {};
    if (losses_[c]) carry_out_losses(c);
    return lists_[c].all();
  }

 private:
  // A root's gains and losses alternate, so it belongs if it has an odd number of entries.
  void carry_out_losses(Concept c) {
    for (const Concept entry : lists_[c].all()) odd_[entry < 0 ? ~entry : entry].flip();
    lists_[c].erase_if([&](Concept entry) {
      const bool belongs = entry >= 0 && odd_[entry];
      if (belongs) odd_[entry] = false;
      return !belongs;
    });
    losses_[c] = 0;
  }

  LogMemory memory_{true};
  HugeVector<Log<Concept>> lists_;
  HugeVector<uint32_t> losses_;
  std::vector<bool> odd_;  // by root; all false between calls
};

}  // namespace surnia::el
