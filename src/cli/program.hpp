#pragma once

#include <functional>
#include <string>

/// What the plain program and that for MPI share.
namespace anisotet {

struct Launch {
  int threads = 0;                           ///< Unless the arguments say otherwise.
  std::function<std::string()> last_note{};  ///< For a command on several ranks.
};

/// Does what the command line says, on the current team. Returns the exit status, or throws.
int run_program(int count, char** words, const Launch& launch = {});

/// Returns the status of `run`, or that of its failure, which it prints if it `speaks`.
int exit_status(int count, char** words, bool speaks, const std::function<int()>& run);

}  // namespace anisotet
