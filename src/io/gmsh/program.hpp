#pragma once

#include <filesystem>
#include <string_view>

#include "io/draft.hpp"
#include "io/temporary_folder.hpp"

namespace anisotet {

/// Has the gmsh program open a file and mesh it up to a dimension, and reads the result. That is
/// the program that ANISOTET_GMSH names, or the one on the PATH, or the one that pip put beside us.
/// Throws InputError with Gmsh's own words if it fails; they call the file `name`.
Draft call_gmsh(const std::filesystem::path& file, int dimension, std::string_view name,
                const TemporaryFolder& scratch, bool save_all = false);

}  // namespace anisotet
