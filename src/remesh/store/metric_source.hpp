#pragma once

#include <map>

#include "remesh/remesher.hpp"
#include "remesh/store/background.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// The metric at any point: interpolated on the mesh that it was given on.
class MetricSource {
 public:
  /// See Background for the mesh and its neighbours.
  MetricSource(Mesh& background, MetricField metric,
               SizeInterpolation interpolation = SizeInterpolation::geometric,
               std::vector<Tet> neighbours = {});

  /// `hint` is a tetrahedron near p on entry, and the one that holds it on return.
  SideMetric at(const Vec3& p, int region, Index& hint) const;

  /// Null if every region is constant.
  Background* background() { return background_ ? &*background_ : nullptr; }

  /// Whether it may differ between the sides of an interface.
  bool jumps() const { return jumps_; }

  /// The integral of sqrt det M.
  double metric_volume() const;

  /// The regions in which the metric is the same everywhere, with that metric before scaling.
  const std::map<int, SideMetric>& constant_regions() const { return constant_; }

  double scale() const { return scale_; }
  void rescale(double factor) { scale_ *= factor; }
  /// From now on at() gives no size below this one, which may be zero.
  void set_least_size(double size) { least_size_ = size; }

 private:
  /// True if all are.
  bool find_constant_regions(const Mesh& mesh, const MetricField& metric);
  SideMetric as_given_at(const Vec3& p, int region, Index& hint) const;

  SizeInterpolation interpolation_;
  bool jumps_;
  std::map<int, SideMetric> constant_;
  double constant_volume_ = 0;  ///< The metric volume of those regions.
  std::optional<Background> background_;
  double scale_ = 1, least_size_ = 0;
};

/// Equal but for rounding.
bool nearly_equal(const Sym3& a, const Sym3& b);

inline SideMetric scaled(SideMetric side, double factor) {
  side.tensor = factor * side.tensor;
  side.density *= factor * std::sqrt(factor);
  return side;
}

inline SideMetric side_metric(const Sym3& tensor, int region) {
  return {tensor, std::sqrt(determinant(tensor)), region};
}

}  // namespace anisotet::remeshing
