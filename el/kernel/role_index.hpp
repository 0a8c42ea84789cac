// The role hierarchy and the chains. They are fixed, but a role that they do not mention can come at any time.
#pragma once

#include <unordered_map>

#include "el/kernel/normal_form.hpp"

namespace surnia::el {

class RoleIndex {
 public:
  // r ∘ second ⊑ implied, listed under every subrole of r.
  struct Chain {
    Role second, implied;
    bool extends;  // whether a link made by this chain must in turn be tried as the first of a chain
  };

  explicit RoleIndex(const Properties& properties) : chains_(properties.chains) {
    for (const auto& [sub, sup] : properties.inclusions) {
      const Role lower = number(sub), upper = number(sup);
      entries_[lower].above.push_back(upper);
    }
    for (auto& chain : chains_)
      for (int i = 0; i < 3; ++i) chain[i] = number(chain[i]);
    related_ = static_cast<Role>(entries_.size());
    for (const auto& [first, second, implied, extends] : chains_) close(implied);
  }

  // Only the roles that are used get their superroles worked out.
  Role add(Term term) { return close(number(term)); }

  bool is_sub_role(Role r, Role s) const {
    const int64_t row = rows_[r];
    return r == s || (row >= 0 && s < related_ && (bits_[row + s / 64] >> s % 64 & 1));
  }
  std::span<const Chain> chains_from(Role r) const { return entries_[r].chains; }
  bool continues_chain(Role r) const { return entries_[r].continues_chain; }

 private:
  struct Entry {
    std::vector<Chain> chains;
    std::vector<Role> above;
    bool continues_chain = false, closed = false;
  };

  Role number(Term term) {
    const auto [found, is_new] = numbers_.try_emplace(term, static_cast<Role>(entries_.size()));
    if (is_new) entries_.emplace_back(), rows_.push_back(-1);
    return found->second;
  }

  Role close(Role role) {
    Entry& entry = entries_[role];
    if (entry.closed) return role;
    entry.closed = true;
    if (!entry.above.empty()) {
      rows_[role] = std::ssize(bits_);
      bits_.resize(bits_.size() + related_ / 64 + 1);
    }
    for (std::vector<Role> stack = entry.above; !stack.empty();) {
      const Role super = stack.back();
      stack.pop_back();
      if (is_sub_role(role, super)) continue;
      bits_[rows_[role] + super / 64] |= uint64_t{1} << super % 64;
      stack.insert(stack.end(), entries_[super].above.begin(), entries_[super].above.end());
    }
    for (const auto& [first, second, implied, extends] : chains_) {
      if (is_sub_role(role, first)) entry.chains.push_back({second, implied, extends != 0});
      if (is_sub_role(role, second)) entry.continues_chain = true;
    }
    return role;
  }

  Rows<4> chains_;
  std::unordered_map<Term, Role> numbers_;
  std::vector<Entry> entries_;
  Role related_ = 0;           // how many roles the property axioms mention
  std::vector<int64_t> rows_;  // into `bits_`; -1 for a role with no other superrole
  std::vector<uint64_t> bits_;
};

}  // namespace surnia::el
