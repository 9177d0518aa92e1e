#pragma once

#include <optional>
#include <string>
#include <vector>

#include "anisotet/io.hpp"
#include "anisotet/remesh.hpp"

namespace anisotet {

/// The command line. Each command reads the part that it offers.
struct Arguments {
  enum class Command { solve, remesh, convert, check, study, upscale, fit, init };

  /// A key of the case file that a flag replaces.
  struct Override {
    std::string flag, assignment;
  };

  Command command = Command::solve;
  std::string case_file, mesh_file, output, out_folder, resume, picture;
  std::vector<Override> overrides;
  std::string metric_file, metric_output, metric_field, field;
  std::optional<MshVersion> msh_version;
  std::optional<double> size;
  RemeshOptions remesh;
  std::vector<std::string> frozen_surfaces, frozen_regions, local_limits;
  std::string surfaces;
  int order = 1;
  LevelSet level_set;
  std::vector<std::string> metrics, sizes, sensitivities;
  std::vector<int> blocks;
  std::string sides = "both", example = "starter";
  int threads = 0;
  bool quiet = false, json = false, force = false, timings = false;
};

/// Nothing if the help or the version was asked for, and has been printed. Throws InputError.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace anisotet
