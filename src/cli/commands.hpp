#pragma once

#include "cli/arguments.hpp"

namespace anisotet {

/// Does what the arguments ask, and prints the results.
void run_command(const Arguments& arguments);

/// Throws InputError if there are several.
void require_one_rank(std::string_view command);

}  // namespace anisotet
