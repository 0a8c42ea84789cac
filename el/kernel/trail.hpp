// Remembers how each context stood before it was first changed.
#pragma once

#include "el/kernel/context.hpp"

namespace surnia::el {

// While a trail is open, contexts only grow, and take their memory from it. One thread at a time may use a trail.
class Trail {
 public:
  struct Entry {
    Concept root;
    Conclusions before;
  };

  // Trails that are open at once have different bits. One that is only ever committed may recycle its memory.
  Trail(uint8_t bit, bool recycling) : memory(recycling), bit_(bit) {}

  void save(Concept root, Context& context) {
    if (context.saved & bit_) return;
    entries.push_back({root, context});
    context.saved |= bit_;
  }

  void undo(Contexts& contexts) {
    for (const Entry& entry : entries) static_cast<Conclusions&>(contexts[entry.root]) = entry.before;
    entries.clear();
    memory = LogMemory();
  }

  void commit(Contexts& contexts) {
    for (const Entry& entry : entries) contexts[entry.root].saved = entry.before.saved;
    entries.clear();
  }

  static std::span<const Subsumer> gained(const Entry& entry, const Contexts& contexts) {
    return contexts[entry.root].subsumers.all().subspan(entry.before.subsumers.size());
  }

  std::vector<Entry> entries;
  LogMemory memory;

 private:
  uint8_t bit_;
};

}  // namespace surnia::el
