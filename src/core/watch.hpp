#pragma once

#include <atomic>
#include <exception>
#include <string>
#include <thread>

#include "core/progress.hpp"

namespace anisotet {

/// Lets any long phase be stopped. While a watch lives, `heed_stop` repeats the last report to its
/// progress ten times a second, on the thread that made it. Once that has thrown, `heed_stop`
/// throws on the threads of its parallel loops too.
class Watch {
 public:
  /// Without a progress, any outer watch goes on.
  explicit Watch(Progress progress, std::string_view phase = "reading");
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() { current() = outer_; }

  /// That of this thread, or of the loop that it works for.
  static Watch*& current();

  bool is_on_own_thread() const { return std::this_thread::get_id() == thread_; }
  /// Of a report that has just been made.
  void note(std::string_view phase, double fraction);
  void heed();

 private:
  Progress progress_;
  Watch* outer_;
  std::thread::id thread_ = std::this_thread::get_id();
  std::string phase_;
  double fraction_ = 0, due_ = 0;
  std::exception_ptr stop_;
  std::atomic<bool> is_stopped_ = false;
};

/// Takes a few nanoseconds. Parallel loops call it between their tasks; a long serial loop or a
/// long task must call it itself.
inline void heed_stop() {
  if (Watch* watch = Watch::current()) watch->heed();
}

/// For a long call into another library. Under a watch it runs on a thread of its own, which a stop
/// leaves to end by itself. So the work must own all that it uses.
void run_abandonable(std::function<void()> work);

}  // namespace anisotet
