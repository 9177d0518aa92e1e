#pragma once

#include "core/halo.hpp"
#include "model/problem.hpp"
#include "space/entities.hpp"

namespace anisotet {

/// A flux that is constant in each tetrahedron and conserved. The items of the halo and of
/// `is_given` are the faces, and then the edges.
struct ConstantFlux {
  const Entities& entities;
  const Halo& halo;
  const std::vector<std::uint8_t>& is_given;
  /// In each tetrahedron, the gradient of a continuous function that has the given values, less
  /// that which drives the flux.
  std::vector<Vec3> misfits;
};

/// By how much that flux's lower limit on the energy rises when a linear flux without divergence is
/// added to it. `room` is the most that could be gained, and only ends the iteration.
double gain_from_curls(const Mesh& mesh, const Problem& problem, const ConstantFlux& flux,
                       double room);

}  // namespace anisotet
