// A set of edges that is emptied in constant time.
#pragma once

#include "el/kernel/normal_form.hpp"
#include "model/kernel/hash_index.hpp"

namespace surnia::el {

class EdgeSet {
 public:
  void clear() {
    ++generation_;
    size_ = 0;
    mask_ = 63;  // a small set stays in a few cache lines
  }

  // False if it was there already.
  bool insert(Edge edge) {
    if (!place(key_of(edge))) return false;
    if (++size_ * 2 > mask_) grow();
    return true;
  }

  bool empty() const { return size_ == 0; }
  bool contains(Edge edge) const { return slots_[slot_of(key_of(edge))].generation == generation_; }

 private:
  struct Slot {
    uint64_t key = 0, generation = 0;
  };

  static uint64_t key_of(Edge edge) {
    return uint64_t{static_cast<uint32_t>(edge.role)} << 32 | static_cast<uint32_t>(edge.target);
  }

  // Where the key is, or would go.
  size_t slot_of(uint64_t key) const {
    size_t i = mix(0, key) & mask_;
    while (slots_[i].generation == generation_ && slots_[i].key != key) i = (i + 1) & mask_;
    return i;
  }

  bool place(uint64_t key) {
    Slot& slot = slots_[slot_of(key)];
    if (slot.generation == generation_) return false;
    slot = {key, generation_};
    return true;
  }

  void grow() {
    keys_.clear();
    for (size_t i = 0; i <= mask_; ++i)
      if (slots_[i].generation == generation_) keys_.push_back(slots_[i].key);
    ++generation_;
    mask_ = 4 * mask_ + 3;
    if (slots_.size() <= mask_) slots_.resize(mask_ + 1);
    for (const uint64_t key : keys_) place(key);
  }

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::vector<uint64_t> keys_;
  uint64_t generation_ = 1;
  size_t size_ = 0, mask_ = 63;
};

}  // namespace surnia::el
