#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "anisotet/error.hpp"
#include "anisotet/mesh.hpp"

/// Remeshing to a metric: a symmetric positive definite tensor M at each vertex, which asks for
/// edges e of length sqrt(e' M e) = 1. The size h in every direction is M = I / h^2.
/// These functions throw InputError for a faulty mesh, metric or option.
namespace anisotet {

/// Limits on the sizes that a metric may ask for. None applies unless it is given.
struct SizeLimits {
  std::optional<double> hmin, hmax;  ///< The shortest and the longest edge.
  std::optional<double> gradation;   ///< Ratio between the sizes of neighbours, above 1.
  std::optional<double> aspect;      ///< Ratio between an element's longest and shortest size.
};

/// What stands in for the general limits in one region or on one surface. Where several meet, the
/// strictest holds.
struct LocalLimits {
  int dimension = 3;  ///< 3 for a region, 2 for a surface.
  int tag = 0;
  std::optional<double> hmin{}, hmax{};
  std::optional<double> surface_tolerance{};  ///< For a region, that of the surfaces around it.
};

/// What a curved surface is taken to be.
enum class Surfaces {
  facets,  ///< The input's triangles.
  smooth,  ///< A smooth fit through their vertices. Its curvature also limits the sizes.
};

/// The numbers of a region's parts on each side of a level. If they are the same, it is not cut.
struct LevelSides {
  int region = 0, below = 0, above = 0;
};

/// A cut along a level of a vertex field, which is linear in each element.
struct LevelSet {
  std::string field;
  double level = 0;
  /// A connected piece of one side with less than this share of the volume joins the other.
  double smallest_island = 0;
  /// If any, a piece below the level that touches none of these surfaces joins the other side.
  std::vector<int> anchors{};
  /// By default a single region becomes 3 below and 2 above. Of several, each that is cut keeps its
  /// number above, and gets an unused one below.
  std::vector<LevelSides> sides{};
  std::optional<int> tag{};  ///< Of the new surface; by default 10, or else an unused one.
  /// Cuts the tagged triangles in place of the regions. `sides` then has their tags, and `tag` goes
  /// to the edges between.
  bool surfaces_only = false;
};

struct RemeshOptions {
  /// If above zero, the metric is scaled by one constant so as to reach this count within 5%.
  std::size_t elements = 0;
  SizeLimits limits;

  /// Faces whose normals differ by more degrees than this meet in a sharp edge, which is kept.
  double sharp_angle = 40;
  /// How far a curved surface may move, in the mesh's units. By default, so little that no
  /// region's volume changes by 0.5%.
  std::optional<double> surface_tolerance;
  bool exact_surfaces = false;                       ///< Keep every facet of the input.
  std::vector<int> frozen_surfaces, frozen_regions;  ///< Tags whose elements stay as they are.

  int threads = 0;  ///< Zero for all. The result is the same on any number.
  /// Told now and then, on the calling thread, which phase runs and what share of it is done.
  /// It may throw to stop the work.
  std::function<void(std::string_view phase, double fraction)> progress;

  Surfaces surfaces = Surfaces::facets;
  std::optional<LevelSet> level_set{};  ///< Cuts the mesh first.
  std::vector<LocalLimits> local{};
  /// Whether vertices may be added and removed, edges and faces swapped, and vertices moved.
  bool insert = true, swap = true, move = true;
  /// For x, y and z: whether the faces on opposite sides of the bounding box match, and are to stay
  /// so.
  std::array<bool, 3> periodic{};
};

/// How closely a mesh meets a metric.
struct Quality {
  /// The elements' mean ratio: 1 for an equilateral one, 0 for a flat one.
  double quality_min = 0, quality_mean = 0;
  double length_min = 0, length_max = 0;  ///< Of the edges, in the metric.
  double unit_edges = 0;                  ///< Share of the lengths in [1 / sqrt 2, sqrt 2].
  /// Li and Huang's measures of alignment and equidistribution, each 1 at best.
  double q_ali_l2 = 0, q_ali_max = 0, q_eq_l2 = 0, q_eq_max = 0;
};

/// Where the work of a remeshing went. The names may change between versions.
struct Timings {
  struct Phase {
    std::string name;
    double seconds = 0;
  };
  struct Operator {
    std::string name;
    std::size_t tried = 0, done = 0;
  };
  std::vector<Phase> phases;
  std::vector<Operator> operators;
};

struct RemeshResult {
  Mesh mesh;                 ///< With the input's tags, groups and fields.
  std::vector<Sym3> metric;  ///< At its vertices, after scaling and limits.
  Quality quality;           ///< Against that metric.
  std::vector<std::string> warnings;
  Timings timings{};
  std::optional<LevelSet> level_set{};  ///< With all the numbers that the cut has given.
};

/// Remeshes to one tensor for each vertex. Move the arguments in to save their memory.
RemeshResult remesh(Mesh mesh, std::vector<Sym3> metric, const RemeshOptions& options = {});

/// Remeshes to edges of one length.
RemeshResult remesh_to_size(Mesh mesh, double size, const RemeshOptions& options = {});

/// Remeshes so as to interpolate the vertex field `name` well. Without `options.elements`, the
/// count stays as it is.
RemeshResult remesh_to_field(Mesh mesh, const std::string& name, const RemeshOptions& options = {});

/// Remeshes uniformly to `options.elements`, or without a count improves the mesh at its own sizes.
RemeshResult remesh(Mesh mesh, const RemeshOptions& options = {});

/// The metric whose mesh of about `elements` elements (zero: as many as now) interpolates best a
/// field with one value for each vertex.
std::vector<Sym3> metric_from_field(const Mesh& mesh, std::span<const double> values,
                                    std::size_t elements = 0, const SizeLimits& limits = {});

/// With no metric, shapes are measured as they are, and lengths against the mean element's.
Quality quality(const Mesh& mesh, std::span<const Sym3> metric = {});

}  // namespace anisotet
