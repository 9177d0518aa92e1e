#pragma once

#include <span>

#include "fem/problem.hpp"

namespace anisotet {

/// -D grad u on one tetrahedron.
Vec3 element_flux(const Mesh& mesh, const Problem& problem, std::span<const double> u,
                  std::size_t tet);

/// The same on all, as a cell field named "flux".
Field flux_field(const Mesh& mesh, const Problem& problem, std::span<const double> u);

/// The integral of the flux over the domain, with what flows along conducting surfaces.
Vec3 integrated_flux(const Mesh& mesh, const Problem& problem, std::span<const double> u);

}  // namespace anisotet
