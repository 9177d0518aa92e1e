#pragma once

#include <memory>

#include "mesh/facets.hpp"

namespace anisotet {

/// A face on the boundary, or between two regions.
struct RegionFace {
  Triangle vertices;
  std::array<int, 2> regions;  ///< The same twice on the boundary.
};

/// This rank's own.
std::vector<RegionFace> faces_of_regions(const Mesh& mesh);

/// The boundary and the interfaces of a mesh, as its mid-edge nodes show them.
class TrueSurface {
 public:
  /// Null if they are all flat.
  static std::shared_ptr<const TrueSurface> of(const Mesh& mesh);

  /// The curved part at the place that is nearest to a point.
  struct Place {
    Vec3 point;
    double curvature = 0, edge_length = 0;
    double doubt = 0;  ///< How far the model's own surface may be from there.
  };
  Place nearest_curved(const Vec3& p) const;
  /// Whether a triangle lies in the plane of the flat part that is nearest to it.
  bool is_flat_at(const Facet& triangle) const;

 private:
  Facets curved_, flat_;
  std::vector<Place> places_;  ///< Of the curved facets, without their points.
  std::vector<Vec3> normals_;  ///< Of the flat ones.
};

}  // namespace anisotet
