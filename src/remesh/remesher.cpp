#include "remesh/remesher.hpp"

#include <algorithm>
#include <numbers>

#include "core/memory.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/leading_vertices.hpp"
#include "remesh/bounds/repair.hpp"
#include "remesh/parallel/in_parts.hpp"
#include "remesh/parallel/ranks.hpp"
#include "remesh/passes.hpp"
#include "remesh/periodic_passes.hpp"
#include "remesh/result_check.hpp"
#include "remesh/store/conversion.hpp"
#include "remesh/store/metric_source.hpp"

namespace anisotet {

using namespace remeshing;

namespace {

/// From here on, what reading has freed is worth handing back before the peak of the memory.
constexpr std::size_t kElementsToTidyUp = 1'000'000;

/// Turns each tetrahedron to begin with its two lowest vertices, so that the result does not
/// depend on how a file happened to list them.
void put_in_standard_order(Mesh& mesh, std::vector<Tet>& neighbours) {
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    const Tet tet = mesh.tets[t], across = neighbours[t], sorted = ascending(tet);
    const auto place_of = [&](Index v) {
      return std::countr_zero(matches_among_four(tet.data(), v));
    };
    const int first = place_of(sorted[0]), second = place_of(sorted[1]),
              third = kEvenThird[first][second];
    const std::array places{first, second, third, 6 - first - second - third};
    for (int k = 0; k < 4; ++k) {
      mesh.tets[t][k] = tet[places[k]];
      neighbours[t][k] = across[places[k]];
    }
  });
}

}  // namespace

struct Remesher::State {
  SurfaceOptions options;
  Mesh mesh;
  std::vector<Tet> neighbours;  ///< Of the original mesh, until it changes.
  Geometry geometry;
  Skeleton skeleton;

  RemeshEffort effort;
  double surplus = 1;  ///< See run_passes.

  /// Thin parts add elements in proportion to their area, so they weigh less in a finer mesh.
  double surplus_at(std::size_t elements) const {
    const double fading =
        elements > element_count(mesh) ? std::cbrt(double(element_count(mesh)) / elements) : 1;
    return std::clamp(1 + fading * (surplus - 1), 1.0, 3.0);
  }

  WorkMesh open(const MetricField& metric) const {
    return to_work_mesh(mesh, skeleton, geometry, frozen_tets(mesh, options), metric);
  }

  void close(WorkMesh work, MetricField& metric, std::vector<double>* values = nullptr) {
    from_work_mesh(std::move(work), geometry, mesh, skeleton, metric, values);
  }
};

double elements_for_metric_volume(double metric_volume) {
  // Measured: the elements' mean volume is this share of a regular one's with unit edges.
  constexpr double kFill = 0.88;
  return metric_volume * 6 * std::numbers::sqrt2 / kFill;
}

Remesher::Remesher(Mesh original, const SurfaceOptions& options, std::vector<Tet> neighbours)
    : state_(std::make_unique<State>()) {
  Stopwatch watch;
  if (is_periodic(options.periodic)) require_periodic(original, options);
  state_->options = options;
  state_->mesh = std::move(original);
  state_->mesh.point_fields.clear();
  state_->mesh.cell_fields.clear();
  sort_curved_edges(state_->mesh.curved_edges);
  state_->neighbours = neighbours.empty() ? tet_neighbours(state_->mesh) : std::move(neighbours);
  // Ranks must list a tetrahedron alike, though they number its vertices differently.
  if (!state_->mesh.share) put_in_standard_order(state_->mesh, state_->neighbours);
  state_->skeleton = find_skeleton(state_->mesh, state_->neighbours, options, state_->geometry);
  state_->mesh.curved_edges = {};
  state_->effort.charge("surfaces", watch.lap());
}

Remesher::Remesher(const Remesher& other) : state_(std::make_unique<State>(*other.state_)) {}
Remesher::Remesher(Remesher&&) noexcept = default;
Remesher& Remesher::operator=(Remesher&&) noexcept = default;
Remesher::~Remesher() = default;

const Mesh& Remesher::mesh() const& { return state_->mesh; }
Mesh Remesher::mesh() && { return std::move(state_->mesh); }

RemeshEffort& Remesher::effort() { return state_->effort; }

const std::vector<CurvatureDemand>& Remesher::curvature_sizes() const {
  return state_->geometry.curvature_sizes;
}

std::pair<std::vector<CurvedEdge>, std::vector<EdgeOnCurve>> Remesher::fitted_edges() const {
  std::vector<CurvedEdge> curved;
  std::vector<EdgeOnCurve> on_curves;
  const auto add = [&](const Feature& feature, const Vec3& centre) {
    if (feature.smooth) curved.push_back({centre, feature.nearest(centre)});
  };
  for (const auto& segment : state_->skeleton.segments) {
    const auto [a, b] = corners(mesh(), segment.v);
    on_curves.push_back({0.5 * (a + b), segment.label + 1});
    add(state_->geometry.curves[segment.label], 0.5 * (a + b));
  }
  on_curves = team_of(mesh()).joined(std::move(on_curves));
  sort_edges_on_curves(on_curves);
  for (const auto& triangle : state_->skeleton.triangles) {
    const auto p = corners(mesh(), triangle.v);
    for (int a = 0, b = 2; a < 3; b = a++) {
      if (curve_between(on_curves, p[a], p[b]) == 0)
        add(state_->geometry.patches[triangle.label], 0.5 * (p[a] + p[b]));
    }
  }
  curved = team_of(mesh()).joined(std::move(curved));
  sort_curved_edges(curved);
  return {std::move(curved), std::move(on_curves)};
}

std::map<int, double> Remesher::tolerances_of_tags() const {
  std::map<int, double> least;
  for (const Feature& patch : state_->geometry.patches) {
    if (patch.flat || !patch.tag) continue;
    double& own = least.try_emplace(*patch.tag, kInfinity).first->second;
    own = std::min(own, patch.tolerance);
  }
  return least;
}

std::vector<Remesher::Gap> Remesher::widest_gaps() const {
  const std::vector<Feature>& patches = state_->geometry.patches;
  const std::vector<Cell<3>>& triangles = state_->skeleton.triangles;
  std::vector<double> widths(triangles.size());
  const auto measure_block = [&](std::size_t begin, std::size_t end) {
    Index near = kNone;
    for (std::size_t f = begin; f < end; ++f) {
      const Feature& patch = patches[triangles[f].label];
      if (f > begin && triangles[f].label != triangles[f - 1].label) near = kNone;
      if (patch.smooth && !patch.ignores_gaps)
        widths[f] = patch.sampled_gap(corners(mesh(), triangles[f].v), near);
    }
  };
  parallel_blocks(triangles.size(), measure_block, kCostlyBlockSize);

  std::vector<Gap> gaps(patches.size());
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    if (widths[f] <= gaps[triangles[f].label].width) continue;
    const Feature& patch = patches[triangles[f].label];
    const auto p = corners(mesh(), triangles[f].v);
    const double longest = std::max({norm(p[0] - p[1]), norm(p[1] - p[2]), norm(p[2] - p[0])});
    gaps[triangles[f].label] = {widths[f], patch.tolerance, patch.tag, centroid(p),
                                longest <= patch.shortest_to_split};
  }
  std::erase_if(gaps, [](const Gap& gap) { return gap.width == 0; });
  return gaps;
}

Remesher::Outline Remesher::outline() const {
  Outline found;
  for (const auto& triangle : state_->skeleton.triangles) found.triangles.push_back(triangle.v);
  for (const auto& segment : state_->skeleton.segments) found.segments.push_back(segment.v);
  return found;
}

Remesher::Restraints Remesher::restraints_at(std::span<const Index> vertices) const {
  const auto is_given = [&](Index v) { return std::ranges::count(vertices, v) > 0; };
  Restraints found;
  const auto look_at = [&](const auto& cells, const std::vector<Feature>& features) {
    for (const auto& cell : cells) {
      if (std::ranges::none_of(cell.v, is_given)) continue;
      found.curved |= !features[cell.label].flat;
      found.frozen |= features[cell.label].frozen;
    }
  };
  look_at(state_->skeleton.triangles, state_->geometry.patches);
  look_at(state_->skeleton.segments, state_->geometry.curves);
  const std::vector<bool> frozen = frozen_tets(mesh(), state_->options);
  for (std::size_t t = 0; t < frozen.size(); ++t) {
    found.frozen |= frozen[t] && std::ranges::any_of(mesh().tets[t], is_given);
  }
  for (const Index v : vertices) found.on_surface += state_->skeleton.kinds[v] != Kind::volume;
  return found;
}

RemeshStatus Remesher::adapt(MetricField& metric, const RemeshGoal& goal) {
  Stopwatch watch;

  if (is_periodic(state_->options.periodic)) {
    const RemeshStatus status = adapt_periodic(state_->mesh, metric, state_->options, goal);
    RemeshEffort effort = std::move(state_->effort);
    *this = Remesher(std::move(state_->mesh), state_->options);
    effort.charge("periodic passes", watch.lap());
    state_->effort = std::move(effort);
    return status;
  }
  const double surplus = state_->surplus_at(goal.elements);
  if (state_->mesh.tets.size() > kElementsToTidyUp) release_freed_memory();
  WorkMesh work = state_->open(metric);
  double scale = 1;
  {
    MetricSource source(state_->mesh, std::move(metric), goal.interpolation,
                        std::exchange(state_->neighbours, {}));
    state_->effort.charge("convert", watch.lap());
    state_->surplus = run_passes(work, state_->geometry, source, goal, surplus, state_->effort);
    watch.lap();
    scale = source.scale();
  }

  state_->close(std::move(work), metric);

  state_->effort.charge("convert", watch.lap());
  if (!goal.draft) require_sound_result(state_->mesh, state_->skeleton, state_->geometry);
  state_->effort.charge("check", watch.lap());
  return {scale};
}

std::size_t Remesher::repair(std::vector<double>& values, MetricField& metric,
                             const MeanBounds& bounds, RepairEffort effort) {
  WorkMesh work = state_->open(metric);
  std::size_t changes = 0;
  const auto vertices = double(vertex_count(mesh()));
  {
    MetricSource source(state_->mesh, std::move(metric), SizeInterpolation::geometric,
                        std::exchange(state_->neighbours, {}));
    deal_out(work, source, &values);
    const auto repair_own_part = [&] {
      const std::vector<Index> origins = work_on_whole(work, [&](WorkMesh& whole) {
        RepairEffort own = effort;
        if (!whole.team().is_alone()) own.most_vertices *= whole.nodes.size() / vertices;
        Part part(whole, state_->geometry, source);
        changes += repair_means(part, values, bounds, own);
        part.close(whole);
      });
      keep_rows(values, origins);
      count_other_ranks(work);
    };
    repair_own_part();
    if (work.team().any(!work.border.vertices.empty())) {
      move_borders(work, source, Swing::narrow, &values);
      repair_own_part();
    }
  }
  changes = work.team().sum(changes);
  state_->close(std::move(work), metric, &values);
  require_sound_result(state_->mesh, state_->skeleton, state_->geometry);
  return changes;
}

}  // namespace anisotet
