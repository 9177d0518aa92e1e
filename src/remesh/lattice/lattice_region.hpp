#pragma once

#include <optional>

#include "mesh/spread/hull.hpp"
#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// What the lattices of one region share, since their cells differ only in size: an origin, a frame
/// in which the cells are cubes, and the surfaces that they must keep clear of.
class LatticeRegion {
 public:
  /// `to_frame` maps the way from the origin.
  LatticeRegion(const WorkMesh& mesh, int region, const Sym3& to_frame);

  Vec3 to_frame(const Vec3& point) const { return to_frame_ * (point - origin_); }
  Vec3 from_frame(const Vec3& place) const { return origin_ + from_frame_ * place; }
  /// In the frame: twice the volume over the area, which is the thickness of a slab.
  double thickness() const { return thickness_; }

  /// Makes `is_near_obstacle` right for all within `reach` of this rank's vertices.
  void find_obstacles(const WorkMesh& mesh, double reach);
  bool is_near_obstacle(const Vec3& place, double distance) const {
    return obstacles_.value().within(place, distance);
  }

 private:
  Facet facet_in_frame(const Facet& facet) const;
  std::vector<Facet> borrow_obstacles(const WorkMesh& mesh, double reach);

  Vec3 origin_;
  Sym3 to_frame_, from_frame_;
  double thickness_ = 0;
  std::vector<Facet> own_obstacles_;  ///< This rank's share of the surfaces, when it was planned.
  std::optional<Facets> obstacles_;   ///< Those in `borrowed_`, in the frame.
  Hull served_, borrowed_;            ///< The second has the reach around the first.
  std::shared_ptr<const Bisection> planes_;  ///< Those of their cell.
};

}  // namespace anisotet::remeshing
