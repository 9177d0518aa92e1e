#include "wells/drain_points.hpp"

#include "core/parallel.hpp"
#include "mesh/nearest.hpp"
#include "model/terms.hpp"
#include "space/quadrature.hpp"
#include "wells/tube_quadrature.hpp"

namespace anisotet {
namespace {

std::vector<DrainPoint> wall_points(const Mesh& mesh, const Drain& drain, Index triangle) {
  const ElementMap<3> map(mesh, triangle);
  const Rule<3> rule = rule_of_degree<3>(6);
  std::vector<Vec3> places(rule.size());
  std::ranges::transform(rule, places.begin(),
                         [&](const auto& point) { return map.place(point.at); });
  const std::vector<double> coefficients = drain.wall_coefficient.at_all(places);
  std::vector<DrainPoint> points;
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const auto& [at, weight] = rule[q];
    points.push_back(
        {{at[0], at[1], at[2]}, weight * measure_of(map.tangent(at)) * coefficients[q], 0});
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
                                 const DrainedElement& drained) {
  std::vector<Index> near;
  with_corners(mesh, drain, drained.element, [&](const auto& p) {
    double size = 0;
    for (const Vec3& corner : p) size = std::max(size, norm(corner - p[0]));
    double stretch = 1;
    if (drain.kind == Drain::Kind::tube) {
      const Sym3& diffusion = drained.diffusion;
      stretch = std::sqrt(std::sqrt(trace(diffusion) * trace(inverse(diffusion))));
    }
    for (Index k = 0; k < std::ssize(drain.segments); ++k) {
      const WellSegment& segment = drain.segments[k];
      const double reach = std::max(
          {segment.reach[0], segment.reach[1], least_reach(stretch * drain.radius, drain.skin)});
      const double gap = norm(nearest_on_segment(p[0], segment.from, segment.to) - p[0]);
      if (drain.kind == Drain::Kind::tube && gap > size + 2 * stretch * reach) continue;
      if (!TubePart(mesh, problem, drain, drained, k).misses(offsets_from(segment.from, p)))
        near.push_back(k);
    }
  });
  return near;
}

}  // namespace

std::vector<DrainedElement> drained_elements(const Mesh& mesh, const Problem& problem) {
  std::vector<DrainedElement> all;
  if (problem.drains.empty()) return all;
  const MeanDiffusion mean(mesh, problem);
  for (const auto& entry : problem.drains) {
    const Drain& drain = entry.second;
    if (drain.kind == Drain::Kind::none || drain.is_absent) continue;
    const std::vector<int>& tags = corners_of(drain) == 4 ? mesh.regions : mesh.triangle_tags;
    auto own = parallel_collect<DrainedElement>(tags.size(), [&](auto& found, std::size_t e) {
      if (!drain.tags.contains(tags[e])) return;
      DrainedElement drained{entry.first, Index(e), corners_of(drain) == 4 ? mean(e) : Sym3{}, {}};
      if (drain.kind == Drain::Kind::wall) return found.push_back(drained);
      drained.segments = segments_near(mesh, problem, drain, drained);
      if (!drained.segments.empty()) found.push_back(std::move(drained));
    });
    std::ranges::move(own, std::back_inserter(all));
  }
  return all;
}

std::vector<DrainPoint> drain_points(const Mesh& mesh, const Problem& problem,
                                     const DrainedElement& drained, double interval) {
  const Drain& drain = problem.drains.at(drained.drain);
  if (drain.kind == Drain::Kind::wall) return wall_points(mesh, drain, drained.element);
  std::vector<DrainPoint> points;
  for (const Index k : drained.segments) {
    const TubePart tube(mesh, problem, drain, drained, k);
    if (drain.kind == Drain::Kind::tube) {
      const auto p = corners(mesh, mesh.tets[drained.element]);
      add_tube_points(tube, p, volume(p), interval, points);
    } else {
      const auto p = corners(mesh, mesh.triangles[drained.element]);
      add_tube_points(tube, p, norm(area_vector(p)), kInfinity, points);
    }
  }
  return points;
}

double width_in_reaches(const Mesh& mesh, const Problem& problem, const DrainedElement& drained) {
  const Drain& drain = problem.drains.at(drained.drain);
  double width = 0;
  for (const Index k : drained.segments) {
    const TubePart tube(mesh, problem, drain, drained, k);
    with_corners(mesh, drain, drained.element, [&](const auto& p) {
      for (const Vec3& a : p) {
        for (const Vec3& b : p) width = std::max(width, tube.width_of(a - b));
      }
    });
  }
  return width;
}

bool is_own(const Mesh& mesh, const Problem& problem, const DrainedElement& drained) {
  return vertex_halo(mesh).owns_cell(drained_nodes(mesh, Space(), problem, drained));
}

LocalNodes drained_nodes(const Mesh& mesh, const Space& space, const Problem& problem,
                         const DrainedElement& drained) {
  return corners_of(problem.drains.at(drained.drain)) == 4
             ? space.of_tet(mesh, drained.element)
             : space.of_triangle(mesh, drained.element);
}

}  // namespace anisotet
