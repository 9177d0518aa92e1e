#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/memory.hpp"
#include "core/team.hpp"

namespace anisotet {

/// Ranks as threads of one process, so that spread work is tested without MPI, and sanitized.
class ThreadTeam final : public Team {
 public:
  struct Post {
    std::mutex mutex;
    std::condition_variable news;
    std::map<std::pair<int, int>, std::deque<Packed>> boxes;
    std::exception_ptr failure;
  };
  struct BrokenOff {};

  ThreadTeam(Post& post, int rank, int size) : post_(post) {
    rank_ = rank;
    size_ = size;
    memory_each_ = memory_for_each_of(size);
  }

  std::vector<Packed> transfer(std::vector<Letter> letters, std::span<const int> senders) override {
    std::unique_lock lock(post_.mutex);
    for (auto& [to, bytes] : letters) post_.boxes[{rank_, to}].push_back(std::move(bytes));
    post_.news.notify_all();
    std::vector<Packed> received;
    for (const int from : senders) {
      std::deque<Packed>& box = post_.boxes[{from, rank_}];
      post_.news.wait(lock, [&] { return !box.empty() || post_.failure; });
      if (box.empty()) throw BrokenOff();
      received.push_back(std::move(box.front()));
      box.pop_front();
    }
    return received;
  }

 private:
  Post& post_;
};

/// Runs the work on each of so many ranks, and throws the first failure.
inline void on_ranks(int size, const std::function<void(Team&)>& work) {
  ThreadTeam::Post post;
  std::vector<std::thread> threads;
  threads.reserve(size);
  for (int rank = 0; rank < size; ++rank) {
    threads.emplace_back([&, rank] {
      ThreadTeam team(post, rank, size);
      const TeamScope scope(team);
      try {
        work(team);
      } catch (...) {
        const std::lock_guard lock(post.mutex);
        if (!post.failure) post.failure = std::current_exception();
        post.news.notify_all();
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  if (post.failure) std::rethrow_exception(post.failure);
}

}  // namespace anisotet
