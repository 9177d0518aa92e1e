#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "report/picture/scale.hpp"

namespace anisotet {

/// The surface of the mesh with the elements of one corner taken away, packed for a page.
struct Cutaway {
  static constexpr std::size_t kMostVertices = 65535, kMostTriangles = 110000;

  /// x, y and z from 0 to 65535 across the bounding box. Then twice the place on the colour bar,
  /// from 0 to 32767, plus one if the value is out of bounds.
  std::vector<std::array<std::uint16_t, 4>> vertices;
  std::vector<std::array<std::uint16_t, 3>> triangles;
  Vec3 size;  ///< Of the bounding box.
  ColourScale scale;
  /// Vertices were merged to fit the limits, so these are no longer the mesh's own triangles.
  bool simplified = false;
};

Cutaway cut_away(const Mesh& mesh, const Solution& solution,
                 std::size_t most_triangles = Cutaway::kMostTriangles);

}  // namespace anisotet
