#include "core/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <memory>
#include <mutex>
#include <utility>

#include "core/concurrency.hpp"
#include "core/team.hpp"
#include "core/watch.hpp"

namespace anisotet {

namespace {

using Task = std::function<void(std::size_t)>;

/// Gives a thread's own pointer another value for a while.
template <class T>
class Replacing {
 public:
  Replacing(T*& pointer, T* value) : pointer_(pointer), before_(std::exchange(pointer, value)) {}
  Replacing(const Replacing&) = delete;
  Replacing& operator=(const Replacing&) = delete;
  ~Replacing() { pointer_ = before_; }

 private:
  T*& pointer_;
  T* before_;
};

/// Only the watch's own thread can learn of a stop, so it must not sleep while the others work.
void heed_until_done(const std::atomic<int>& working) {
  constexpr int kTurnsBeforeNaps = 2000;
  for (int turn = 0; working > 0; ++turn) {
    heed_stop();
    turn < kTurnsBeforeNaps ? std::this_thread::yield()
                            : std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
}

/// Each thread takes the next task that is left, so that the longest can be put first.
void run_in_order(std::size_t count, const Task& task, TaskLength length) {
  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<std::size_t> next = 0, failed_task = count;
  std::atomic<int> working = 0;
  Watch* const watch = Watch::current();
  bool is_heeding = false;
  const auto work = [&](std::size_t) {
    const Replacing lent(Watch::current(), watch);
    const bool heeds = length == TaskLength::any && watch && watch->is_on_own_thread() &&
                       !std::exchange(is_heeding, true);
    ++working;
    for (std::size_t i = next++; i < failed_task; i = next++) {
      try {
        heed_stop();
        task(i);
      } catch (...) {
        const std::lock_guard lock(mutex);
        if (i > failed_task) break;
        failed_task = i;
        failure = std::current_exception();
      }
    }
    --working;
    if (heeds) heed_until_done(working);
  };
  tbb::parallel_for(std::size_t{0}, std::min<std::size_t>(count, thread_count()), work,
                    tbb::simple_partitioner());
  if (failure) std::rethrow_exception(failure);
}

}  // namespace

void parallel_tasks(std::size_t count, const Task& task, TaskLength length) {
  if (count == 1) {
    heed_stop();
    return task(0);
  }
  ConcurrencyMeter* const meter = ConcurrencyMeter::current();
  if (!meter) return run_in_order(count, task, length);
  const Replacing<ConcurrencyMeter> paused(ConcurrencyMeter::current(), nullptr);
  std::vector<float> seconds(count);
  Stopwatch whole;
  const auto timed = [&](std::size_t i) {
    Stopwatch own;
    task(i);
    seconds[i] = static_cast<float>(own.lap());
  };
  run_in_order(count, timed, length);
  meter->record(std::move(seconds), whole.lap());
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads <= 0) return work();
  // TBB prints a warning when asked for more threads than it may start.
  const auto allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  tbb::task_arena(static_cast<int>(std::min<std::size_t>(threads, allowed)))
      .execute([&, &team = Team::current()] {
        const TeamScope scope(team);
        work();
      });
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace anisotet
