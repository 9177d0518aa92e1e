#pragma once

#include <filesystem>

#include "anisotet/io.hpp"
#include "io/output.hpp"
#include "mesh/clean.hpp"

/// Mmg's rules on the names and the contents of files.
namespace anisotet::mmg {

using Path = std::filesystem::path;

/// Without the extension of a mesh or solution, if it has one.
Path stem_of(const Path& name);

/// A name without such an extension stands for the binary file, or else the text file.
Path mesh_file_named(const Path& name);
/// Empty if there is no such file.
Path solution_file_named(const Path& name);
/// Mmg puts .mmg3d in the place of any extension. If there is no such file, it is the one named.
Path parameter_file_named(const Path& name);
/// The one that holds for this mesh if none is named. Empty if there is none.
Path parameter_file_beside(const Path& mesh);

/// As read_mesh_alone, but a VTK file's references are those of its medit:ref arrays, if any.
MeshFile read_mesh_file(const Path& path, Cleaning& read);

/// The one vertex field of a .sol or .solb file, on the vertices that reading its mesh has kept.
Field read_solution(const Path& path, const Cleaning& read);

void stage_solution(OutputSet& outputs, const Path& path, const Field& field);

/// A .msh file has the version 2.2. Any format but Medit's holds the metric too, if it has values.
/// Returns warnings.
std::vector<std::string> stage_mesh_file(OutputSet& outputs, const Path& path, Mesh mesh,
                                         Field metric);

}  // namespace anisotet::mmg
