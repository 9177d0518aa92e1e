#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace anisotet {

struct ChildProgram {
  std::vector<std::string> arguments;
  std::vector<std::string> environment;  ///< NAME=VALUE, in place of our own of that name.
  std::filesystem::path log;             ///< For all that it prints.
  std::filesystem::path scratch;         ///< A folder to remove if we are killed meanwhile.
  std::string phase;
};

/// Runs a program with no shell and no input, and returns its status as waitpid gives it. Neither
/// it nor its own children outlive the call, or this process. Throws std::system_error if it
/// cannot be started. It heeds a stop while it waits.
int run_child(const ChildProgram& program);

}  // namespace anisotet
