#pragma once

#include <vector>

#include "remesh/surface/skeleton.hpp"
#include "remesh/surface/surface_graph.hpp"

namespace anisotet::remeshing {

/// A flat piece with this share of a smooth surface or line is a face or side in its own right.
inline constexpr double kOwnFeatureShare = 0.05;

/// Among facets that are to be smoothed, so is one with this share that has vertices inside it, or
/// that is this many times as large as its neighbours.
inline constexpr double kOwnSmoothShare = 0.02, kOwnSmoothRatio = 3;

/// Rounded coordinates can only be blamed for a fold with a sine below this.
inline constexpr double kLargestRoundedFold = 0.02;

/// What counts as flat, straight or sharp on one mesh.
struct Bends {
  Bends(const Mesh& mesh, const SurfaceOptions& options);

  /// Distances along a unit direction below this may come from the digits of the coordinates.
  double rounding_along(const Vec3& direction) const {
    return noise + std::abs(direction.x) * rounding.x + std::abs(direction.y) * rounding.y +
           std::abs(direction.z) * rounding.z;
  }

  bool is_smooth(const SurfaceFace& face) const {
    return !face.marks.frozen && (smooth || std::ranges::count(smooth_between, face.regions) > 0);
  }

  /// Null unless the face follows a true surface.
  const Sheet* sheet_of(const SurfaceFace& face) const {
    return truth && !face.marks.frozen ? truth->sheet_of(face.marks.tag) : nullptr;
  }

  const TrueSurface* truth;
  bool smooth;
  std::vector<std::array<int, 2>> smooth_between;
  double noise;  ///< Distances below this are rounding in arithmetic.
  Vec3 rounding;
  double narrow;  ///< A facet narrower than this is within the tolerance of its neighbours.
  double sharp_cosine;
  bool exact;
  bool keep_large_flats;
};

inline Feature feature_with(const Marks& marks) {
  Feature feature;
  feature.tag = marks.tag;
  feature.required = marks.required;
  feature.frozen = marks.frozen;
  return feature;
}

/// Labels `skeleton.triangles`, one for each face of the graph. Returns the edges that are curves.
std::vector<Index> find_patches(const Mesh& mesh, const SurfaceGraph& graph, const Bends& bends,
                                Skeleton& skeleton, Geometry& geometry);

/// Chains those edges into curves, and marks the corners between them.
void find_curves(const Mesh& mesh, const SurfaceGraph& graph, const std::vector<Index>& edges,
                 const Bends& bends, Skeleton& skeleton, Geometry& geometry);

}  // namespace anisotet::remeshing
