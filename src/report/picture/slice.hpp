#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/vec3.hpp"

namespace anisotet {

struct SlicePoint {
  Vec3 place;
  double value;
};

/// Where a plane cuts one tetrahedron: three or four corners, in order around it.
struct SliceCell {
  std::array<SlicePoint, 4> corners;
  int count = 0, region = 0;
  std::size_t tet = 0;
};

struct Slice {
  std::vector<SliceCell> cells;
  std::vector<std::array<Vec3, 2>> outlines;  ///< Where it cuts tagged faces and interfaces.
};

/// Cuts the mesh with the plane through `point` that has this unit normal. A face that lies in the
/// plane appears once. A rank gets the cells of its own tetrahedra.
Slice slice_mesh(const Mesh& mesh, std::span<const double> u, const Vec3& point,
                 const Vec3& normal);

}  // namespace anisotet
