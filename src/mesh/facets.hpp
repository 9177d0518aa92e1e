#pragma once

#include <array>
#include <vector>

#include "mesh/box_tree.hpp"

namespace anisotet {

/// A triangle, a segment that repeats its second point, or one point three times.
using Facet = std::array<Vec3, 3>;

/// For each side of a facet, from vertex k to the next: the way from its middle to a curved
/// surface.
using Bulges = std::array<Vec3, 3>;

/// Facets indexed for distance queries.
class Facets {
 public:
  Facets() = default;
  /// With bulges, nearest() goes on from each facet to the quadratic patch over it.
  explicit Facets(std::vector<Facet> facets, std::vector<Bulges> bulges = {});

  const Bounds3& bounds() const { return bounds_; }
  Vec3 nearest(const Vec3& p) const { return nearest_with_facet(p).first; }
  std::pair<Vec3, Index> nearest_with_facet(const Vec3& p) const;
  /// The same for triangles, and many times as quick for points close to each other. It walks from
  /// the facet `near`, which may be kNone, and leaves that at the facet under the point. Within the
  /// distance `trusted`, it may end on a second sheet behind the nearest.
  Vec3 nearest_from(const Vec3& p, Index& near, double trusted) const;

  bool within(const Vec3& p, double distance) const;

  /// The greatest height over or under a triangle of the facets that come within `reach` of it
  /// there, or infinity if none comes that near its centre. Where they cover it, this bounds the
  /// distance both ways. The result is no less than `enough`, which saves most of the work.
  double gap_to(const std::array<Vec3, 3>& triangle, double reach, double enough = 0) const;
  /// The same between a segment and facets that are segments.
  double gap_to(const std::array<Vec3, 2>& segment, double reach) const;

 private:
  /// A disc around a facet: far cheaper to measure against than the facet itself.
  struct Disc {
    Vec3 centre, normal;  ///< The normal is zero for a segment or a point.
    double radius;
  };
  bool may_reach(Index facet, const Vec3& p, double distance) const;
  Vec3 nearest_on(Index facet, const Vec3& p) const;
  Vec3 lifted(Index facet, const Vec3& on_facet) const;
  /// The facet beyond the side from corner k to the next, or the same one at a rim.
  Index across(Index facet, int k) const;

  std::vector<Facet> facets_;
  std::vector<Bulges> bulges_;
  std::vector<Disc> discs_;
  mutable std::vector<std::array<Index, 3>> across_;  ///< kNone until it is asked for.
  Bounds3 bounds_;
  BoxTree tree_;
};

}  // namespace anisotet
