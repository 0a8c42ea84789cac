// The lexical pieces of one line of OBO: text, words, quoted strings and qualifiers, with their escapes.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/kernel/scan_error.hpp"

namespace surnia {

// The characters that end a piece. A backslash is always one, so that the fast loop has one test.
// Where a space is one, so is a no-break space, which would otherwise slip unseen into an identifier.
class OboStops {
 public:
  constexpr explicit OboStops(std::string_view characters) {
    for (const char c : characters) member_[static_cast<unsigned char>(c)] = true;
    member_['\\'] = true;
    member_[0xC2] = member_[' '];
  }
  constexpr bool has(char c) const { return member_[static_cast<unsigned char>(c)]; }

 private:
  std::array<bool, 256> member_{};
};

class OboLine {
 public:
  using Qualifiers = std::vector<std::pair<std::string, std::string>>;

  // `offset` is where errors are reported: the line's place in the file.
  OboLine(std::string_view text, size_t offset) : text_(text), offset_(offset) {}

  static bool is_space(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\n'; }

  bool exhausted() const { return at_ == text_.size(); }
  bool sees(char c) const { return !exhausted() && text_[at_] == c; }
  std::string_view rest() const { return text_.substr(at_); }

  void skip_spaces() {
    while (!exhausted() && (is_space(text_[at_]) || sees_no_break_space())) at_ += is_space(text_[at_]) ? 1 : 2;
  }

  bool stopped(const OboStops& stops) const {
    return exhausted() || (stops.has(text_[at_]) && !sees('\\') && (!sees('\xC2') || sees_no_break_space()));
  }

  bool take(char c) {
    if (!sees(c)) return false;
    ++at_;
    return true;
  }

  // Whether only spaces and a comment are left.
  bool ended() {
    skip_spaces();
    return exhausted() || sees('!');
  }

  // Appends the characters up to the next unescaped stop. An escape that OBO does not define is its own character.
  // With `returns`, \r is a carriage return, which could not be written otherwise.
  void append_until(const OboStops& stops, std::string& out, bool returns = false) {
    for (;;) {
      const size_t start = at_;
      while (!exhausted() && !stops.has(text_[at_])) ++at_;
      out.append(text_, start, at_ - start);
      if (stopped(stops)) return;
      if (!take('\\')) {
        out += text_[at_++];
        continue;
      }
      const char c = exhausted() ? '\\' : text_[at_++];
      out += c == 'n' ? '\n' : c == 't' ? '\t' : c == 'W' ? ' ' : c == 'r' && returns ? '\r' : c;
    }
  }

  // Appends a string whose opening quote is taken. If `loose`, a quote that another follows before any list,
  // qualifier or comment begins is one that the author forgot to escape.
  bool append_quoted(std::string& out, bool loose) {
    static constexpr OboStops kQuote("\"");
    for (;;) {
      append_until(kQuote, out);
      if (!take('"')) return false;
      const size_t next = loose ? text_.find_first_of("\"[{!", at_) : text_.npos;
      if (next == text_.npos || text_[next] != '"') return true;
      out += '"';
    }
  }

  // Reads `{name="value", ...}`. If it is not that, nothing is added, and the line is left where that became clear.
  bool take_qualifiers(Qualifiers& found) {
    const size_t before = found.size();
    if (take_pairs(found)) return true;
    found.resize(before);
    return false;
  }

  // Appends text up to a stop other than `{`, and trims it. Braces hold qualifiers if they are well formed
  // and a stop or the end follows them; otherwise they are part of the text.
  void append_text(const OboStops& stops, std::string& out, Qualifiers& found) {
    for (append_until(stops, out); sees('{'); append_until(stops, out)) {
      const size_t start = at_, before = found.size();
      if (take_qualifiers(found)) {
        skip_spaces();
        if (stopped(stops) && !sees('{')) break;
        found.resize(before);
      }
      static constexpr OboStops kNothing("");
      OboLine(text_.substr(start, at_ - start), offset_).append_until(kNothing, out);
    }
    trim(out);
  }

  static void trim(std::string& text) {
    while (!text.empty() && is_space(text.back())) text.pop_back();
    if (!text.empty() && is_space(text.front())) text.erase(text.begin(), std::ranges::find_if_not(text, is_space));
  }

  [[noreturn]] void fail(std::string cause, std::string hint = {}) const {
    throw ScanError{offset_, std::move(cause), std::move(hint)};
  }

 private:
  bool sees_no_break_space() const { return sees('\xC2') && rest().starts_with("\xC2\xA0"); }

  bool take_pairs(Qualifiers& found) {
    static constexpr OboStops kName(" \t=,{}!\"]"), kValue(" \t,{}!\"]");
    take('{');
    for (skip_spaces(); !take('}'); skip_spaces()) {
      auto& [name, value] = found.emplace_back();
      append_until(kName, name);
      skip_spaces();
      if (name.empty() || !take('=')) return false;
      skip_spaces();
      if (!take('"'))
        append_until(kValue, value);
      else if (!append_quoted(value, false))
        return false;
      skip_spaces();
      take(',');
    }
    return true;
  }

  std::string_view text_;
  size_t offset_, at_ = 0;
};

}  // namespace surnia
