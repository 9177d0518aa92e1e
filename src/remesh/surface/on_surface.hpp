#pragma once

#include <optional>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// What an edge lies on.
struct Support {
  Kind kind = Kind::volume;
  const Feature* feature = nullptr;

  bool frozen() const { return feature && feature->frozen; }
  bool curved() const { return feature && !feature->flat; }
  Vec3 project(const Vec3& p) const { return curved() ? feature->facets.nearest(p) : p; }
};

/// For an edge whose end a is open.
Support support_of(const Part& part, Index a, Index b);
/// For a vertex that is no corner.
Support support_of(const Part& part, Index v);

/// The point that cuts an edge at a share of its length in the metric, on the edge's support.
Vec3 point_on_edge(const Part& part, Index a, Index b, double share, const Support& support);

/// Whether the triangles and segments at v, other than those that hold `vanishing`, would still
/// follow the original surface with v at the new point.
bool surface_allows(const Part& part, Index v, const Vec3& point, Index vanishing = kNone);

/// Whether a curved triangle may take the place of another.
bool may_replace(const Feature& patch, const std::array<Vec3, 3>& before,
                 const std::array<Vec3, 3>& after);

}  // namespace anisotet::remeshing
