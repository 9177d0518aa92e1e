#include "adapt/drain_sizes.hpp"

#include "adapt/tuning.hpp"
#include "core/parallel.hpp"
#include "discrete/drain_terms.hpp"
#include "discrete/solve.hpp"
#include "mesh/change_part.hpp"
#include "mesh/locator.hpp"
#include "mesh/nearest.hpp"
#include "metric/own_metric.hpp"
#include "metric/tensors.hpp"
#include "model/terms.hpp"
#include "remeshing/remeshing_job.hpp"
#include "wells/tube.hpp"
#include "wells/tube_part.hpp"

namespace anisotet {
namespace {

constexpr int kMostDrainPasses = 16;

struct SizeSource {
  int drain;
  Index number;  ///< Of the segment.
  WellSegment segment;
  Sym3 across;  ///< Gives the squared distance from the segment's line, or from a disc's centre.
  Sym3 shape;   ///< The metric for a size of one.
  double reach;
};

std::vector<SizeSource> size_sources(const Problem& problem,
                                     const std::vector<DrainedElement>& drained) {
  std::vector<SizeSource> sources;
  std::set<std::pair<int, Index>> seen;
  for (const DrainedElement& element : drained) {
    const Drain& drain = problem.drains.at(element.drain);
    for (const Index k : element.segments) {
      if (!seen.emplace(element.drain, k).second) continue;
      const WellSegment& segment = drain.segments[k];
      SizeSource& source = sources.emplace_back(SizeSource{
          element.drain, k, segment, isotropic(1), isotropic(1), std::ranges::min(segment.reach)});
      if (drain.kind == Drain::Kind::disc) {
        source.segment.to = segment.from + 1e-3 * source.reach * (segment.to - segment.from);
        continue;
      }
      const Vec3 axis = direction_of(segment);
      const CrossSection section(axis, element.diffusion);
      source.across = section.form() + outer(axis / section.stretch());
      // An element that reaches past a bend lies across the well there.
      Sym3 bends;
      for (const Index other : {k - 1, k + 1}) {
        if (other < 0 || other == std::ssize(drain.segments)) continue;
        const WellSegment& next = drain.segments[other];
        bends += outer(section.distance(direction_of(next)) * axis);
      }
      source.shape =
          section.form() + bends + outer(axis / (section.stretch() * tuning::kStretchAlongWell));
    }
  }
  return sources;
}

bool resolves_drains(const Mesh& mesh, const Problem& problem) {
  // A few elements are always wider than they are asked to be.
  return std::ranges::all_of(drained_elements(mesh, problem), [&](const DrainedElement& element) {
    return width_in_reaches(mesh, problem, element) <= 1.5 * tuning::kWidestResolved;
  });
}

/// Away from the drains, the metric is as given.
Mesh remeshed_at_drains(const Mesh& mesh, const Problem& problem, const SurfaceOptions& surfaces,
                        const std::function<Sym3(const Vec3&)>& metric_at) {
  Remesher remesher(mesh, surfaces);
  for (int pass = 0; pass < kMostDrainPasses && !resolves_drains(remesher.mesh(), problem);
       ++pass) {
    MetricField metric;
    for (const Vec3& p : remesher.mesh().points) metric.at_vertex.push_back(metric_at(p));
    refine_at_drains(remesher.mesh(), problem, metric);
    RemeshingJob job{{}, {}, false, solve_bytes_per_element(1)};
    job.limits.gradation = tuning::kGradation;
    run_job(remesher, metric, job);
  }
  return std::move(remesher).mesh();
}

}  // namespace

void refine_at_drains(const Mesh& mesh, const Problem& problem, MetricField& metric) {
  const std::vector<DrainedElement> drained = drained_elements(mesh, problem);
  std::vector<SizeSource> sources = team_of(mesh).joined(size_sources(problem, drained));
  std::set<std::pair<int, Index>> seen;
  std::erase_if(sources, [&](const SizeSource& source) {
    return !seen.emplace(source.drain, source.number).second;
  });
  if (sources.empty()) return;
  // A well may pass far from all vertices.
  std::vector<double> most_reaches(mesh.points.size(), kInfinity);
  for (const DrainedElement& element : drained) {
    const double width = width_in_reaches(mesh, problem, element);
    if (width <= tuning::kWidestResolved) continue;
    for (const Index v : drained_nodes(mesh, Space(), problem, element)) {
      most_reaches[v] = std::min(most_reaches[v], width / tuning::kNarrowing);
    }
  }
  vertex_halo(mesh).refresh(most_reaches);

  std::vector<Sym3> needed(mesh.points.size());
  parallel_for(needed.size(), [&](std::size_t v) {
    double least = kInfinity;
    const SizeSource* nearest = sources.data();
    for (const SizeSource& source : sources) {
      const Vec3& p = mesh.points[v];
      const Vec3 away = p - nearest_on_segment(p, source.segment.from, source.segment.to);
      const double size =
          std::max(tuning::kSizeInReaches * source.reach,
                   tuning::kGrowthFromWell * std::sqrt(quadratic(source.across, away)));
      if (size < least) std::tie(least, nearest) = std::pair{size, &source};
    }
    least = std::min(least, most_reaches[v] * nearest->reach);
    needed[v] = 1 / (least * least) * nearest->shape;
    metric.at_vertex[v] = intersection(metric.at_vertex[v], needed[v]);
  });
  for (MetricField::Side& side : metric.sides) {
    side.tensor = intersection(side.tensor, needed[side.vertex]);
  }
}

Mesh resolve_drains(Mesh mesh, const Problem& problem, const SurfaceOptions& surfaces) {
  if (mesh.share || resolves_drains(mesh, problem)) return mesh;
  const std::vector<Sym3> own = own_metric(mesh);
  const Locator locator(mesh);
  Location at;
  return remeshed_at_drains(mesh, problem, surfaces, [&](const Vec3& p) {
    at = locator.locate(p, at.tet);
    return own[mesh.tets[at.tet][std::ranges::max_element(at.weights) - at.weights.begin()]];
  });
}

Mesh resolve_drains_among_cells(Mesh mesh, const Problem& problem, const SurfaceOptions& surfaces) {
  if (mesh.share) return mesh;
  std::vector<std::uint8_t> is_near(mesh.points.size());
  for (const DrainedElement& own : drained_elements(mesh, problem)) {
    for (const Index v : drained_nodes(mesh, Space(), problem, own)) is_near[v] = 1;
  }
  const std::vector<std::uint8_t> is_drained = is_near;
  for (const Tet& tet : mesh.tets) {
    if (std::ranges::none_of(tet, [&](Index v) { return is_drained[v]; })) continue;
    for (const Index v : tet) is_near[v] = 1;
  }
  change_part(mesh, is_near, [&](Mesh& part) {
    const Sym3 coarsest = isotropic(std::pow(norm(bounding_box(part).size()), -2));
    part = remeshed_at_drains(part, problem, surfaces, [&](const Vec3&) { return coarsest; });
  });
  return mesh;
}

double unresolved_drop(const Problem& problem, const MeshFunction& u) {
  const Mesh& mesh = u.mesh();
  double flow = 0, work = 0;
  for (const DrainedElement& element : drained_elements(mesh, problem)) {
    if (!is_own(mesh, problem, element)) continue;
    const bool is_wide = width_in_reaches(mesh, problem, element) > 1.5 * tuning::kWidestResolved;
    for_each_inflow(problem, u, element, [&](const DrainPoint& point, double drop) {
      flow += point.weight * std::abs(drop);
      if (is_wide) work += point.weight * drop * drop;
    });
  }
  flow = team_of(mesh).sum(flow);
  return flow > 0 ? team_of(mesh).sum(work) / flow : 0;
}

}  // namespace anisotet
