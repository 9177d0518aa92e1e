#pragma once

#include <vector>

#include "core/progress.hpp"

namespace anisotet {

/// While it lives, it times each task of the parallel loops that this thread starts. A loop within
/// a task counts as part of that task.
class ConcurrencyMeter {
 public:
  ConcurrencyMeter();
  ConcurrencyMeter(const ConcurrencyMeter&) = delete;
  ConcurrencyMeter& operator=(const ConcurrencyMeter&) = delete;
  ~ConcurrencyMeter();

  /// Takes a loop that has just ended, with the seconds of its tasks.
  void record(std::vector<float> tasks, double seconds);
  /// Ends the time that is measured.
  void stop() { serial_ += watch_.lap(); }

  /// Outside all loops.
  double serial_seconds() const { return serial_; }
  /// What that many cores would take, if each task took as long as it did here.
  double seconds_on(int cores) const;

  /// The number of tasks in the loop that took the most work.
  std::size_t tasks_of_largest_loop() const;

  /// That of this thread, if any.
  static ConcurrencyMeter*& current();

 private:
  ConcurrencyMeter* outer_;
  Stopwatch watch_;
  double serial_ = 0;
  std::vector<std::vector<float>> loops_;
};

/// When the last task ends, if each goes in turn to the first core that is free.
double finishing_time(const std::vector<float>& tasks, int cores);

}  // namespace anisotet
