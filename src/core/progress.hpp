#pragma once

#include <chrono>
#include <functional>
#include <string_view>

namespace anisotet {

/// Told now and then, on the calling thread, which phase runs and what share of it is done.
/// It may throw to stop the work.
using Progress = std::function<void(std::string_view phase, double fraction)>;

void notify(const Progress& progress, std::string_view phase, double fraction);

class Stopwatch {
 public:
  /// Seconds since the start or the last lap.
  double lap() {
    const auto previous = start_;
    start_ = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(start_ - previous).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace anisotet
