#pragma once

#include <map>
#include <optional>
#include <vector>

#include "remesh/part.hpp"

namespace anisotet::remeshing {

/// The A15 point set laid through one region, in a metric that is constant there. Its Delaunay
/// mesh has no obtuse angle (Eppstein, Sullivan and Ungor, Tiling space and slabs with acute
/// tetrahedra, 2004).
class Lattice {
 public:
  Lattice(const WorkMesh& mesh, const SideMetric& metric);

  /// Whether the region is thick enough for the lattice to outweigh the layer that fits it in.
  bool pays() const { return pays_; }

  /// Adds the sites in a tetrahedron, other than its own vertices, that are clear of surfaces.
  void sites_in(const std::array<Vec3, 4>& tet, std::vector<Vec3>& sites) const;
  /// The nearest site, if it is clear of surfaces.
  std::optional<Vec3> site_near(const Vec3& point) const;

 private:
  Vec3 to_cells(const Vec3& point) const { return to_cells_ * (point - origin_); }
  Vec3 from_cells(const Vec3& place) const { return origin_ + from_cells_ * place; }
  void collect_obstacles(const WorkMesh& mesh, int region);
  bool is_clear(const Vec3& place) const;

  Vec3 origin_;
  Sym3 to_cells_, from_cells_;
  std::vector<std::array<Vec3, 3>> obstacles_;  ///< In cell units; see nearest_on_facet.
  BoxTree tree_;
  bool pays_ = false;
};

using Lattices = std::map<int, Lattice>;

/// A lattice for each region in which the metric is constant and a lattice pays.
Lattices plan_lattices(const WorkMesh& mesh, const MetricSource& source);

/// In a mesh coarser than the lattices: moves the vertices onto sites, and inserts the other
/// sites. Each returns the number that it placed.
std::size_t snap_to_lattices(Part& part, const Lattices& lattices);
std::size_t seed_lattices(Part& part, const Lattices& lattices);

}  // namespace anisotet::remeshing
