// The hash-consed term table: each term is a tag and a list of earlier terms, and is stored once.
// It knows nothing of Python, so that the scanners that fill it can be fuzzed on their own.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "model/kernel/column.hpp"
#include "model/kernel/hash_index.hpp"

namespace surnia {

using TermId = int32_t;
using Tag = uint8_t;

constexpr TermId kNoTerm = -1;
constexpr Tag kText = 0, kGroup = 1, kAnnotated = 2;  // as in model/term.py

// What the table needs to know of a constructor.
struct Constructor {
  std::string name;
  int set_from;  // the arguments from this position on are a set; -1 if none are
};

class Table {
 public:
  explicit Table(std::vector<Constructor> constructors) : constructors_(std::move(constructors)) {
    starts_.push_back(0);
    literal_ = tag_named("Literal");
    const Tag datatype = tag_named("Datatype");
    string_ = named(datatype, "http://www.w3.org/2001/XMLSchema#string");
    plain_literal_ = named(datatype, "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral");
    no_language_ = text("");
  }

  TermId size() const { return static_cast<TermId>(tags_.size()); }
  size_t tag_count() const { return constructors_.size(); }
  Tag tag(TermId term) const { return tags_[term]; }
  const std::string& name_of(Tag tag) const { return constructors_[tag].name; }

  Tag tag_named(std::string_view name) const {
    for (size_t i = 0; i < constructors_.size(); ++i)
      if (constructors_[i].name == name) return static_cast<Tag>(i);
    throw std::invalid_argument("no constructor is called " + std::string(name));
  }

  // Valid until the next term is added. Texts have no arguments.
  std::span<const TermId> arguments(TermId term) const {
    if (tags_[term] == kText) return {};
    return {arguments_.data() + starts_[term], arguments_.data() + starts_[term + 1]};
  }

  // The characters of a text, or of the text that a term begins with: an entity's IRI, a literal's lexical form.
  // Valid until the next text is added.
  std::string_view string(TermId term) const {
    while (tags_[term] != kText) {
      if (starts_[term] == starts_[term + 1]) return {};
      term = arguments_[starts_[term]];
    }
    return characters(static_cast<uint32_t>(arguments_[starts_[term]]));
  }

  TermId find_text(std::string_view value) const {
    const uint32_t record = find_record(value, hash_text(value));
    return record == HashIndex::kAbsent ? kNoTerm : text_of(record);
  }

  TermId text(std::string_view value) { return text_of(record(value)); }

  // A record is a handle on a text. It remembers the last term made of that text alone, which saves a scanner
  // the second look-up for nearly every name. `value` must not point into the table.
  uint32_t record(std::string_view value) { return record(value, hash_text(value)); }
  uint32_t record(std::string_view value, uint32_t hash) {
    uint32_t found = find_record(value, hash);
    if (found != HashIndex::kAbsent) return found;
    const size_t words = kHeader + (value.size() + 3) / 4;
    if (value.size() > INT32_MAX || pool_.size() + words > INT32_MAX) throw std::length_error("too much text");
    found = static_cast<uint32_t>(pool_.size());
    const TermId argument = static_cast<TermId>(found);
    uint32_t* fields = pool_.extend(words);
    fields[kLength] = static_cast<uint32_t>(value.size());
    fields[kTextTerm] = fields[kLastTerm] = static_cast<uint32_t>(append(kText, {&argument, 1}));
    fields[kLastTag] = kText;
    std::copy(value.begin(), value.end(), reinterpret_cast<char*>(fields + kHeader));
    texts_.insert(hash, found);
    return found;
  }

  // The three reads, each depending on the last, that it takes to look up a name with this hash and build a term on it.
  void prefetch_slot(uint32_t hash) const { texts_.prefetch_slot(hash); }
  void prefetch_record(uint32_t hash) const {
    const uint32_t likely = likely_record(hash);
    if (likely == HashIndex::kAbsent) return;
    prefetch(pool_.data() + likely);
    prefetch(reinterpret_cast<const char*>(pool_.data() + likely) + 60);
  }
  void prefetch_first_user(uint32_t hash) const {
    if (const uint32_t likely = likely_record(hash); likely != HashIndex::kAbsent)
      prefetch(first_user_.data() + pool_[likely + kLastTerm]);
  }

  TermId text_of(uint32_t record) const { return static_cast<TermId>(pool_[record + kTextTerm]); }

  // The term with one text as its argument: an entity, an IRI, an anonymous individual or a variable.
  TermId named(Tag tag, std::string_view name) { return named(tag, record(name)); }
  TermId named(Tag tag, uint32_t record) {
    if (pool_[record + kLastTag] != tag) {
      TermId name = text_of(record);
      pool_[record + kLastTerm] = static_cast<uint32_t>(add(tag, {&name, 1}));
      pool_[record + kLastTag] = tag;
    }
    return static_cast<TermId>(pool_[record + kLastTerm]);
  }

  // A literal in the normal form of model.Literal. `datatype` is a Datatype term, or kNoTerm if none is written.
  TermId literal(std::string_view lexical, TermId datatype, std::string_view language) {
    if (datatype == plain_literal_ && language.empty()) {
      if (const size_t at = lexical.rfind('@'); at != lexical.npos) {
        language = lexical.substr(at + 1);
        lexical = lexical.substr(0, at);
      }
      datatype = kNoTerm;
    }
    TermId parts[] = {kNoTerm, datatype == kNoTerm ? string_ : datatype, no_language_};
    if (!language.empty()) {
      std::string lower(language);
      for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c + 'a' - 'A') : c;
      parts[1] = plain_literal_;
      parts[2] = text(lower);
    }
    parts[0] = text(lexical);
    return add(literal_, parts);
  }

  // The term with this tag and these arguments, of which the ones that form a set are reordered in place.
  //
  // Most terms are the first to be built on their newest argument. Those are found through that argument, which is
  // still in the cache, and never enter the hash index.
  TermId add(Tag tag, std::span<TermId> parts) {
    if (const int from = constructors_[tag].set_from; from >= 0 && parts.size() > static_cast<size_t>(from)) {
      std::sort(parts.begin() + from, parts.end());
      parts = parts.first(static_cast<size_t>(std::unique(parts.begin() + from, parts.end()) - parts.begin()));
    }
    const auto same = [&](uint32_t term) {
      return tags_[term] == tag && std::ranges::equal(arguments(static_cast<TermId>(term)), parts);
    };
    TermId first = kNoTerm;
    if (!parts.empty()) {
      const TermId newest = std::ranges::max(parts);
      if (first = first_user_[newest]; first == kNoTerm) {
        const TermId term = append(tag, parts);
        return first_user_[newest] = term;
      }
    }
    uint64_t state = tag;
    for (const TermId part : parts) state = mix(state + 1, static_cast<uint64_t>(part) << 8);
    const auto hash = static_cast<uint32_t>(mix(state, 0));
    terms_.prefetch_slot(hash);  // so that the two trips to memory overlap
    if (first != kNoTerm && same(static_cast<uint32_t>(first))) return first;
    uint32_t term = terms_.find(hash, same);
    if (term == HashIndex::kAbsent) terms_.insert(hash, term = static_cast<uint32_t>(append(tag, parts)));
    return static_cast<TermId>(term);
  }

  template <class... Ids>
  TermId make(Tag tag, Ids... ids) {
    TermId parts[] = {ids...};
    return add(tag, parts);
  }

  const Column<Tag>& tag_column() const { return tags_; }
  const Column<int32_t>& start_column() const { return starts_; }
  const Column<TermId>& argument_column() const { return arguments_; }

 private:
  enum RecordField { kLength, kTextTerm, kLastTerm, kLastTag, kHeader };  // then the characters

  std::string_view characters(uint32_t record) const {
    return {reinterpret_cast<const char*>(pool_.data() + record + kHeader), pool_[record + kLength]};
  }

  uint32_t likely_record(uint32_t hash) const {
    return texts_.find(hash, [](uint32_t) { return true; });
  }

  uint32_t find_record(std::string_view value, uint32_t hash) const {
    return texts_.find(hash, [&](uint32_t candidate) { return characters(candidate) == value; });
  }

  TermId append(Tag tag, std::span<const TermId> parts) {
    if (arguments_.size() + parts.size() >= INT32_MAX) throw std::length_error("too many terms");
    std::ranges::copy(parts, arguments_.extend(parts.size()));
    starts_.push_back(static_cast<int32_t>(arguments_.size()));
    first_user_.push_back(kNoTerm);
    tags_.push_back(tag);
    return size() - 1;
  }

  std::vector<Constructor> constructors_;
  Column<Tag> tags_;
  Column<int32_t> starts_;    // term t has the arguments [starts_[t], starts_[t + 1])
  Column<TermId> arguments_;  // a text's one entry here is its record
  Column<TermId> first_user_;
  Column<uint32_t> pool_;
  HashIndex terms_, texts_;
  Tag literal_;
  TermId string_, plain_literal_, no_language_;
};

}  // namespace surnia
