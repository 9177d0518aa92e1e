#pragma once

#include "cli/arguments.hpp"
#include "core/progress.hpp"
#include "io/gmsh/model.hpp"

namespace anisotet {

/// Whether `remesh` is to keep to a true surface. Every rank then reads the whole mesh.
bool follows_shape(const Arguments& arguments);

/// The mesh that a command names, with its metric. `neighbours` is as in read_mesh, but may stay
/// empty.
ShapedFile read_input(const Arguments& arguments, const Progress& progress,
                      std::vector<Tet>* neighbours = nullptr);

}  // namespace anisotet
