#pragma once

#include <optional>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// A few samples can miss the widest gap to a smooth fit by this much.
inline constexpr double kShareOfSmoothTolerance = 0.9;

/// What an edge lies on.
struct Support {
  Kind kind = Kind::volume;
  const Feature* feature = nullptr;
  Index* near_facet = nullptr;  ///< Of a patch; see Part::near_facets.

  bool frozen() const { return feature && feature->frozen; }
  bool curved() const { return feature && !feature->flat; }
  Vec3 project(const Vec3& p) const {
    if (!curved()) return p;
    return near_facet ? feature->nearest_from(p, *near_facet, kTrustedStep) : feature->nearest(p);
  }
};

/// For an edge whose end a is open.
Support support_of(const Part& part, Index a, Index b);
/// For a vertex that is no corner.
Support support_of(const Part& part, Index v);

/// The point that cuts an edge at a share of its length in the metric.
Vec3 point_on_edge(const Part& part, Index a, Index b, double share);

/// Whether the triangles and segments at v, other than those that hold `vanishing`, would still
/// follow the original surface with v at the new point.
bool surface_allows(const Part& part, Index v, const Vec3& point, Index vanishing = kNone);

/// Those of some vertices that it allows to take their steps, each while the others stay. The steps
/// are given for all vertices. It works on threads.
std::vector<Index> allowed_by_surfaces(const Part& part, std::span<const Index> vertices,
                                       std::span<const Vec3> steps);

/// The same for those at the edge ab, with a new vertex at the point.
bool surface_allows_split(const Part& part, Index a, Index b, const Vec3& point);

/// The widest gap between a triangle and its smooth fit, of those that are too wide to close with
/// the thin elements that the metric asks for there. Zero if there is none.
double widest_gap_under_layer(const WorkMesh& mesh, const Geometry& geometry);

/// Whether a triangle of a curved patch may give way to one with these corners.
bool may_replace(const Part& part, const Cell<3>& triangle, const std::array<Vec3, 3>& after);

}  // namespace anisotet::remeshing
