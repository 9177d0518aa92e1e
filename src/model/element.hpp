#pragma once

#include <array>

#include "mesh/edge_weights.hpp"
#include "model/problem.hpp"

namespace anisotet {

/// Throws InputError for a region that has none.
const Material& material_of(const Problem& problem, int region);

/// What holds on a triangle of the mesh; a sealed surface if the problem says nothing.
const Surface& surface_of(const Mesh& mesh, const Problem& problem, std::size_t triangle);

/// D averaged over a tetrahedron, as the solver uses it.
Sym3 mean_diffusion(const Material& material, const std::array<Vec3, 4>& p);
inline Sym3 mean_diffusion(const Mesh& mesh, const Problem& problem, std::size_t tet) {
  return mean_diffusion(material_of(problem, mesh.regions[tet]), corners(mesh, mesh.tets[tet]));
}

/// The sums of the sizes of the terms of edge_weights, which their rounding errors are a share of.
std::array<double, 6> edge_weight_terms(const std::array<Vec3, 4>& p, const Sym3& diffusion);

}  // namespace anisotet
