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

namespace anisotet {

namespace {

/// Each thread takes the next task that is left, so that the longest can be put first.
void run_in_order(std::size_t count, const std::function<void(std::size_t)>& task) {
  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<std::size_t> next = 0, failed_task = count;
  const auto workers = std::min<std::size_t>(count, thread_count());
  tbb::parallel_for(
      std::size_t{0}, workers,
      [&](std::size_t) {
        for (std::size_t i = next++; i < failed_task; i = next++) {
          try {
            task(i);
          } catch (...) {
            const std::lock_guard lock(mutex);
            if (i > failed_task) return;
            failed_task = i;
            failure = std::current_exception();
          }
        }
      },
      tbb::simple_partitioner());
  if (failure) std::rethrow_exception(failure);
}

}  // namespace

void parallel_tasks(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count == 1) return task(0);
  ConcurrencyMeter* const meter = std::exchange(ConcurrencyMeter::current(), nullptr);
  if (!meter) return run_in_order(count, task);
  const auto put_back = [](ConcurrencyMeter* paused) { ConcurrencyMeter::current() = paused; };
  const std::unique_ptr<ConcurrencyMeter, decltype(put_back)> pause(meter);
  std::vector<float> seconds(count);
  Stopwatch whole;
  run_in_order(count, [&](std::size_t i) {
    Stopwatch own;
    task(i);
    seconds[i] = static_cast<float>(own.lap());
  });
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
