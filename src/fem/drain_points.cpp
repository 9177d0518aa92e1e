#include "fem/drain_points.hpp"

#include "core/parallel.hpp"
#include "fem/element.hpp"
#include "fem/quadrature.hpp"
#include "fem/tube.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

/// In reaches. A rule of degree 5 then misses a tube's inflow by under a thousandth.
constexpr double kWidestPiece = 0.9;

Vec3 direction_of(const WellSegment& segment) { return normalized(segment.to - segment.from); }

/// One segment of a drain, as one element sees it.
struct Tube {
  Tube(const Mesh& mesh, const Problem& problem, const Drain& of, Index element, Index k)
      : drain(of),
        segment(drain.segments[k]),
        length(norm(segment.to - segment.from)),
        section(section_at(mesh, problem, element)) {
    const Vec3 own = direction_of(segment);
    // Neighbours share the plane that halves their angle.
    ends = {k > 0 ? own + direction_of(drain.segments[k - 1]) : own,
            k + 1 < std::ssize(drain.segments) ? own + direction_of(drain.segments[k + 1]) : own};
    radius = section.radius_of(drain.radius);
    if (drain.kind == Drain::Kind::disc) {
      const Vec3 normal = normalized(area_vector(corners(mesh, mesh.triangles[element])));
      radius *= (1 + 1 / std::max(1e-3, std::abs(dot(normal, own)))) / 2;
    }
    for (int end = 0; end < 2; ++end) {
      reach[end] = std::max(segment.reach[end], least_reach(radius, drain.skin));
    }
  }

  CrossSection section_at(const Mesh& mesh, const Problem& problem, Index element) const {
    if (drain.kind == Drain::Kind::tube) {
      return {direction_of(segment), mean_diffusion(mesh, problem, element)};
    }
    return {normalized(area_vector(corners(mesh, mesh.triangles[element]))),
            isotropic(surface_of(mesh, problem, element).triangle_conductance())};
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
      const double least = std::max(reach[0], reach[1]) * std::hypot(way.x, way.y);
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

template <std::size_t N>
auto rule_for_piece() {
  if constexpr (N == 4) return fourteen_point_rule();
  if constexpr (N == 3) return twelve_point_rule();
}

/// Cuts an element at the ends of a tube, and then into pieces that are narrow enough for a rule.
template <std::size_t N>
class TubeQuadrature {
 public:
  TubeQuadrature(const Tube& tube, double longest, std::vector<DrainPoint>& points)
      : tube_(tube), longest_(longest), points_(points) {}

  void add_element(const std::array<Vec3, N>& p, double measure) {
    Piece whole{offsets_from(tube_.segment.from, p), {}, {}, measure};
    for (std::size_t k = 0; k < N; ++k) {
      whole.at[k][k] = 1;
      whole.beyond[k] = {tube_.beyond(0, whole.p[k]), tube_.beyond(1, whole.p[k])};
    }
    add(whole);
  }

 private:
  struct Piece {
    std::array<Vec3, N> p;
    std::array<Barycentric, N> at;
    std::array<std::array<double, 2>, N> beyond;
    double measure;
  };

  void add(const Piece& piece) {
    for (int end = 0; end < 2; ++end) {
      if (std::ranges::all_of(piece.beyond, [&](const auto& by) { return by[end] >= 0; })) return;
    }
    if (tube_.misses(piece.p)) return;
    double widest = 0;
    std::array<std::size_t, 2> edge{};
    for (std::size_t a = 0; a < N; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        for (int end = 0; end < 2; ++end) {
          const double first = piece.beyond[a][end], last = piece.beyond[b][end];
          if (first * last < 0) return split(piece, a, b, first / (first - last), end);
        }
        const Vec3 way = piece.p[a] - piece.p[b];
        const double width = std::max(tube_.width_of(way) / kWidestPiece,
                                      std::abs(tube_.section.place(way).z) / longest_);
        if (width > widest) std::tie(widest, edge) = std::pair{width, std::array{a, b}};
      }
    }
    if (widest > 1) return split(piece, edge[0], edge[1], 0.5, kNone);
    add_points(piece);
  }

  void split(const Piece& piece, std::size_t a, std::size_t b, double share, int on_end) {
    for (const std::size_t replaced : {a, b}) {
      Piece half = piece;
      half.p[replaced] = piece.p[a] + share * (piece.p[b] - piece.p[a]);
      for (std::size_t k = 0; k < N; ++k) {
        half.at[replaced][k] = std::lerp(piece.at[a][k], piece.at[b][k], share);
      }
      for (int end = 0; end < 2; ++end) {
        half.beyond[replaced][end] =
            end == on_end ? 0 : std::lerp(piece.beyond[a][end], piece.beyond[b][end], share);
      }
      half.measure *= replaced == a ? 1 - share : share;
      add(half);
    }
  }

  void add_points(const Piece& piece) {
    for (const auto& point : rule_for_piece<N>()) {
      const Vec3 place = tube_.section.place(point.place(piece.p));
      const double along = N == 4 ? std::clamp(place.z, 0.0, tube_.length) : 0;
      const double beta =
          absorption(std::sqrt(place.x * place.x + place.y * place.y),
                     std::lerp(tube_.reach[0], tube_.reach[1], along / tube_.length), tube_.radius,
                     tube_.drain.skin);
      if (beta == 0) continue;
      Barycentric at{};
      for (std::size_t k = 0; k < N; ++k) {
        for (std::size_t c = 0; c < N; ++c) at[c] += point.at[k] * piece.at[k][c];
      }
      points_.push_back({at, point.weight * piece.measure * tube_.section.diffusion() * beta,
                         tube_.segment.distance + along});
    }
  }

  const Tube& tube_;
  double longest_;
  std::vector<DrainPoint>& points_;
};

std::vector<DrainPoint> wall_points(const Mesh& mesh, const Drain& drain, Index triangle) {
  const auto p = corners(mesh, mesh.triangles[triangle]);
  std::vector<DrainPoint> points;
  for (const auto& point : twelve_point_rule()) {
    points.push_back({{point.at[0], point.at[1], point.at[2]},
                      point.weight * norm(area_vector(p)) * drain.wall_coefficient(point.place(p)),
                      0});
  }
  return points;
}

template <class Visit>
void with_corners(const Mesh& mesh, const Drain& drain, Index element, const Visit& visit) {
  if (drain.kind == Drain::Kind::tube) return visit(corners(mesh, mesh.tets[element]));
  visit(corners(mesh, mesh.triangles[element]));
}

/// The segments that an element is not sure to miss.
std::vector<Index> segments_near(const Mesh& mesh, const Problem& problem, const Drain& drain,
                                 Index element) {
  std::vector<Index> near;
  with_corners(mesh, drain, element, [&](const auto& p) {
    double size = 0;
    for (const Vec3& corner : p) size = std::max(size, norm(corner - p[0]));
    double stretch = 1;
    if (drain.kind == Drain::Kind::tube) {
      const Sym3 diffusion = mean_diffusion(mesh, problem, element);
      stretch = std::sqrt(std::sqrt(trace(diffusion) * trace(inverse(diffusion))));
    }
    for (Index k = 0; k < std::ssize(drain.segments); ++k) {
      const WellSegment& segment = drain.segments[k];
      const double reach = std::max(
          {segment.reach[0], segment.reach[1], least_reach(stretch * drain.radius, drain.skin)});
      const double gap = norm(nearest_on_segment(p[0], segment.from, segment.to) - p[0]);
      if (drain.kind == Drain::Kind::tube && gap > size + 2 * stretch * reach) continue;
      if (!Tube(mesh, problem, drain, element, k).misses(offsets_from(segment.from, p)))
        near.push_back(k);
    }
  });
  return near;
}

}  // namespace

std::vector<DrainedElement> drained_elements(const Mesh& mesh, const Problem& problem) {
  std::vector<DrainedElement> all;
  for (const auto& entry : problem.drains) {
    const Drain& drain = entry.second;
    if (drain.kind == Drain::Kind::none) continue;
    const std::vector<int>& tags = corners_of(drain) == 4 ? mesh.regions : mesh.triangle_tags;
    auto own = parallel_collect<DrainedElement>(tags.size(), [&](auto& found, std::size_t e) {
      if (!drain.tags.contains(tags[e])) return;
      if (drain.kind == Drain::Kind::wall) return found.push_back({entry.first, Index(e), {}});
      std::vector<Index> near = segments_near(mesh, problem, drain, Index(e));
      if (!near.empty()) found.push_back({entry.first, Index(e), std::move(near)});
    });
    std::ranges::move(own, std::back_inserter(all));
  }
  return all;
}

std::vector<DrainPoint> drain_points(const Mesh& mesh, const Problem& problem,
                                     const DrainedElement& drained, double longest) {
  const Drain& drain = problem.drains.at(drained.drain);
  if (drain.kind == Drain::Kind::wall) return wall_points(mesh, drain, drained.element);
  std::vector<DrainPoint> points;
  for (const Index k : drained.segments) {
    const Tube tube(mesh, problem, drain, drained.element, k);
    if (drain.kind == Drain::Kind::tube) {
      const auto p = corners(mesh, mesh.tets[drained.element]);
      TubeQuadrature<4>(tube, longest, points).add_element(p, volume(p));
    } else {
      const auto p = corners(mesh, mesh.triangles[drained.element]);
      TubeQuadrature<3>(tube, longest, points).add_element(p, norm(area_vector(p)));
    }
  }
  return points;
}

double width_in_reaches(const Mesh& mesh, const Problem& problem, const DrainedElement& drained) {
  const Drain& drain = problem.drains.at(drained.drain);
  double width = 0;
  for (const Index k : drained.segments) {
    const Tube tube(mesh, problem, drain, drained.element, k);
    with_corners(mesh, drain, drained.element, [&](const auto& p) {
      for (const Vec3& a : p) {
        for (const Vec3& b : p) width = std::max(width, tube.width_of(a - b));
      }
    });
  }
  return width;
}

LocalNodes drained_nodes(const Mesh& mesh, const Space& space, const Problem& problem,
                         const DrainedElement& drained) {
  return corners_of(problem.drains.at(drained.drain)) == 4
             ? space.of_tet(mesh, drained.element)
             : space.of_triangle(mesh, drained.element);
}

}  // namespace anisotet
