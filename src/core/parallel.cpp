#include "core/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <mutex>

namespace anisotet {

void parallel_tasks(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count == 1) return task(0);
  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<std::size_t> failed_task = count;
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
    if (i > failed_task.load(std::memory_order_relaxed)) return;
    try {
      task(i);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (i > failed_task) return;
      failed_task = i;
      failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads <= 0) return work();
  // TBB prints a warning when asked for more threads than it may start.
  const auto allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  tbb::task_arena(static_cast<int>(std::min<std::size_t>(threads, allowed))).execute(work);
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace anisotet
