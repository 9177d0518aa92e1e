#pragma once

#include <string>

#include "io/formats.hpp"
#include "mmg/settings.hpp"

namespace anisotet::mmg {

/// Adds the local parameters and level-set references of a .mmg3d file.
void parse_parameters(const Source& file, Settings& settings);

/// Such a file with the general values for each surface and region of a mesh.
std::string default_parameters(const Mesh& mesh, const Settings& settings);

}  // namespace anisotet::mmg
