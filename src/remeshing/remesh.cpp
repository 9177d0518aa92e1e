#include "anisotet/remesh.hpp"

#include <fmt/core.h>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/sym3.hpp"
#include "core/watch.hpp"
#include "geometry/surface_edges.hpp"
#include "mesh/elements.hpp"
#include "mesh/point_tags.hpp"
#include "mesh/share.hpp"
#include "metric/conformity.hpp"
#include "metric/formulas.hpp"
#include "metric/hessian.hpp"
#include "metric/limits.hpp"
#include "metric/own_metric.hpp"
#include "remeshing/arguments.hpp"
#include "remeshing/keep_sides.hpp"
#include "remeshing/level_set.hpp"
#include "remeshing/misses.hpp"
#include "remeshing/remesh_request.hpp"
#include "remeshing/remeshing_job.hpp"
#include "remeshing/transfer.hpp"

namespace anisotet {
namespace {

constexpr double kRemeshBytesPerElement = 250;

SurfaceOptions surface_options(const RemeshOptions& options, const RemeshRequest& request) {
  return {.sharp_angle = options.sharp_angle,
          .tolerance = options.surface_tolerance,
          .exact = options.exact_surfaces,
          .frozen_surfaces = options.frozen_surfaces,
          .frozen_regions = options.frozen_regions,
          .smooth = options.surfaces == Surfaces::smooth,
          .smooth_between = request.smooth_between,
          .fineness = request.fineness,
          .hmin = options.limits.hmin,
          .local = options.local,
          .allowed = {options.insert, options.swap, options.move},
          .true_surface = request.true_surface,
          .ignores_gaps = request.true_surface && !options.surface_tolerance,
          .periodic = options.periodic};
}

MetricField constant_metric(const Mesh& mesh, double size) {
  return {std::vector<Sym3>(mesh.points.size(), isotropic(1 / (size * size))), {}};
}

/// The edge of the equilateral tetrahedron that has the mean volume.
double mean_size(const Mesh& mesh) {
  const double total =
      sum_over_tets(mesh, [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); });
  return std::cbrt(std::sqrt(72.0) * total / double(element_count(mesh)));
}

MetricField field_metric(const Mesh& mesh, std::span<const double> values) {
  require_values(mesh, values);
  const SidedMesh sides(mesh);
  return sides.pack(
      interpolation_metric(recover_hessians(sides.mesh(), sides.values(mesh.tets, values)),
                           {vertex_volumes(sides.mesh()), vertex_halo(sides.mesh())}));
}

/// Takes the fields off a mesh, with a copy of as much of it as is needed to sample them.
Mesh take_fields(Mesh& mesh) {
  if (mesh.point_fields.empty() && mesh.cell_fields.empty()) return {};
  Mesh source = background_of(mesh);
  source.point_fields.swap(mesh.point_fields);
  source.cell_fields.swap(mesh.cell_fields);
  return source;
}

void add_effort(const RemeshEffort& effort, Timings& timings) {
  for (const auto& [name, seconds] : effort.seconds) timings.phases.push_back({name, seconds});
  for (std::size_t k = 0; k < kOperatorNames.size(); ++k) {
    const auto [tried, done] = effort.counts[Operator(k)];
    timings.operators.push_back({std::string(kOperatorNames[k]), tried, done});
  }
}

void append(std::vector<std::string>& warnings, std::vector<std::string> more) {
  std::ranges::move(more, std::back_inserter(warnings));
}

/// What to remesh to.
struct Target {
  MetricField metric;
  std::size_t elements = 0;
  SizeInterpolation interpolation = SizeInterpolation::linear;
};

Target choose_target(const Mesh& mesh, RemeshRequest& request, std::size_t elements) {
  if (request.metric) return {{std::move(*request.metric), {}}, elements};
  if (request.size) return {constant_metric(mesh, *request.size), elements};
  if (request.field) {
    return {field_metric(mesh, named_values(mesh, *request.field)),
            elements > 0 ? elements : element_count(mesh), SizeInterpolation::geometric};
  }
  if (elements > 0) return {constant_metric(mesh, mean_size(mesh)), elements};
  const SidedMesh sides(mesh);
  return {sides.pack(own_metric(sides.mesh())), 0, SizeInterpolation::geometric};
}

/// Edges that turn by an angle a leave a gap of a^2 / 6 times the radius, and some turn by more.
std::vector<CurvatureDemand> sizes_on_true_surface(const Remesher& remesher,
                                                   const RemeshRequest& request,
                                                   bool ignores_gaps) {
  const std::map<int, double> tolerances = remesher.tolerances_of_tags();
  return sizes_for_turning(remesher.mesh(), *request.true_surface, [&](int tag, double curvature) {
    return ignores_gaps || !tolerances.contains(tag)
               ? request.turn
               : std::min(request.turn, 2 * std::sqrt(tolerances.at(tag) * curvature));
  });
}

void require_valid(const RemeshRequest& request, const Mesh& mesh) {
  if (request.metric) require_metric(mesh, *request.metric);
  if (request.size && !(*request.size >= 1e-40 && *request.size <= 1e40)) {
    throw InputError(
        fmt::format("the size is {}; give a length from 1e-40 to 1e40", *request.size));
  }
}

}  // namespace

RemeshResult remesh_as_requested(Mesh mesh, RemeshRequest request, RemeshOptions options) {
  RemeshResult result;
  with_threads(options.threads, [&] {
    const Watch stoppable(options.progress, "remesh");
    Stopwatch watch;
    const auto end_phase = [&](const char* name) {
      result.timings.phases.push_back({name, watch.lap()});
    };
    require_valid(request, mesh);
    require_valid(options.limits);
    require_memory_for(double(options.elements), kRemeshBytesPerElement);
    Usable usable{{}, std::move(request.neighbours)};
    if (usable.neighbours.empty() && !mesh.share) usable = make_usable(mesh, request.metric);
    result.warnings = std::move(usable.warnings);
    Target target = choose_target(mesh, request, options.elements);
    LevelCut cut;
    if (options.level_set) {
      carry_metric(mesh, target.metric, [&] { cut = cut_at_level(mesh, options); });
      append(result.warnings, std::move(cut.warnings));
      result.level_set = options.level_set;
      usable.neighbours = {};
      end_phase("cut");
    }
    const SurfaceOptions surfaces = surface_options(options, request);
    require_valid(surfaces, mesh);
    PlacedTags point_tags(mesh);
    const Mesh source = take_fields(mesh);
    end_phase("prepare");

    RemeshingJob job{.goal = {},
                     .limits = options.limits,
                     .bytes_per_element = kRemeshBytesPerElement,
                     .local = options.local};
    job.goal.elements = target.elements;
    job.goal.interpolation = target.interpolation;
    job.goal.keep_volumes = !request.true_surface;
    job.goal.will_be_curved = request.will_be_curved;
    job.goal.centre_on_smooth = request.centre_on_smooth;
    job.goal.progress = options.progress;
    {
      const Mesh start = cut.sides ? mesh : Mesh();
      Remesher remesher(std::move(mesh), surfaces, std::move(usable.neighbours));
      if (request.true_surface)
        job.curvature = sizes_on_true_surface(remesher, request, surfaces.ignores_gaps);
      const auto warning = cut.sides ? run_job_keeping_sides(remesher, target.metric, job, start,
                                                             surfaces, *cut.sides)
                                     : run_job(remesher, target.metric, job);
      if (cut.sides) append(result.warnings, cut.sides->describe_losses(remesher.mesh()));
      if (warning && options.elements > 0) result.warnings.push_back(*warning);
      add_effort(remesher.effort(), result.timings);
      watch.lap();
      WorstPlaces places;
      result.quality = measure_elements(remesher.mesh(), target.metric, places);
      if (request.needs_uniformity) add_uniformity(result.quality, remesher.mesh(), target.metric);
      Quality promised = result.quality;
      if (!options.insert) promised.length_min = promised.length_max = 1;
      append(result.warnings, describe_misses(remesher, target.metric, promised, places));
      if (!request.will_be_curved)
        append(result.warnings, describe_gaps(remesher, surfaces.allowed, request.promised_gap));
      result.mesh = std::move(remesher).mesh();
    }
    result.metric = finest_sides(std::move(target.metric));
    end_phase("measure");
    transfer_fields(source, result.mesh);
    point_tags.restore(result.mesh);
    end_phase("fields");
  });
  return result;
}

RemeshResult remesh(Mesh mesh, std::vector<Sym3> metric, const RemeshOptions& options) {
  return remesh_as_requested(std::move(mesh), {.metric = std::move(metric)}, options);
}

RemeshResult remesh_to_size(Mesh mesh, double size, const RemeshOptions& options) {
  return remesh_as_requested(std::move(mesh), {.size = size}, options);
}

RemeshResult remesh_to_field(Mesh mesh, const std::string& name, const RemeshOptions& options) {
  return remesh_as_requested(std::move(mesh), {.field = name}, options);
}

RemeshResult remesh(Mesh mesh, const RemeshOptions& options) {
  return remesh_as_requested(std::move(mesh), {}, options);
}

std::vector<Sym3> metric_from_field(const Mesh& mesh, std::span<const double> values,
                                    std::size_t elements, const SizeLimits& limits) {
  require_usable(mesh);
  require_valid(limits);
  MetricField metric{finest_sides(field_metric(mesh, values)), {}};
  apply_sizing(mesh, metric,
               {limits, metric_volume_for(elements > 0 ? elements : element_count(mesh)), false,
                SizeInterpolation::linear});
  return std::move(metric.at_vertex);
}

Quality quality(const Mesh& mesh, std::span<const Sym3> metric) {
  require_usable(mesh);
  if (metric.empty()) return measure_quality(mesh, constant_metric(mesh, mean_size(mesh)));
  require_metric(mesh, metric);
  return measure_quality(mesh, {{metric.begin(), metric.end()}, {}});
}

}  // namespace anisotet
