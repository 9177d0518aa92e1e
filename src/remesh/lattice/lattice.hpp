#pragma once

#include <optional>
#include <vector>

#include "remesh/lattice/lattice_region.hpp"

namespace anisotet::remeshing {

/// Where in a region the metric is close to one constant tensor.
struct Plateau {
  SideMetric metric;
  /// The range of densities that count as close. Empty if the whole region is constant.
  std::optional<std::array<double, 2>> densities;
};

/// The A15 point set laid through a plateau. Its Delaunay mesh in the metric has no obtuse angle
/// (Eppstein, Sullivan and Ungor, Tiling space and slabs with acute tetrahedra, 2004).
class Lattice {
 public:
  /// The edge of the cubic cell in the metric, for the element density of a unit mesh.
  static double cell_length();

  /// `beside` is another lattice of the same region, if there is one.
  Lattice(const WorkMesh& mesh, const MetricSource& source, const Plateau& plateau,
          const Lattice* beside);

  int region() const { return plateau_.metric.region; }
  /// Whether the region is thick enough for the lattice to outweigh the layer that fits it in.
  bool pays() const;

  /// Must come before the questions below, and again when the ranks' borders have moved.
  static void find_obstacles(const std::vector<Lattice>& lattices, const WorkMesh& mesh);

  /// Adds the sites in a tetrahedron, other than its own vertices.
  void sites_in(const Nodes& nodes, const Cell<4>& tet, std::vector<Vec3>& sites) const;
  /// The lattice point nearest to a vertex, if it is a site.
  std::optional<Vec3> site_near(const Node& node) const;

 private:
  Vec3 to_cells(const Vec3& point) const { return 1 / cell_ * region_->to_frame(point); }
  Vec3 from_cells(const Vec3& place) const { return region_->from_frame(cell_ * place); }
  /// A lattice point is a site if it is clear of the surfaces and of the plateau's rim.
  bool is_site(const Vec3& place, Index hint) const;

  const MetricSource* source_;
  Plateau plateau_;
  std::shared_ptr<LatticeRegion> region_;
  double cell_ = 1;  ///< Its edge in the region's frame.
};

using Lattices = std::vector<Lattice>;

/// A lattice for each plateau on which one pays.
Lattices plan_lattices(const WorkMesh& mesh, const MetricSource& source);

/// In a mesh coarser than the lattices: moves the vertices onto sites.
void snap_to_lattices(Part& part, const Lattices& lattices);
/// Inserts the other sites, and returns their number.
std::size_t seed_lattices(Part& part, const Lattices& lattices);

}  // namespace anisotet::remeshing
