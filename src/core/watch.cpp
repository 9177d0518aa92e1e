#include "core/watch.hpp"

#include <ctime>
#include <future>
#include <utility>

namespace anisotet {
namespace {

constexpr double kSecondsBetweenReports = 0.1;

double coarse_seconds() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

}  // namespace

void notify(const Progress& progress, std::string_view phase, double fraction) {
  if (!progress) return;
  if (Watch* watch = Watch::current()) watch->note(phase, fraction);
  progress(phase, fraction);
}

Watch*& Watch::current() {
  thread_local Watch* watch = nullptr;
  return watch;
}

Watch::Watch(Progress progress, std::string_view phase)
    : progress_(std::move(progress)), outer_(current()) {
  note(phase, 0);
  if (progress_) current() = this;
}

void Watch::note(std::string_view phase, double fraction) {
  if (!is_on_own_thread()) return;
  phase_ = phase;
  fraction_ = fraction;
  due_ = coarse_seconds() + kSecondsBetweenReports;
}

void Watch::heed() {
  if (is_stopped_) std::rethrow_exception(stop_);
  if (!is_on_own_thread() || coarse_seconds() < due_) return;
  try {
    notify(progress_, std::string(phase_), fraction_);
  } catch (...) {
    stop_ = std::current_exception();
    is_stopped_ = true;
    throw;
  }
}

void run_abandonable(std::function<void()> work) {
  if (!Watch::current()) return work();
  std::packaged_task<void()> task(std::move(work));
  std::future<void> outcome = task.get_future();
  std::thread(std::move(task)).detach();
  while (outcome.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) heed_stop();
  outcome.get();
}

}  // namespace anisotet
