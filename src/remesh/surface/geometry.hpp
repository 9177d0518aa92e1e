#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "geometry/true_surface.hpp"
#include "mesh/facets.hpp"
#include "remesh/remesher.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// Within this many tolerances, it matters little which of two sheets a gap is measured to, and
/// within that many, which of them a vertex is put on.
inline constexpr double kTrustedGap = 4, kTrustedStep = 1;

/// A patch (a piece of surface with no curve across it) or a curve of the original mesh.
struct Feature {
  std::optional<int> tag;  ///< None where the input did not list it.
  bool required = false;   ///< Listed as required in the input.
  bool frozen = false;
  bool outer = false;  ///< A patch with elements on one side only.
  bool flat = true;    ///< A plane or a straight line, which every operator keeps exactly.
  Vec3 direction;      ///< If flat: the unit normal of a patch, the unit tangent of a curve.
  double tolerance = 0;
  bool has_own_tolerance = false;  ///< The user has given it.
  /// The gap must also be within this share of the size that the metric asks for across it.
  double share_of_size = kInfinity;
  /// Flat only to the digits of its coordinates, so that positive volumes prove little.
  bool rough = false;
  /// It stands for a smooth fit, from which the mesh may at first be further than the tolerance.
  bool smooth = false;
  /// If smooth: edges up to this length cannot be halved, so hmin wins over the tolerance.
  double shortest_to_split = 0;
  /// If not flat: the original triangles or segments, or small ones on the fit.
  Facets facets;

  /// The true surface or line, if that is known. It is then smooth, and needs no fit.
  Locus locus;
  bool ignores_gaps = false;  ///< As that of SurfaceOptions.

  bool is_true() const { return !locus.empty(); }
  bool needs_fit() const { return smooth && !is_true(); }
  Vec3 nearest(const Vec3& p) const {
    return is_true() ? project(locus, p).value_or(p) : facets.nearest(p);
  }

  /// For a patch. See Facets::nearest_from; `trusted` is in tolerances.
  Vec3 nearest_from(const Vec3& p, Index& near, double trusted) const {
    return needs_fit() ? facets.nearest_from(p, near, trusted * tolerance) : nearest(p);
  }

  /// How far a segment lies from the original at most, or anything above the tolerance if it lies
  /// further than that.
  double gap(const std::array<Vec3, 2>& segment) const { return facets.gap_to(segment, tolerance); }
  /// The same for a triangle, but no less than `enough`.
  double gap(const std::array<Vec3, 3>& triangle, double enough = 0) const {
    return facets.gap_to(triangle, tolerance, enough);
  }

  /// At the centre of a segment or triangle and at those of its sides, however far that is.
  /// `near` is a facet of its own from an earlier call, or kNone.
  template <std::size_t N>
  double sampled_gap(const std::array<Vec3, N>& p, Index& near) const {
    const auto at = [&](const Vec3& point) {
      return norm((N == 3 ? nearest_from(point, near, kTrustedGap) : nearest(point)) - point);
    };
    double most = at(centroid(p));
    for (std::size_t k = 0; N > 2 && k < N; ++k)
      most = std::max(most, at(0.5 * (p[k] + p[(k + 1) % N])));
    return most;
  }

  /// For a smooth one: one where a segment or triangle is as far from it as it may be.
  template <std::size_t N>
  double straying(const std::array<Vec3, N>& p, Index& near) const {
    if (!is_true()) return sampled_gap(p, near) / tolerance;
    double turn = 0;
    if constexpr (N == 2) turn = turn_along(locus, p[0], p[1]);
    if constexpr (N == 3) {
      // A slender facet can stand on edge with its corners on the surface, as in Schwarz's lantern.
      constexpr double kMostTilt = 0.35;
      const double tilt = angle_between(area_vector(p), locus[0](centroid(p)).normal);
      turn = std::max(turn_over(locus[0], p), tilt * kMostTurn / kMostTilt);
    }
    return std::max(turn / kMostTurn, ignores_gaps ? 0 : sampled_gap(p, near) / tolerance);
  }
};

/// All that a remeshing must respect.
struct Geometry {
  std::vector<Feature> patches, curves;
  std::vector<CurvatureDemand> curvature_sizes{};
  Permissions allowed{};

  bool has_curved_features() const {
    return !std::ranges::all_of(patches, &Feature::flat) ||
           !std::ranges::all_of(curves, &Feature::flat);
  }
  bool has_smooth_features() const {
    return std::ranges::any_of(patches, &Feature::smooth) ||
           std::ranges::any_of(curves, &Feature::smooth);
  }
};

}  // namespace anisotet::remeshing
