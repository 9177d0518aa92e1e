#include "adapt/error_metric.hpp"

#include "adapt/error_shapes.hpp"
#include "adapt/problem_metric.hpp"
#include "adapt/tuning.hpp"
#include "core/parallel.hpp"
#include "metric/formulas.hpp"
#include "metric/stretch.hpp"
#include "remeshing/remeshing_job.hpp"

namespace anisotet {
namespace {

/// Cutting an element into n divides its error by n^(2 order / 3). The best n is then in
/// proportion to this power of the error.
double count_power(int order) { return 3.0 / (2 * order + 3); }

/// The metric in which the domain is about one element.
Sym3 domain_metric(const Mesh& mesh) {
  const std::vector<double> volumes = vertex_volumes(mesh);
  Team& team = team_of(mesh);
  const Vec3 origin = team.first(mesh.points.empty() ? std::nullopt : std::optional(mesh.points[0]))
                          .value_or(Vec3{});
  double total = 0;
  Vec3 centre;
  for (std::size_t v = 0; v < volumes.size(); ++v) {
    if (!vertex_halo(mesh).owns(v)) continue;
    total += volumes[v];
    centre += volumes[v] * (mesh.points[v] - origin);
  }
  total = team.sum(total);
  centre = origin + team.sum(centre) / total;
  Sym3 spread;
  for (const Tet& tet : std::span(mesh.tets).first(own_tets(mesh))) {
    const auto p = corners(mesh, tet);
    Sym3 own = 16 * outer(centroid(p) - centre);
    for (const Vec3& corner : p) own += outer(corner - centre);
    spread += volume(p) / (20 * total) * own;
  }
  spread = team.sum(spread);
  // A slab of thickness w has a variance of w^2 / 12, and an element across it is a little longer.
  return inverse(16 * spread + isotropic(1e-13 * trace(spread)));
}

/// That of each element, if as many shared the error evenly.
double even_error(const Mesh& mesh, std::span<const double> errors, int order) {
  const double power = count_power(order);
  return std::pow(sum_over_tets(mesh, [&](std::size_t t) { return std::pow(errors[t], power); }) /
                      double(element_count(mesh)),
                  1 / power);
}

}  // namespace

double unevenness(const Mesh& mesh, std::span<const double> errors, int order) {
  const double even = even_error(mesh, errors, order) * double(element_count(mesh));
  return even > 0 ? sum_over_tets(mesh, [&](std::size_t t) { return errors[t]; }) / even : 1;
}

MetricField error_metric(const ErrorSpread& spread, const AdaptOptions& options,
                         std::size_t elements) {
  const SidedMesh sides(spread.mesh, kinks(spread.problem));
  const Mesh& mesh = sides.mesh();
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  const std::vector<double> volumes = vertex_volumes(mesh);
  const double power = count_power(options.order);

  std::vector<double> densities(volumes.size());
  const double usual = tuning::kBoldFrom * even_error(spread.mesh, spread.errors, options.order),
               boldness = tuning::grading_of(options.order).boldness;
  std::vector<double> counts(spread.errors.size());
  parallel_for(counts.size(), [&](std::size_t t) {
    const double error = spread.errors[t];
    counts[t] = std::pow(error, power) * (error > usual ? std::pow(error / usual, boldness) : 1);
  });
  parallel_for(densities.size(), [&](std::size_t v) {
    for (const Index t : balls[v]) densities[v] += counts[t] / (4 * volumes[v]);
  });
  const double whole =
      sum_over(vertex_halo(mesh), volumes.size(), [&](std::size_t v) { return volumes[v]; });
  const double placed = sum_over(vertex_halo(mesh), volumes.size(),
                                 [&](std::size_t v) { return volumes[v] * densities[v]; });
  const double concentration = placed > 0 && follows_solution(options.metric)
                                   ? options.concentration.value_or(tuning::kErrorConcentration)
                                   : 0;
  const double even = (1 - concentration) * metric_volume_for(elements) / whole;
  const double factor = placed > 0 ? concentration * metric_volume_for(elements) / placed : 0;

  const bool follows = follows_diffusion(options.metric);
  std::vector<Sym3> metric = follows ? dmp_metric(vertex_diffusion(mesh, spread.problem))
                             : options.metric == MetricKind::identity
                                 ? std::vector(volumes.size(), isotropic(1))
                                 : error_shapes(mesh, balls, spread.richer);
  const Sym3 domain = domain_metric(mesh);
  const Sym3 coarsest = no_coarser_than(with_density(isotropic(1), even), domain);
  parallel_for(metric.size(), [&](std::size_t v) {
    metric[v] = with_density(metric[v], even + factor * densities[v]);
    if (!follows) metric[v] = no_coarser_than(metric[v], coarsest);
  });
  vertex_halo(mesh).refresh(metric);
  return sides.pack(std::move(metric));
}

}  // namespace anisotet
