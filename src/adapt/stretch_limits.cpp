#include "adapt/stretch_limits.hpp"

#include <fmt/core.h>

#include "adapt/problem_metric.hpp"
#include "adapt/tuning.hpp"
#include "core/parallel.hpp"
#include "metric/limits.hpp"
#include "metric/stretch.hpp"
#include "metric/tensors.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

double aspect_of(const Sym3& tensor) {
  return std::sqrt(largest_eigenvalue(tensor) * largest_eigenvalue(inverse(tensor)));
}

/// The elements that the surfaces and curves ask for: one for each triangle and more for a segment.
double surface_demand(const Mesh& mesh, const Remesher::Outline& outline, const MetricField& metric,
                      double aspect) {
  std::vector<Sym3> limited(metric.at_vertex.size());
  parallel_for(limited.size(), [&](std::size_t v) {
    limited[v] = with_aspect_at_most(metric.at_vertex[v], aspect);
  });
  // An interface must suit both of its sides.
  for (const MetricField::Side& side : metric.sides) {
    limited[side.vertex] =
        intersection(limited[side.vertex], with_aspect_at_most(side.tensor, aspect));
  }
  const auto tensor = [&](Index v) { return limited[v]; };
  const double area = parallel_sum(outline.triangles.size(), [&](std::size_t t) {
    const Vec3 normal = area_vector(corners(mesh, outline.triangles[t]));
    double logarithm = 0;
    for (const Index v : outline.triangles[t]) {
      const Sym3 m = tensor(v);
      logarithm += std::log(determinant(m) * quadratic(inverse(m), normal)) / 6;
    }
    return std::exp(logarithm);
  });
  const double length = parallel_sum(outline.segments.size(), [&](std::size_t s) {
    const auto [a, b] = outline.segments[s];
    const Vec3 edge = mesh.points[b] - mesh.points[a];
    return std::sqrt(std::sqrt(quadratic(tensor(a), edge)) * std::sqrt(quadratic(tensor(b), edge)));
  });
  return team_of(mesh).sum(area * 4 / std::sqrt(3.0) + 2 * length);
}

/// Nothing if the domain can hold the metric as it is.
std::optional<double> aspect_for_domain(const Remesher& remesher, const MetricField& metric,
                                        double asked, double elements) {
  const Remesher::Outline outline = remesher.outline();
  const auto demand = [&](double aspect) {
    return surface_demand(remesher.mesh(), outline, metric, aspect);
  };
  const double full = demand(asked);
  if (full <= tuning::kUnbearableDemand * elements) return {};
  std::vector<std::pair<double, double>> trials{{asked, full}};
  double least = full;
  for (double aspect = asked; aspect > 1 && least > tuning::kEasyDemand * elements;) {
    aspect = std::max(1.0, aspect / tuning::kAspectStep);
    least = std::min(least, trials.emplace_back(aspect, demand(aspect)).second);
  }
  const double allowed = std::max(tuning::kEasyDemand * elements, tuning::kDemandOfStretch * least);
  if (full <= allowed) return {};
  return std::ranges::find_if(trials, [&](const auto& trial) { return trial.second <= allowed; })
      ->first;
}

/// D is sampled at the centre of an element, and this share of each edge from its first corner
/// away.
constexpr double kStep = 1e-4;

/// The square of the rate at which strong diffusion turns into weak directions, as a metric. An
/// element of length one in it conducts across the field lines a twelfth more than it should.
Sym3 turning_on(const std::array<Vec3, 4>& p, const Sym3* samples) {
  const auto hats = barycentric_gradients(p);
  const Spectrum axes = spectrum(samples[0]);
  const std::array changes{samples[1] - samples[0], samples[2] - samples[0],
                           samples[3] - samples[0]};
  Sym3 turning;
  for (int i = 0, j = 2; i < 3; j = i++) {
    Vec3 rate;
    for (int k = 0; k < 3; ++k)
      rate += dot(axes.vectors[i], changes[k] * axes.vectors[j]) / kStep * hats[k + 1];
    turning += outer(rate / (std::sqrt(axes.values[i]) * std::sqrt(axes.values[j])));
  }
  return turning;
}

/// Returns the share of the volume in which it has shortened the elements.
double shorten_along_curves(const Mesh& mesh, const Problem& problem, std::vector<Sym3>& metric) {
  std::vector<Sym3> on_tets(mesh.tets.size());
  for_each_batch(first_elements(on_tets.size()), [&](Batch tets) {
    const auto tensor_of = [&](std::size_t i) -> auto& {
      return law_of<4>(mesh, problem, tets[i]).diffusion;
    };
    const auto samples =
        sample_items<Sym3>(tets.size(), 4, tensor_of, [&](std::size_t i, const auto& put) {
          const auto p = corners(mesh, mesh.tets[tets[i]]);
          for (const Vec3& corner : p) put(centroid(p) + kStep * (corner - p[0]));
        });
    for (std::size_t i = 0; i < tets.size(); ++i) {
      if (!tensor_of(i).is_constant())
        on_tets[tets[i]] = turning_on(corners(mesh, mesh.tets[tets[i]]), &samples[4 * i]);
    }
  });
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  const std::vector<double> volumes = vertex_volumes(mesh);
  const Halo& halo = vertex_halo(mesh);
  const double shortened = sum_over(halo, metric.size(), [&](std::size_t v) {
    Sym3 turning;
    for (const Index t : balls[v]) turning += (1.0 / double(balls[v].size())) * on_tets[t];
    const Spectrum axes = spectrum(metric[v]);
    const double mean_size = std::pow(determinant(metric[v]), -1.0 / 6);
    std::array<double, 3> longest{};
    bool too_long = false;
    for (int k = 0; k < 3; ++k) {
      const double rate = std::sqrt(std::max(0.0, quadratic(turning, axes.vectors[k])));
      longest[k] = std::max(tuning::kTurning / rate, mean_size);
      too_long |= axes.values[k] * longest[k] * longest[k] < 1 - 1e-9;
    }
    if (too_long) metric[v] = with_sizes_at_most(axes, longest);
    return too_long ? volumes[v] : 0;
  });
  halo.refresh(metric);
  return shortened / sum_over(halo, volumes.size(), [&](std::size_t v) { return volumes[v]; });
}

}  // namespace

std::vector<std::string> limit_stretch(const Remesher& remesher, const Problem& problem,
                                       const RemeshingJob& job, MetricField& metric) {
  const std::size_t elements = job.goal.elements;
  const Sizing sizing{job.limits, metric_volume_for(elements), true};
  const SidedMesh sides(remesher.mesh());
  std::vector<Sym3> tensors = sides.unpack(metric);
  const double factor = std::pow(sizing.volume / metric_volume(sides.mesh(), tensors), 2.0 / 3);
  const double own_aspect = job.limits.aspect.value_or(kInfinity);
  for (Sym3& tensor : tensors) tensor = factor * tensor;

  std::vector<std::string> warnings;
  if (!is_constant_by_region(problem)) {
    if (const double share = shorten_along_curves(sides.mesh(), problem, tensors); share > 0) {
      warnings.push_back(fmt::format(
          "the elements are less stretched than D in {:.3g}% of the volume, since D turns along "
          "them, and longer ones would leak across its field lines",
          100 * share));
    }
  }
  double asked = 1;
  for (const Sym3& tensor : tensors) asked = std::max(asked, aspect_of(tensor));
  asked = std::min(team_of(remesher.mesh()).max(asked), own_aspect);
  MetricField sized = sides.pack(tensors);
  if (asked > tuning::kMildAspect) apply_sizing(remesher.mesh(), sized, sizing);
  const auto aspect = aspect_for_domain(remesher, sized, asked, double(elements));
  if (aspect) {
    parallel_for(tensors.size(),
                 [&](std::size_t v) { tensors[v] = with_aspect_at_most(tensors[v], *aspect); });
    warnings.push_back(fmt::format(
        "the elements are stretched by at most {:.3g}, not the {:.3g} that D asks for, since {} "
        "such elements do not fit the domain; more elements can be stretched further",
        *aspect, asked, elements));
  }
  if (!warnings.empty()) metric = sides.pack(std::move(tensors));
  return warnings;
}

}  // namespace anisotet
