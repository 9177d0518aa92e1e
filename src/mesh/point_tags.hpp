#pragma once

#include <utility>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

inline bool has_point_tags(const Mesh& mesh) {
  return !mesh.point_tags.empty() && mesh.point_tags.size() == mesh.points.size();
}

/// The references of a mesh's vertices by their places, which outlast a remeshing.
class PlacedTags {
 public:
  /// Takes them off the mesh.
  explicit PlacedTags(Mesh& mesh);
  /// Gives each vertex the reference that was at its very place, or zero.
  void restore(Mesh& mesh);

 private:
  std::vector<std::pair<std::array<double, 3>, int>> sorted_;
};

}  // namespace anisotet
