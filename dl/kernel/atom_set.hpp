// A set of atoms as the non-zero words of a bit vector. Atoms that travel together are numbered together.
#pragma once

#include <bit>
#include <utility>

#include "dl/kernel/program.hpp"

namespace surnia::dl {

class AtomSet {
 public:
  struct Word {
    int32_t index;
    uint64_t bits;
  };

  static int32_t index_of(Atom atom) { return atom >> 6; }
  static uint64_t bit_of(Atom atom) { return uint64_t{1} << (atom & 63); }

  template <class Visit>
  static void for_each(Word word, Visit visit) {
    for (; word.bits; word.bits &= word.bits - 1) visit(word.index * 64 + std::countr_zero(word.bits));
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Word word : words_) for_each(word, visit);
  }

  std::span<const Word> words() const { return words_; }  // by ascending index
  void append(Word word) { words_.push_back(word); }
  void reserve(size_t words) { words_.reserve(words); }

  uint64_t bits_at(int32_t index) const {
    const auto place = std::ranges::lower_bound(words_, index, {}, &Word::index);
    return place != words_.end() && place->index == index ? place->bits : 0;
  }
  bool contains(Atom atom) const { return bits_at(index_of(atom)) & bit_of(atom); }

  // False if it was there.
  bool insert(Atom atom) {
    auto place = std::ranges::lower_bound(words_, index_of(atom), {}, &Word::index);
    if (place == words_.end() || place->index != index_of(atom)) place = words_.insert(place, {index_of(atom), 0});
    return !(std::exchange(place->bits, place->bits | bit_of(atom)) & bit_of(atom));
  }

  // It must be there.
  void erase(Atom atom) { std::ranges::lower_bound(words_, index_of(atom), {}, &Word::index)->bits &= ~bit_of(atom); }

  void erase_from(Atom first) {
    while (!words_.empty() && words_.back().index > index_of(first)) words_.pop_back();
    if (!words_.empty() && words_.back().index == index_of(first)) words_.back().bits &= bit_of(first) - 1;
  }

 private:
  std::vector<Word> words_;
};

// The whole bit vector, for the one set that many others are compared with.
class DenseAtomSet {
 public:
  explicit DenseAtomSet(Atom atom_count) : words_(AtomSet::index_of(atom_count) + 1) {}

  bool contains(Atom atom) const { return words_[AtomSet::index_of(atom)] & AtomSet::bit_of(atom); }

  void insert(Atom atom) {
    uint64_t& word = words_[AtomSet::index_of(atom)];
    if (!word) used_.push_back(AtomSet::index_of(atom));
    word |= AtomSet::bit_of(atom);
  }

  void clear() {
    for (const int32_t index : used_) words_[index] = 0;
    used_.clear();
    sorted_ = 0;
  }

  size_t word_count() const { return used_.size(); }

  // Calls `visit` with each word that is not zero, by ascending index.
  template <class Visit>
  void for_each_word(Visit visit) const {
    if (std::exchange(sorted_, used_.size()) != used_.size()) std::ranges::sort(used_);
    for (const int32_t index : used_) visit(AtomSet::Word{index, words_[index]});
  }

  AtomSet compact() const {
    AtomSet set;
    set.reserve(used_.size());
    for_each_word([&](AtomSet::Word word) { set.append(word); });
    return set;
  }

  // Of the other set's atoms, one that this has, and one that it lacks; kBottom if there is none.
  Atom first_in(const AtomSet& set) const { return first(set, 0); }
  Atom first_lacking(const AtomSet& set) const { return first(set, ~uint64_t{0}); }

  // Whether this lacks an atom that both others have.
  bool lacks_any(const AtomSet& set, const DenseAtomSet& among) const {
    return std::ranges::any_of(
        set.words(), [&](AtomSet::Word word) { return word.bits & among.words_[word.index] & ~words_[word.index]; });
  }
  int lacks(const AtomSet& set) const {
    int count = 0;
    for (const AtomSet::Word word : set.words())
      if (const uint64_t bits = word.bits & ~words_[word.index]) count += std::popcount(bits);
    return count;
  }

 private:
  Atom first(const AtomSet& set, uint64_t flip) const {
    for (const AtomSet::Word word : set.words())
      if (const uint64_t bits = word.bits & (words_[word.index] ^ flip))
        return word.index * 64 + std::countr_zero(bits);
    return kBottom;
  }

  std::vector<uint64_t> words_;
  mutable std::vector<int32_t> used_;
  mutable size_t sorted_ = 0;  // how many words were used when they were last put in order
};

}  // namespace surnia::dl
