#pragma once

#include <filesystem>

#include "mesh/spread/spread.hpp"

namespace anisotet {

/// A rank's part of a file, as it lies there.
struct LooseFile {
  LooseMesh loose;
  std::vector<Sym3> metric{};
  std::vector<std::string> warnings{};
  std::size_t given_points = 0;  ///< In all, if that is known.
};

/// For parts whose vertices are numbered from zero, in the order of the file's rows.
void add_metric_by_numbers(Team& team, const std::filesystem::path& metric_file, LooseFile& file);

/// Each rank reads its slice of a Medit mesh, of the fields beside it and of its metric, if any.
/// Nothing if the file is one that only a whole reading takes.
std::optional<LooseFile> stream_medit(Team& team, const std::filesystem::path& path,
                                      const std::filesystem::path& metric_file);

}  // namespace anisotet
