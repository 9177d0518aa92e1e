#pragma once

#include <string>

#include "mmg/settings.hpp"

/// Mmg's rules on which faces and edges a mesh lists, with which references, and which way round.
namespace anisotet::mmg {

/// Lists every face on the boundary or between regions, and drops the others as below. A boundary
/// face that was not listed takes its tetrahedron's reference, and an interface the smaller of two.
/// `across` are the tet_neighbours().
void list_surfaces(Mesh& mesh, const std::vector<Tet>& across, const Settings& settings,
                   std::vector<std::string>& warnings);

/// Drops the triangles with one region on both sides, unless they are required or `opnbdy` keeps
/// them. Returns their number, without those of an earlier cut.
std::size_t drop_inner_triangles(Mesh& mesh, const Settings& settings);

/// Turns their normals out of the domain, and from the higher reference to the lower.
void orient_triangles(Mesh& mesh);

/// Lists the edges where two triangles meet at a sharp angle.
void list_ridges(Mesh& mesh, const Settings& settings);

}  // namespace anisotet::mmg
