#pragma once

#include <string>
#include <vector>

#include "mmg/settings.hpp"

namespace anisotet {

/// The command line of Mmg's mmg3d.
struct MmgArguments {
  mmg::Settings settings;
  std::string input, output, solution, metric, parameter_file;
  int verbosity = 1;
  bool wants_help = false, wants_values = false, wants_default_file = false;
};

/// Throws InputError.
MmgArguments parse_mmg_arguments(const std::vector<std::string>& words);

std::string mmg_help();
std::string mmg_default_values();

}  // namespace anisotet
