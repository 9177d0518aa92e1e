#pragma once

#include "core/vec3.hpp"
#include "mesh/facets.hpp"
#include "mesh/spread/shipment.hpp"

namespace anisotet {

class Bisection;

/// A convex body, by its extent along some directions.
class Hull {
 public:
  /// Empty, and along the axes and the planes around a rank's cell.
  Hull(const Bisection& planes, int rank);

  /// With a metric, it reaches so many unit edges beyond the point.
  void add(const Vec3& point, const Sym3& inverse_metric = {}, double edges = 0);
  void hold_all() { slabs_.clear(); }
  bool holds(const Vec3& point) const;
  /// By this share of its extent, on each side.
  void widen(double share);

  /// That one must have the same directions.
  void cut_down_to(const Hull& outer);

  struct Slab {
    Vec3 normal;
    double low = kInfinity, high = -kInfinity;
  };
  const std::vector<Slab>& slabs() const { return slabs_; }

 private:
  std::vector<Slab> slabs_;
};

enum class Covering { whole, from_others };

/// For each rank, the tetrahedra of a spread mesh that may meet its hull.
Delivery cover(const Mesh& mesh, const Hull& hull, Covering covering = Covering::whole);

/// The same for the hull of another spread mesh of that domain.
Delivery cover(const Mesh& mesh, const Mesh& other);

/// Of the facets of all ranks, those that may meet this rank's hull.
std::vector<Facet> cover(Team& team, const std::vector<Facet>& own, const Hull& hull);

}  // namespace anisotet
