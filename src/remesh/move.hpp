#pragma once

#include "remesh/on_surface.hpp"

namespace anisotet::remeshing {

/// The directions in which a vertex may move.
struct Freedom {
  std::array<Vec3, 3> axes;
  int count = 0;
};

Freedom freedom_of(const Part& part, Index v, const Support& support);

/// The same directions, made orthonormal in a tensor. Those past the count are zero.
std::array<Vec3, 3> orthonormal(Freedom freedom, const Sym3& tensor);

/// Copies the tetrahedra at v to the cavity's added ones, each turned so that v comes first.
/// Returns their score.
Score gather_ball(Part& part, Index v);

}  // namespace anisotet::remeshing
