#pragma once

#include <array>
#include <span>

#include "fem/problem.hpp"
#include "mesh/elements.hpp"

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

/// Minus the entries of the stiffness matrix on the edges, in the order of kTetEdges. A negative
/// weight is an obtuse dihedral angle in the inverse of D.
std::array<double, 6> edge_weights(const std::array<Vec3, 4>& p, const Sym3& diffusion);

/// Calls visit(a, b, weight) for the edges of each triangle that conducts along itself.
void for_each_fracture_edge(const Mesh& mesh, const Problem& problem,
                            const std::function<void(Index, Index, double)>& visit);

/// The gradient of u, given at the vertices, on a tetrahedron.
Vec3 gradient_on(const Mesh& mesh, const Tet& tet, std::span<const double> u);

}  // namespace anisotet
