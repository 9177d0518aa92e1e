#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// The tetrahedron that holds a point, by a walk that crosses no surface. kNone if the walk is
/// blocked or leaves the part.
Index walk_to(const Part& part, const Vec3& point, Index start);

/// Inserts a point inside a tetrahedron, in place of all the elements whose circumsphere in the
/// point's metric holds it and that it sees without crossing a surface (Bowyer and Watson).
/// Free vertices inside that cavity are removed. Returns the new vertex, or kNone if the cavity
/// would leave the part or hold a feature.
Index insert_point(Part& part, const Vec3& point, Index tet);

}  // namespace anisotet::remeshing
