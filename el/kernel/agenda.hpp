// The contexts that have work waiting.
#pragma once

#include <deque>

#include "el/kernel/normal_form.hpp"
#include "model/kernel/threads.hpp"

namespace surnia::el {

// Seeds go first, in the order given. The rest is first in, first out, which lets the messages to one context pile up
// so that it is loaded less often.
class Agenda {
 public:
  void seed(std::vector<Concept> seeds) { waiting_.insert(waiting_.end(), seeds.begin(), seeds.end()); }

  // Hands in the contexts that a worker woke while it did its last batch, and gives it a new batch.
  // False once no work is left anywhere.
  bool exchange(std::vector<Concept>& woken, std::vector<Concept>& batch, Team& team, int member) {
    std::unique_lock lock(mutex_);
    waiting_.insert(waiting_.end(), woken.begin(), woken.end());
    woken.clear();
    team.done += batch.size();
    working_ -= batch.size();
    team.total = team.done + working_ + waiting_.size();
    if (team.size() > 1) changed_.notify_all();
    while (waiting_.empty() && working_ > 0) {
      changed_.wait_for(lock, std::chrono::milliseconds(20));
      lock.unlock();
      team.check(member);
      lock.lock();
    }
    const size_t share = std::min<size_t>(64, (waiting_.size() + team.size() - 1) / team.size());
    batch.assign(waiting_.begin(), waiting_.begin() + static_cast<ptrdiff_t>(share));
    waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<ptrdiff_t>(share));
    working_ += share;
    return share > 0;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Concept> waiting_;
  size_t working_ = 0;
};

}  // namespace surnia::el
