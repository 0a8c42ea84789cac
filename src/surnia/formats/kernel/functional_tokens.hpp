// The tokens of a document's body, made ready for the table: names expanded, strings unescaped, both hashed.
// None of that needs the table, so a second thread can do it ahead of the scanner.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <unordered_map>

#include "formats/kernel/functional_grammar.hpp"
#include "formats/kernel/functional_lexer.hpp"
#include "model/kernel/table.hpp"

namespace surnia {

class FunctionalTokens {
 public:
  using Prefixes = std::map<std::string, std::string, std::less<>>;
  using Kind = FunctionalLexer::Kind;

  using Shapes = std::unordered_map<std::string_view, const FunctionalGrammar::Shape*>;

  // A prefixed name comes as a kFullIri. A constructor's keyword and its ( mostly come as one token, with a `shape`.
  struct Token {
    std::string_view text;  // valid until two more tokens have been taken
    size_t offset;
    uint32_t hash;  // of an IRI or a string
    int32_t line;
    Kind kind;
    const FunctionalGrammar::Shape* shape = nullptr;
  };

  FunctionalTokens(FunctionalLexer lexer, Prefixes prefixes, const Shapes& shapes, const Table& table,
                   bool second_thread)
      : lexer_(lexer), prefixes_(std::move(prefixes)), shapes_(shapes), table_(table) {
    if (second_thread) thread_ = std::thread([this] { work_ahead(); });
  }

  ~FunctionalTokens() {
    {
      const std::lock_guard guard(mutex_);
      stopping_ = true;
    }
    changed_.notify_all();
    if (thread_.joinable()) thread_.join();
  }

  const Token& peek() {
    while (at_ == batch_->tokens.size()) advance();
    return batch_->tokens[at_];
  }

  // Using a name takes three trips to memory. Each is begun some tokens early.
  Token next() {
    const Token token = peek();
    if (const std::vector<Token>& tokens = batch_->tokens; ++at_ + 24 < tokens.size()) {
      if (const uint32_t hash = tokens[at_ + 24].hash) table_.prefetch_slot(hash);
      if (const uint32_t hash = tokens[at_ + 14].hash) table_.prefetch_record(hash);
      if (const uint32_t hash = tokens[at_ + 5].hash) table_.prefetch_first_user(hash);
    }
    return token;
  }

 private:
  static constexpr size_t kBatchTokens = 4096, kBatchesAhead = 8;

  struct Batch {
    std::vector<Token> tokens;
    Arena characters;
    std::exception_ptr failure;  // of the token after the last
  };

  void advance() {
    if (batch_->failure) std::rethrow_exception(batch_->failure);
    if (!batch_->tokens.empty()) previous_ = std::move(batch_);
    at_ = 0;
    if (!thread_.joinable()) {
      batch_ = read_batch();
      return;
    }
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !ready_.empty() || thread_failure_; });
    if (ready_.empty()) std::rethrow_exception(thread_failure_);
    batch_ = std::move(ready_.front());
    ready_.pop_front();
    if (ready_.size() == kBatchesAhead / 2) changed_.notify_all();
  }

  void work_ahead() {
    try {
      for (bool failed = false; !failed;) {
        std::unique_ptr<Batch> batch = read_batch();
        failed = batch->failure != nullptr;
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return ready_.size() < kBatchesAhead || stopping_; });
        if (stopping_) return;
        ready_.push_back(std::move(batch));
        changed_.notify_all();
      }
    } catch (...) {
      const std::lock_guard guard(mutex_);
      thread_failure_ = std::current_exception();
      changed_.notify_all();
    }
  }

  // At the end of the text there is one kEnd after another.
  std::unique_ptr<Batch> read_batch() {
    auto batch = std::make_unique<Batch>();
    batch->tokens.reserve(kBatchTokens);
    try {
      do {
        const FunctionalLexer::Token raw = lexer_.next();
        if (raw.kind != Kind::kOpen || batch->tokens.empty() || !takes_shape(batch->tokens.back())) append(raw, *batch);
      } while (batch->tokens.size() < kBatchTokens && batch->tokens.back().kind != Kind::kEnd);
    } catch (const ScanError&) {
      batch->failure = std::current_exception();
    }
    return batch;
  }

  bool takes_shape(Token& word) const {
    const auto found = word.kind == Kind::kWord && !word.shape ? shapes_.find(word.text) : shapes_.end();
    if (found != shapes_.end()) word.shape = found->second;
    return found != shapes_.end();
  }

  void append(const FunctionalLexer::Token& raw, Batch& batch) {
    std::string_view text(raw.text.data(), raw.text.size());
    Kind kind = raw.kind;
    if (raw.kind == Kind::kString && raw.escaped) {
      text = joined({}, raw.text, "\"\\", batch.characters);
    } else if (raw.kind == Kind::kWord && raw.colon != raw.text.npos && !raw.text.starts_with("_:")) {
      const std::string_view prefix = raw.text.substr(0, raw.colon);
      if (prefix_ == prefixes_.end() || prefix_->first != prefix) prefix_ = prefixes_.find(prefix);
      if (prefix_ == prefixes_.end())
        throw ScanError{raw.offset, "the prefix " + excerpt(prefix) + ": is not declared",
                        "add Prefix(" + excerpt(prefix) + ":=<...>) before Ontology("};
      text = joined(prefix_->second, raw.text.substr(raw.colon + 1), raw.escaped ? "_~.-!$&'()*+,;=/?#@%" : "",
                    batch.characters);
      kind = Kind::kFullIri;
    }
    // Field by field: to copy a whole token that has just been put together stalls the processor.
    Token& token = batch.tokens.emplace_back();
    token.text = text;
    token.offset = raw.offset;
    token.hash = kind == Kind::kFullIri || kind == Kind::kString ? hash_text(text) : 0;
    token.line = lexer_.line();
    token.kind = kind;
  }

  // Drops the backslash before each of the `escapable` characters of `rest`. Any other stands for itself.
  static std::string_view joined(std::string_view start, std::string_view rest, std::string_view escapable,
                                 Arena& characters) {
    char* const first = characters.allocate<char>(start.size() + rest.size());
    char* out = std::copy(start.begin(), start.end(), first);
    if (escapable.empty()) return {first, std::copy(rest.begin(), rest.end(), out)};
    for (size_t i = 0; i < rest.size(); ++i) {
      if (rest[i] == '\\' && i + 1 < rest.size() && escapable.find(rest[i + 1]) != escapable.npos) ++i;
      *out++ = rest[i];
    }
    return {first, out};
  }

  // The second thread's, if there is one.
  FunctionalLexer lexer_;
  const Prefixes prefixes_;
  Prefixes::const_iterator prefix_ = prefixes_.end();  // the last one used
  const Shapes shapes_;

  alignas(64) std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::unique_ptr<Batch>> ready_;
  std::exception_ptr thread_failure_;
  bool stopping_ = false;

  alignas(64) const Table& table_;
  std::unique_ptr<Batch> batch_ = std::make_unique<Batch>(), previous_;
  size_t at_ = 0;
  std::thread thread_;
};

}  // namespace surnia
