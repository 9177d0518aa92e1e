#pragma once

#include <string>
#include <vector>

#include "anisotet/mesh.hpp"

/// Which of the vertex fields in a Gmsh or VTK file are Mmg's solutions. Each call returns a field
/// without values if there is none, and starts its messages with `source`.
namespace anisotet::mmg {

/// The one with ":metric" in its name, or else the one named "metric". Tensors come with six
/// components.
Field metric_in(const Mesh& mesh, const std::string& source, std::vector<std::string>& warnings);

/// The one with ":ls" in its name, or else the first scalar one that is not named as a metric.
Field level_set_in(const Mesh& mesh, const std::string& source, std::vector<std::string>& warnings);
bool has_named_level_set(const Mesh& mesh);

/// As metric_in, or else the first field: in a Gmsh file, Mmg takes it whatever its name.
Field any_metric_in(const Mesh& mesh, const std::string& source,
                    std::vector<std::string>& warnings);

}  // namespace anisotet::mmg
