#include "discrete/principle.hpp"

#include <cmath>

#include "core/format.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "discrete/surface_terms.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// Right angles give couplings of rounding size, with either sign. One counts as none only within
/// this share of its own terms, and this share of the diagonal at its weaker end.
constexpr double kTermRounding = 16 * std::numeric_limits<double>::epsilon();
constexpr double kHarmlessShare = 1e-13;

/// The sums of the sizes of the terms of edge_weights, which their rounding errors are a share of.
std::array<double, 6> edge_weight_terms(const std::array<Vec3, 4>& p, const Sym3& diffusion) {
  const auto size_of = [](const Vec3& v) {
    return Vec3{std::abs(v.x), std::abs(v.y), std::abs(v.z)};
  };
  const auto cross_terms = [&](const Vec3& first, const Vec3& second) {
    const Vec3 a = size_of(first), b = size_of(second);
    return Vec3{a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x};
  };
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const std::array n{cross_terms(c - a, b - a), cross_terms(b, c), cross_terms(c, a),
                     cross_terms(a, b)};
  Sym3 d = (1 / (36 * volume(p))) * diffusion;
  d = {d.xx, std::abs(d.xy), std::abs(d.xz), d.yy, std::abs(d.yz), d.zz};
  std::array<double, 6> terms{};
  for (int k = 0; k < 6; ++k) terms[k] = dot(d * n[kTetEdges[k][0]], n[kTetEdges[k][1]]);
  return terms;
}

/// For each entry above the diagonal of a linear system, the sum of the sizes of its terms.
std::vector<double> sizes_of_terms(const System& system, const Rows& graph) {
  const Mesh& mesh = system.mesh;
  std::vector<double> sizes(graph.items.size());
  const auto add = [&](Index a, Index b, double size) {
    const auto row = graph[std::min(a, b)];
    const auto entry = std::ranges::lower_bound(row, std::max(a, b));
    if (entry != row.end() && *entry == std::max(a, b)) sizes[&*entry - graph.items.data()] += size;
  };
  const MeanDiffusion mean(mesh, system.problem);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Tet& tet = mesh.tets[t];
    const auto terms = edge_weight_terms(corners(mesh, tet), mean(t));
    for (int k = 0; k < 6; ++k) add(tet[kTetEdges[k][0]], tet[kTetEdges[k][1]], terms[k]);
  }
  for_each_fracture_link(mesh, system.space, system.problem, [&](const Link& link) {
    // The terms of a cotangent are at most those of one over the sine.
    const double conductance = surface_of(mesh, system.problem, link.triangle).conductance;
    add(link.a, link.b, std::abs(link.weight) + conductance / 2);
  });
  return sizes;
}

}  // namespace

ValueBounds principle_bounds(const System& system, std::span<const double> u) {
  auto [lowest, highest] = system.data;
  for (const auto& [number, well] : system.wells) {
    if (well.rate > 0) lowest = std::min(lowest, u[well.node]);
    if (well.rate < 0) highest = std::max(highest, u[well.node]);
  }

  ValueBounds bounds;
  if (system.problem.mean_gradient) {
    bounds.why_no_lower = bounds.why_no_upper = "u rises from one period to the next";
    return bounds;
  }
  const Signs &source = system.loads.source_signs, &inflow = system.loads.inflow_signs;
  if (source.negative) {
    bounds.why_no_lower = "the source is negative at " + describe(*source.negative);
  } else if (inflow.negative) {
    bounds.why_no_lower = "an outflow is given at " + describe(*inflow.negative);
  } else {
    bounds.lower = lowest;
  }
  if (source.positive) {
    bounds.why_no_upper = "the source is positive at " + describe(*source.positive);
  } else if (inflow.positive) {
    bounds.why_no_upper = "an inflow is given at " + describe(*inflow.positive);
  } else {
    bounds.upper = highest;
  }
  return bounds;
}

void count_positive_couplings(const Equations& equations, Verdict& verdict,
                              std::vector<PositiveEdge>* list) {
  const System& system = equations.system;
  const Laplacian of_terms =
      equations.pointwise ? equations.pointwise->symmetric_matrix(0) : Laplacian{};
  const Laplacian& matrix = equations.pointwise ? of_terms : system.matrix;
  std::vector<double> scale = diagonal_of(matrix);
  for (std::size_t v = 0; v < scale.size(); ++v) {
    scale[v] = std::sqrt(std::abs(scale[v] - matrix.leak[v]));
  }
  system.halo.refresh(scale);
  const std::vector<Index>& unknown = system.unknowns().group;
  const Rows& graph = matrix.graph;
  std::vector<double> terms;
  const auto is_rounding = [&](Index v, Index k) {
    const double coupling = -matrix.weights[k];
    const double weak = std::min(scale[v], scale[graph.items[k]]);
    if (coupling > kHarmlessShare * weak * weak || !system.space.is_linear()) return false;
    if (terms.empty()) terms = sizes_of_terms(system, graph);
    return coupling <= kTermRounding * terms[k];
  };
  std::size_t edges = 0;
  for (Index v = 0; v < std::ssize(scale); ++v) {
    for (Index k = graph.offsets[v]; k < graph.offsets[v + 1]; ++k) {
      const Index j = graph.items[k];
      const double weight = matrix.weights[k];
      // Nothing flows within one well, and no equation holds between two given values.
      if (j < v || unknown[j] == unknown[v]) continue;
      ++edges;
      if (weight >= 0 || is_rounding(v, k)) continue;
      ++verdict.positive_edges;
      if (list) list->push_back({{v, j}, -weight / (scale[v] * scale[j])});
    }
  }
  edges = system.halo.team().sum(edges);
  verdict.positive_edges = system.halo.team().sum(verdict.positive_edges);
  if (edges > 0) verdict.positive_couplings = double(verdict.positive_edges) / double(edges);
}

}  // namespace anisotet
