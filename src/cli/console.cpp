#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "anisotet/error.hpp"
#include "cli/signals.hpp"
#include "core/team.hpp"

namespace anisotet {
namespace {

void put_error(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

std::string printable(std::string_view text) {
  std::string safe(text);
  std::ranges::replace_if(
      safe, [](unsigned char c) { return (c < ' ' && c != '\n') || c == 127; }, ' ');
  return safe;
}

Console::Console(bool quiet)
    : speaks_(Team::current().leads()),
      quiet_(quiet || !speaks_),
      has_bar_(!quiet_ && isatty(STDERR_FILENO) != 0) {}

Progress Console::progress() {
  return [this](std::string_view phase, double fraction) {
    if (take_stop_signal() != 0) throw Error("stopped");
    if (has_bar_) draw_bar(phase, std::clamp(fraction, 0.0, 1.0));
  };
}

void Console::note(std::string_view text) {
  if (quiet_) return;
  clear_bar();
  put_error(printable(text));
}

void Console::warn(const std::vector<std::string>& warnings) {
  if (!speaks_) return;
  clear_bar();
  for (const std::string& warning : warnings) put_error("warning: " + printable(warning) + "\n");
}

void Console::result(std::string_view text) {
  if (!speaks_) return;
  clear_bar();
  if (std::fputs(printable(text).c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output");
  }
}

void Console::draw_bar(std::string_view phase, double fraction) {
  constexpr int kWidth = 24;
  const auto now = std::chrono::steady_clock::now();
  if (bar_shown_ && now - drawn_ < std::chrono::milliseconds(60)) return;
  drawn_ = now;
  bar_shown_ = true;
  const std::string done(static_cast<std::size_t>(fraction * kWidth), '#');
  put_error(fmt::format("\r[{:.<{}}] {:3.0f}% {:.40}\033[K", done, kWidth, 100 * fraction, phase));
}

void Console::clear_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

}  // namespace anisotet
