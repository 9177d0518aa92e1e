#pragma once

#include <map>

#include "mesh/locator.hpp"
#include "mesh/spread/cover.hpp"
#include "remesh/remesher.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// The metric at any point: interpolated on the mesh that it was given on.
class MetricSource {
 public:
  /// The mesh must outlive the source. Its `neighbours` are found if they are not given.
  MetricSource(const Mesh& background, MetricField metric,
               SizeInterpolation interpolation = SizeInterpolation::geometric,
               std::vector<Tet> neighbours = {});

  /// `hint` is a tetrahedron near p on entry, and the one that holds it on return.
  SideMetric at(const Vec3& p, int region, Index& hint) const;

  /// Of a spread background, a rank holds only what lies near its nodes. This fetches more if they
  /// have left that, and returns the global numbers of the tetrahedra that hints now count in, or
  /// nothing if it needs none. Own tetrahedra are numbered rank after rank.
  std::shared_ptr<const std::vector<Global>> cover(const Nodes& nodes, const Bisection& planes);

  /// Whether it may differ between the sides of an interface.
  bool jumps() const { return jumps_; }

  /// The integral of sqrt det M.
  double metric_volume() const;

  /// The regions in which the metric is the same everywhere, with that metric before scaling.
  const std::map<int, SideMetric>& constant_regions() const { return constant_; }

  const Mesh& background() const { return background_; }
  double scale() const { return scale_; }
  void rescale(double factor) { scale_ *= factor; }
  /// From now on at() gives no size below this one, which may be zero.
  void set_least_size(double size) { least_size_ = size; }

 private:
  /// True if all are.
  bool find_constant_regions(const MetricField& metric);
  SideMetric as_given_at(const Vec3& p, int region, Index& hint) const;
  CornerLogarithms logarithms_at(Index tet) const;

  void sample_on(const Mesh& mesh, MetricField logarithm, std::vector<Tet> neighbours);

  const Mesh& background_;
  MetricField spread_logarithm_;  ///< With the next three, for a spread background.
  Mesh piece_;
  std::optional<Hull> covered_;
  std::shared_ptr<const std::vector<Global>> piece_numbers_;
  const Mesh* sampled_ =
      nullptr;  ///< The background or the piece. Null if every region is constant.
  SizeInterpolation interpolation_;
  bool jumps_, varies_ = false;
  MetricField logarithm_;
  std::vector<Index> first_sides_;  ///< Where those of each vertex begin, if it jumps.
  std::map<int, SideMetric> constant_;
  std::optional<Locator> locator_;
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
