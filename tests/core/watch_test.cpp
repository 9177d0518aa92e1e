#include "core/watch.hpp"

#include <gtest/gtest.h>

#include "core/parallel.hpp"

namespace anisotet {
namespace {

struct Stopped {};

/// It ends only if a stop reaches it.
[[noreturn]] void work_for_ever() {
  for (;;) heed_stop();
}

TEST(Watch, StopsTasksThatNeverEndFromItsOwnThread) {
  std::vector<std::string> phases;
  const Progress progress = [&, own = std::this_thread::get_id()](std::string_view phase, double) {
    EXPECT_EQ(std::this_thread::get_id(), own);
    phases.emplace_back(phase);
    if (phases.size() == 2) throw Stopped();
  };
  const Watch watch(progress);
  const Watch inner({});
  notify(progress, "remesh", 0.5);
  // With two threads, the watch's own has soon no task left.
  const auto last_is_endless = [](std::size_t task) {
    if (task == 0) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (task == 1) work_for_ever();
  };
  EXPECT_THROW(parallel_tasks(2, last_is_endless, TaskLength::any), Stopped);
  EXPECT_EQ(phases, std::vector<std::string>(2, "remesh"));
}

TEST(Watch, LeavesACallThatCannotBeStopped) {
  const auto is_free = std::make_shared<std::atomic<bool>>(false);
  const Watch watch([](std::string_view, double) { throw Stopped(); });
  EXPECT_THROW(run_abandonable([is_free] { is_free->wait(false); }), Stopped);
  *is_free = true;
  is_free->notify_all();
}

}  // namespace
}  // namespace anisotet
