#pragma once

#include "cli/arguments.hpp"

namespace anisotet {

/// Does what the arguments ask, and prints the results.
void run_command(const Arguments& arguments);

}  // namespace anisotet
