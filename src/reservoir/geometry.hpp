#pragma once

#include "reservoir/description.hpp"

namespace anisotet {

/// Throws InputError for a part that lies outside the box, or is too thin to be meshed.
void check_geometry(const Reservoir& reservoir);

/// A Gmsh script for the box, cut by every surface of the description. It holds only numbers, in
/// coordinates about the box's centre: what is what is found out from the mesh afterwards.
std::string geometry_script(const Reservoir& reservoir);

/// A coarse mesh with faces on all those surfaces, which are its triangles. Boreholes are still
/// filled. If Gmsh fails, the InputError names the first fracture that it cannot take.
Mesh mesh_geometry(const Reservoir& reservoir);

}  // namespace anisotet
