#pragma once

#include <span>

#include "core/sym3.hpp"

namespace anisotet::remeshing {

/// The shape of a surface at a point.
struct LocalShape {
  Vec3 normal;
  Sym3 curvature;  ///< With the magnitudes of the principal curvatures along their directions.
};

/// From the least-squares quadric through the point and near others, which are given relative to
/// it. So it is exact on spheres, cylinders and cones. `normal` is a first guess of unit length.
LocalShape fit_quadric(std::span<const Vec3> offsets, const Vec3& normal);

}  // namespace anisotet::remeshing
