#pragma once

#include "model/terms.hpp"
#include "wells/drain_points.hpp"
#include "wells/tube.hpp"

namespace anisotet {

inline Vec3 direction_of(const WellSegment& segment) {
  return normalized(segment.to - segment.from);
}

/// One segment of a drain, as one element sees it.
struct TubePart {
  TubePart(const Mesh& mesh, const Problem& problem, const Drain& of, const DrainedElement& drained,
           Index k)
      : drain(of),
        segment(drain.segments[k]),
        length(norm(segment.to - segment.from)),
        section(section_at(mesh, problem, drained)) {
    const Vec3 own = direction_of(segment);
    // Neighbours share the plane that halves their angle.
    ends = {k > 0 ? own + direction_of(drain.segments[k - 1]) : own,
            k + 1 < std::ssize(drain.segments) ? own + direction_of(drain.segments[k + 1]) : own};
    radius = section.radius_of(drain.radius);
    if (drain.kind == Drain::Kind::disc) {
      const Vec3 normal = normalized(area_vector(corners(mesh, mesh.triangles[drained.element])));
      radius *= (1 + 1 / std::max(1e-3, std::abs(dot(normal, own)))) / 2;
    }
    for (int end = 0; end < 2; ++end) {
      reach[end] = std::max(segment.reach[end], least_reach(radius, drain.skin));
    }
  }

  CrossSection section_at(const Mesh& mesh, const Problem& problem,
                          const DrainedElement& drained) const {
    if (drain.kind == Drain::Kind::tube) return {direction_of(segment), drained.diffusion};
    return {normalized(area_vector(corners(mesh, mesh.triangles[drained.element]))),
            isotropic(surface_of(mesh, problem, drained.element).triangle_conductance())};
  }

  /// How far a place lies beyond one end, up to a factor.
  double beyond(int end, const Vec3& offset) const {
    if (drain.kind != Drain::Kind::tube) return -1;
    return end == 0 ? -dot(ends[0], offset) : dot(ends[1], offset - (segment.to - segment.from));
  }

  /// For corners that are given from the segment's start.
  template <std::size_t N>
  bool misses(const std::array<Vec3, N>& offsets) const {
    for (int end = 0; end < 2; ++end) {
      if (std::ranges::all_of(offsets, [&](const Vec3& p) { return beyond(end, p) >= 0; }))
        return true;
    }
    // Some line through the section must leave all corners on its far side.
    const auto is_clear_along = [&](const Vec3& way) {
      const double least = std::max(reach[0], reach[1]) * std::sqrt(way.x * way.x + way.y * way.y);
      return std::ranges::all_of(offsets, [&](const Vec3& p) {
        const Vec3 at = section.place(p);
        return at.x * way.x + at.y * way.y > least;
      });
    };
    if (is_clear_along(section.place(centroid(offsets)))) return true;
    for (std::size_t a = 0; a < N; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const Vec3 edge = section.place(offsets[a] - offsets[b]);
        if (is_clear_along({edge.y, -edge.x}) || is_clear_along({-edge.y, edge.x})) return true;
      }
    }
    return false;
  }

  double width_of(const Vec3& edge) const {
    return section.distance(edge) / std::min(reach[0], reach[1]);
  }

  const Drain& drain;
  const WellSegment& segment;
  double length;
  CrossSection section;
  std::array<Vec3, 2> ends;
  std::array<double, 2> reach{};
  double radius = 0;
};

template <std::size_t N>
std::array<Vec3, N> offsets_from(const Vec3& origin, std::array<Vec3, N> p) {
  for (Vec3& corner : p) corner -= origin;
  return p;
}

}  // namespace anisotet
