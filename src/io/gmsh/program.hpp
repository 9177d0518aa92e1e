#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "io/draft.hpp"
#include "io/temporary_folder.hpp"

namespace anisotet {

/// What a mesh of a .geo or STEP model is to show of its curved surfaces.
enum class Curvature {
  facets,     ///< Nothing.
  mid_nodes,  ///< Its curved edges.
  resolved,   ///< Those, with enough edges around each bend for a smooth fit to be accurate.
};

/// How a .geo or STEP model is to be meshed.
struct ModelMeshing {
  Curvature curvature = Curvature::facets;
  std::optional<double> size{};  ///< The largest, in the file's unit.
  double size_factor = 1;        ///< On all sizes.
};

/// Has the gmsh program open a file and mesh it up to a dimension, and reads the result. That is
/// the program that ANISOTET_GMSH names, or the one on the PATH, or the one that pip put beside us.
/// Throws InputError with Gmsh's own words if it fails; they call the file `name`.
Draft call_gmsh(const std::filesystem::path& file, int dimension, std::string_view name,
                const TemporaryFolder& scratch, bool save_all = false,
                const ModelMeshing& meshing = {});

}  // namespace anisotet
