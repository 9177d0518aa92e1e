#pragma once

#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "anisotet/remesh.hpp"
#include "core/progress.hpp"
#include "core/vec3.hpp"
#include "geometry/true_surface.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/metric_field.hpp"
#include "mesh/periodic.hpp"
#include "metric/interpolation.hpp"
#include "remesh/effort.hpp"

namespace anisotet {

/// The kinds of change that a remeshing may make.
struct Permissions {
  bool insert = true, swap = true, move = true;
};

/// How the surfaces of the input mesh are read and kept.
struct SurfaceOptions {
  /// Faces whose normals differ by more degrees than this meet in a sharp edge.
  double sharp_angle = 40;
  /// How far a curved surface may move, in the mesh's units. By default it is set for each
  /// surface so that no region's volume changes by 0.5%.
  std::optional<double> tolerance;
  /// Keep every facet: each fold is a sharp edge.
  bool exact = false;
  std::vector<int> frozen_surfaces, frozen_regions;  ///< By tag.
  bool smooth = false;
  /// The interfaces, by their ascending regions, that are smooth and not exact in any case.
  std::vector<std::array<int, 2>> smooth_between{};
  double fineness = 1;  ///< A factor on the default tolerance.
  std::optional<double> hmin{};
  std::vector<LocalLimits> local{};
  Permissions allowed{};
  /// The triangles that lie on it follow it, whatever the other options say, unless they are
  /// frozen.
  std::shared_ptr<const TrueSurface> true_surface{};
  /// They then need only turn by little, and no tolerance applies.
  bool ignores_gaps = false;
  PeriodicAxes periodic{};  ///< Opposite faces stay matched across these.
};

/// What one remeshing aims at.
struct RemeshGoal {
  /// If above zero, the metric is multiplied by one constant so as to reach this count.
  std::size_t elements = 0;
  /// Work against obtuse angles in the metric, and lay an acute lattice where it is constant.
  bool acute = false;
  /// With `acute`: the shape varies within regions, so each element is judged in its mean metric.
  bool turning = false;
  /// Spend less on quality, for a mesh that only serves to find the next metric.
  bool draft = false;
  /// Only bring the mesh onto its smooth and true surfaces.
  bool only_fits = false;
  /// Leave no element that would be flat once it is curved onto the true surface.
  bool will_be_curved = false;
  SizeInterpolation interpolation = SizeInterpolation::geometric;
  /// The result will stand for the geometry from now on. So vertices leave a curved surface, within
  /// its tolerance, to make up for the volume that flat facets cut off.
  bool keep_volumes = false;
  /// They leave a smooth surface too, and the result is then no longer fit to be smoothed again.
  bool centre_on_smooth = false;
  std::optional<double> metric_volume;  ///< If the caller has it already.
  Progress progress;
};

struct RemeshStatus {
  double metric_scale = 1;  ///< The constant that the metric was multiplied by.
};

/// A field whose weighted means must stay within bounds. A free vertex takes the mean of its
/// neighbours' values, weighted by the edges' couplings: the Laplacian of the tensors below.
struct MeanBounds {
  /// The tensor of the Laplacian on a tetrahedron of a region.
  std::function<Sym3(const std::array<Vec3, 4>&, int region)> tensor;
  /// The triangle tags and edge tags on which the values are given.
  std::vector<int> fixed_surfaces, fixed_lines;
  /// By triangle tag: the factor of a further Laplacian along the surface.
  std::map<int, double> conductances;
  std::optional<double> lower, upper;
  double tolerance = 0;  ///< An excess up to this is no violation.
};

struct RepairEffort {
  int attempt = 0;  ///< From zero. Later ones give up more quality.
  int shakes = 0;  ///< Random changes at each vertex first, where the attempts before were in vain.
  double most_vertices = kInfinity;  ///< No edge is split beyond that.
};

/// The element count that a metric of this volume (the integral of sqrt det M) leads to.
double elements_for_metric_volume(double metric_volume);

/// Remeshes one domain, any number of times, always on the surfaces of the mesh it began with.
/// Its mesh is always valid, has that mesh's tags and groups, and carries no fields.
class Remesher {
 public:
  /// The mesh's tet_neighbours() are found if they are not given.
  explicit Remesher(Mesh original, const SurfaceOptions& options = {},
                    std::vector<Tet> neighbours = {});
  Remesher(const Remesher&);
  Remesher(Remesher&&) noexcept;
  Remesher& operator=(Remesher&&) noexcept;
  ~Remesher();

  const Mesh& mesh() const&;
  Mesh mesh() &&;

  /// Of all its calls so far.
  RemeshEffort& effort();

  /// The sizes that keep the smooth surfaces within their tolerances, on the mesh it began with.
  const std::vector<CurvatureDemand>& curvature_sizes() const;

  /// The mid-edge nodes of the smooth fit on mesh(), and the edges of its curves. Both are sorted.
  std::pair<std::vector<CurvedEdge>, std::vector<EdgeOnCurve>> fitted_edges() const;

  /// How far the curved surfaces of each tag may move.
  std::map<int, double> tolerances_of_tags() const;

  /// Of the triangles of mesh() on one smooth or true surface, the one that is furthest from it.
  struct Gap {
    double width = 0, tolerance = 0;
    std::optional<int> tag;
    Vec3 place;
    bool is_at_hmin = false;
  };
  /// For each such surface that a tolerance applies to, from this rank's triangles.
  std::vector<Gap> widest_gaps() const;

  /// The faces and edges of mesh() that lie on the surfaces and curves which it keeps.
  struct Outline {
    std::vector<Triangle> triangles;
    std::vector<Edge> segments;
  };
  Outline outline() const;

  /// What holds some vertices of mesh() in place.
  struct Restraints {
    std::size_t on_surface = 0;  ///< How many of them.
    bool curved = false, frozen = false;
  };
  Restraints restraints_at(std::span<const Index> vertices) const;

  /// Makes the mesh uniform in a metric given on mesh(). Returns with `metric` on the new mesh,
  /// scaled as it was used.
  RemeshStatus adapt(MetricField& metric, const RemeshGoal& goal = {});

  /// Changes the mesh around the vertices whose values are out of bounds, so that their means
  /// come within. `values` and `metric` are given on mesh(), and are carried to the new mesh.
  /// Returns the number of changes.
  std::size_t repair(std::vector<double>& values, MetricField& metric, const MeanBounds& bounds,
                     RepairEffort effort);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace anisotet
