#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "core/progress.hpp"

namespace anisotet {

/// Results go to standard output. Progress and warnings go to standard error, with a bar if that
/// is a terminal. On a team, only the leader speaks.
class Console {
 public:
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clear_bar(); }

  /// Draws the bar, and throws once a signal has asked the work to stop.
  Progress progress();
  /// Progress that stays on the screen.
  void note(std::string_view text);
  void warn(const std::vector<std::string>& warnings);
  void result(std::string_view text);

 private:
  void draw_bar(std::string_view phase, double fraction);
  void clear_bar();

  bool speaks_, quiet_, has_bar_, bar_shown_ = false;
  std::chrono::steady_clock::time_point drawn_{};
};

/// With any control character but a line end replaced, so that names cannot drive a terminal.
std::string printable(std::string_view text);

}  // namespace anisotet
