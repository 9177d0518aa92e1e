#pragma once

#include <filesystem>

#include "anisotet/io.hpp"
#include "io/gmsh/program.hpp"

namespace anisotet {

/// A mesh with all that its file says of the shape.
struct ShapedFile {
  MeshFile file;
  std::vector<EdgeOnCurve> curves{};  ///< Sorted.
  std::string unit{};                 ///< Empty unless it says.
};

/// Whether it is a .geo or STEP file.
bool is_model(const std::filesystem::path& path);

/// Meshes one. Where coarse facets cross each other, as in a thin shell, it tries finer ones.
ShapedFile mesh_model(const std::filesystem::path& path, ModelMeshing meshing = {});

}  // namespace anisotet
