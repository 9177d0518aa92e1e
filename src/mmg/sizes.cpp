#include "mmg/sizes.hpp"

#include <queue>

#include "io/metric_field.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/split_edges.hpp"
#include "metric/own_metric.hpp"
#include "metric/tensors.hpp"

namespace anisotet::mmg {
namespace {

/// The default limits: this far beyond the sizes of a metric, or else shares of the mesh's extent.
constexpr double kRoomAroundMetric = 10, kSmallestShare = 1e-3;
constexpr double kAnyAspect = 1e6;

Sym3 of_size(double size) { return isotropic(1 / (size * size)); }

Rows neighbours_of(const Mesh& mesh) {
  return vertex_neighbours(mesh, elements_at_vertices(mesh.tets, mesh.points.size()));
}

std::vector<Sym3> mean_edge_sizes(const Mesh& mesh) {
  const Rows neighbours = neighbours_of(mesh);
  std::vector<Sym3> metric(mesh.points.size());
  parallel_for(metric.size(), [&](std::size_t v) {
    double total = 0;
    for (const Index w : neighbours[v]) total += norm(mesh.points[w] - mesh.points[v]);
    metric[v] = of_size(total / double(neighbours[v].size()));
  });
  return metric;
}

/// For each vertex the mean length of its required edges, or zero.
std::vector<double> required_sizes(const Mesh& mesh, bool nosurf) {
  const auto all = parallel_select(mesh.triangles.size(), [&](std::size_t) { return nosurf; });
  std::vector<Edge> edges = edges_of(mesh.triangles, nosurf ? all : mesh.required.triangles);
  std::ranges::copy(edges_of(mesh.tets, mesh.required.tets), std::back_inserter(edges));
  for (const Index e : mesh.required.edges) edges.push_back(mesh.edges[e]);
  std::vector<double> sizes(edges.empty() ? 0 : mesh.points.size()), counts(sizes.size());
  for (const Edge& edge : edges) {
    const double length = norm(mesh.points[edge[1]] - mesh.points[edge[0]]);
    for (const Index v : edge) sizes[v] += (length - sizes[v]) / ++counts[v];
  }
  return sizes;
}

/// At each vertex, the least of sign * size + rate * distance over the required vertices.
std::vector<double> spread(const Mesh& mesh, const Rows& neighbours,
                           const std::vector<double>& sizes, double sign, double rate) {
  std::vector<double> reached(sizes.size(), kInfinity);
  using Step = std::pair<double, Index>;
  std::priority_queue<Step, std::vector<Step>, std::greater<>> front;
  for (Index v = 0; v < std::ssize(sizes); ++v) {
    if (sizes[v] > 0) front.emplace(reached[v] = sign * sizes[v], v);
  }
  while (!front.empty() && rate < kInfinity) {
    const auto [value, v] = front.top();
    front.pop();
    if (value > reached[v] || sign * value < 0) continue;
    for (const Index w : neighbours[v]) {
      const double next = value + rate * norm(mesh.points[w] - mesh.points[v]);
      if (sizes[w] == 0 && next < reached[w]) front.emplace(reached[w] = next, w);
    }
  }
  return reached;
}

/// Elements beside an edge that must stay can only be good if they are of its size.
void follow_required_edges(const Mesh& mesh, const Settings& settings, std::vector<Sym3>& metric) {
  const std::vector<double> sizes = required_sizes(mesh, settings.nosurf);
  if (sizes.empty()) return;
  const Rows neighbours = neighbours_of(mesh);
  const double rate = settings.hgradreq > 1 ? std::log(settings.hgradreq) : kInfinity;
  const auto most = spread(mesh, neighbours, sizes, 1, rate),
             minus_least = spread(mesh, neighbours, sizes, -1, rate);
  parallel_for(metric.size(), [&](std::size_t v) {
    metric[v] = map_eigenvalues(metric[v], [&](double value) {
      const double size = std::min(std::max(1 / std::sqrt(value), -minus_least[v]), most[v]);
      return 1 / (size * size);
    });
  });
}

void set_default_limits(double smallest, double largest, const Settings& settings,
                        SizeLimits& limits) {
  limits.hmin = settings.hmin.value_or(
      std::min(smallest, settings.hmax.value_or(kInfinity) / kRoomAroundMetric));
  limits.hmax =
      settings.hmax.value_or(std::max(largest, settings.hmin.value_or(0) * kRoomAroundMetric));
}

}  // namespace

std::vector<Sym3> choose_sizes(const Mesh& mesh, const Field& given, const Settings& settings,
                               SizeLimits& limits) {
  std::vector<Sym3> metric;
  if (!given.values.empty()) {
    metric = metric_in_field(given, mesh, {}, "the metric", "m11 m12 m22 m13 m23 m33 in a file");
  } else if (settings.hsiz) {
    metric.assign(mesh.points.size(), of_size(*settings.hsiz));
  } else if (settings.optim) {
    metric = settings.anisotropic ? own_metric(mesh) : mean_edge_sizes(mesh);
  }
  if (metric.empty()) {
    const Bounds3 box = bounding_box(mesh);
    const double extent = component(box.size(), box.longest_axis());
    set_default_limits(kSmallestShare * extent, extent, settings, limits);
    // A local hmax may be above the general one, which then clamps the rest.
    double largest = limits.hmax.value_or(extent);
    for (const LocalLimits& local : settings.local)
      largest = std::max(largest, local.hmax.value_or(0));
    metric.assign(mesh.points.size(), of_size(largest));
  } else {
    double finest = 0, coarsest = 0;
    for (const Sym3& tensor : metric) {
      finest = std::max(finest, largest_eigenvalue(tensor));
      coarsest = std::max(coarsest, largest_eigenvalue(inverse(tensor)));
    }
    set_default_limits(1 / std::sqrt(finest) / kRoomAroundMetric,
                       std::sqrt(coarsest) * kRoomAroundMetric, settings, limits);
  }
  if (given.values.empty() ? settings.anisotropic : given.components > 1)
    limits.aspect = kAnyAspect;
  if (!settings.nosizreq) follow_required_edges(mesh, settings, metric);
  return metric;
}

}  // namespace anisotet::mmg
