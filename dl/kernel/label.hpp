// The atoms that hold at one node, and those known not to.
#pragma once

#include "dl/kernel/dependencies.hpp"
#include "dl/kernel/program.hpp"

namespace surnia::dl {

// A 128-bit sum of pseudo-random numbers, one for each member of a set. Blocking compares these in place of the sets:
// among a billion different labels, the chance that any two collide is below 10⁻²⁰.
struct Fingerprint {
  uint64_t low = 0, high = 0;

  static Fingerprint of(int32_t member) {
    const auto scramble = [](uint64_t x) {
      x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ull;
      x = (x ^ x >> 27) * 0x94D049BB133111EBull;
      return x ^ x >> 31;
    };
    const uint64_t seed = (2 * static_cast<uint64_t>(member) + 1) * 0x9E3779B97F4A7C15ull;
    return {scramble(seed), scramble(seed + 0x9E3779B97F4A7C15ull)};
  }
  static Fingerprint of(std::span<const int32_t> members) {
    Fingerprint sum;
    for (const int32_t member : members) sum += of(member);
    return sum;
  }
  void operator+=(Fingerprint other) { low += other.low, high += other.high; }
  void operator-=(Fingerprint other) { low -= other.low, high -= other.high; }
  bool operator==(const Fingerprint&) const = default;

  struct Hash {
    size_t operator()(Fingerprint fingerprint) const { return fingerprint.low; }
  };
};

struct Fact {
  Atom atom = -1;
  uint32_t dep : 31 = kCertain;
  uint32_t holds : 1 = false;
};

// A hash set from which facts leave in the reverse order of their coming, so that removing one only clears its slot.
class Label {
 public:
  std::span<const Fact> facts() const { return facts_; }
  Fingerprint fingerprint() const { return fingerprint_; }  // of the atoms that hold

  // Valid until the next change.
  const Fact* find(Atom atom) const {
    const Fact& slot = slots_[position(atom)];
    return slot.atom == atom ? &slot : nullptr;
  }
  const Fact* holding(Atom atom) const {
    const Fact& slot = slots_[position(atom)];
    return slot.holds ? &slot : nullptr;
  }

  void push(Fact fact) {
    facts_.push_back(fact);
    if (fact.holds) fingerprint_ += Fingerprint::of(fact.atom);
    if (facts_.size() * 2 <= slots_.size()) {
      slots_[position(fact.atom)] = fact;
      return;
    }
    slots_.assign(2 * slots_.size(), {});
    --shift_;
    for (const Fact& each : facts_) slots_[position(each.atom)] = each;
  }

  void pop() {
    const Fact fact = facts_.back();
    facts_.pop_back();
    if (fact.holds) fingerprint_ -= Fingerprint::of(fact.atom);
    slots_[position(fact.atom)] = {};
  }

 private:
  size_t position(Atom atom) const {
    size_t i = static_cast<uint32_t>(atom) * 0x9E3779B1u >> shift_;
    while (slots_[i].atom != atom && slots_[i].atom >= 0) i = (i + 1) & (slots_.size() - 1);
    return i;
  }

  std::vector<Fact> facts_, slots_ = std::vector<Fact>(16);
  int shift_ = 28;
  Fingerprint fingerprint_;
};

}  // namespace surnia::dl
