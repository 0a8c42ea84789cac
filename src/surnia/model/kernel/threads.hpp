// Runs one job on several threads, and stops them all if one fails or the caller cancels.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "model/kernel/lists.hpp"
#include "model/kernel/poll.hpp"

namespace surnia {

class Team {
 public:
  Team(int threads, const Poll& poll) : threads_(threads), poll_(poll) {}

  int size() const { return threads_; }

  std::atomic<size_t> done = 0, total = 0;  // for the progress report

  // Calls job(0) on this thread, and job(1), job(2), ... on others. Rethrows the first exception.
  // No more than `most` members take part, since starting a thread costs more than a small job.
  void run(const std::function<void(int member)>& job, size_t most = SIZE_MAX) {
    const auto guarded = [&](const auto& work) {
      try {
        work();
      } catch (const Stopped&) {
      } catch (...) {
        const std::lock_guard guard(mutex_);
        if (!failure_) failure_ = std::current_exception();
        stopping_ = true;
      }
    };
    std::vector<std::thread> others;
    size_t finished = 0;
    guarded([&] {
      for (int member = 1; member < threads_ && static_cast<size_t>(member) < most; ++member)
        others.emplace_back([&, member] {
          guarded([&] { job(member); });
          const std::lock_guard guard(mutex_);
          ++finished;
          changed_.notify_one();
        });
      job(0);
      for (bool all = false; !all; check(0)) {
        std::unique_lock lock(mutex_);
        all = changed_.wait_for(lock, kInterval, [&] { return finished == others.size(); });
      }
    });
    for (std::thread& other : others) other.join();
    if (failure_) std::rethrow_exception(failure_);
  }

  // Each member calls this every millisecond or so. It throws if the work must stop.
  void check(int member) {
    if (stopping_.load(std::memory_order_relaxed)) throw Stopped();
    if (member != 0) return;
    if (const auto now = std::chrono::steady_clock::now(); now >= next_poll_) {
      next_poll_ = now + kInterval;
      poll_(done, total);
    }
  }

  // The lists that `fill(member, key, out)` appends to `out` for each key below `count`.
  template <class Fill>
  Lists map(size_t count, Fill fill) {
    constexpr size_t kBlock = 1024;
    std::vector<Lists> blocks((count + kBlock - 1) / kBlock);
    std::atomic<size_t> next = 0;
    const auto fill_blocks = [&](int member) {
      for (size_t block; (block = next++) < blocks.size();)
        for (size_t key = block * kBlock; key < std::min(count, (block + 1) * kBlock); ++key) {
          if (key % 64 == 0) check(member);
          fill(member, key, blocks[block].members);
          blocks[block].close();
        }
    };
    run(fill_blocks, blocks.size());
    Lists all;
    size_t members = 0;
    for (const Lists& block : blocks) members += block.members.size();
    all.members.reserve(members);
    for (Lists& block : blocks) {
      for (size_t key = 0; key < block.size(); ++key) {
        all.members.insert(all.members.end(), block[key].begin(), block[key].end());
        all.close();
      }
      block = {};
    }
    return all;
  }

 private:
  struct Stopped {};
  static constexpr std::chrono::milliseconds kInterval{50};

  const int threads_;
  const Poll& poll_;
  std::chrono::steady_clock::time_point next_poll_;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::exception_ptr failure_;
};

}  // namespace surnia
