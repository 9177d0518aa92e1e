#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/progress.hpp"

namespace anisotet {

/// While one lives, its thread tells `progress` many times a second that it waits for a program.
/// If that throws, the program is ended.
class WhileWaiting {
 public:
  explicit WhileWaiting(Progress progress);
  WhileWaiting(const WhileWaiting&) = delete;
  WhileWaiting& operator=(const WhileWaiting&) = delete;
  ~WhileWaiting();

 private:
  Progress outer_;
};

struct ChildProgram {
  std::vector<std::string> arguments;
  std::vector<std::string> environment;  ///< NAME=VALUE, in place of our own of that name.
  std::filesystem::path log;             ///< For all that it prints.
  std::filesystem::path scratch;         ///< A folder to remove if we are killed meanwhile.
  std::string phase;
};

/// Runs a program with no shell and no input, and returns its status as waitpid gives it. Neither
/// it nor its own children outlive the call, or this process. Throws std::system_error if it
/// cannot be started.
int run_child(const ChildProgram& program);

}  // namespace anisotet
