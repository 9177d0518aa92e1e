#include "metric/conformity.hpp"

#include <numbers>

#include "core/parallel.hpp"
#include "core/sym3.hpp"
#include "mesh/adjacency.hpp"
#include "metric/measures.hpp"

namespace anisotet {
namespace {

struct Tally {
  double min = kInfinity, max = 0, sum = 0, count = 0;

  /// `term` is what the value adds to the sum.
  void add(double value, double term) { merge({value, value, term, 1}); }
  void merge(const Tally& other) {
    min = std::min(min, other.min);
    max = std::max(max, other.max);
    sum += other.sum;
    count += other.count;
  }
};

/// The length of an edge along which the size varies geometrically between those of its ends.
double edge_length(const Vec3& edge, const Sym3& at_start, const Sym3& at_end) {
  const double a = std::sqrt(quadratic(at_start, edge)), b = std::sqrt(quadratic(at_end, edge));
  return std::abs(a - b) > 1e-3 * a ? (a - b) / std::log(a / b) : (a + b) / 2;
}

/// In the tensor of the corner that asks for the smallest volume.
double mean_ratio(const Mesh& mesh, const MetricField& metric, std::size_t t) {
  Sym3 finest;
  double largest_det = 0;
  for (const Index v : mesh.tets[t]) {
    const Sym3& tensor = metric.at(v, mesh.regions[t]);
    const double det = determinant(tensor);
    if (det <= largest_det) continue;
    largest_det = det;
    finest = tensor;
  }
  const auto p = corners(mesh, mesh.tets[t]);
  double squares = 0;
  for (const auto& [a, b] : kTetEdges) squares += quadratic(finest, p[a] - p[b]);
  const double size = volume(p);
  return 6 * std::cbrt(72 * size * size * largest_det) / squares;
}

/// Sums the edges of unit length. One on an interface counts once, in its first element's region.
Tally tally_lengths(const Mesh& mesh, const MetricField& metric) {
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  std::vector<Tally> blocks(block_count(balls.size()));
  parallel_blocks(balls.size(), [&](std::size_t begin, std::size_t end) {
    Tally tally;
    std::vector<Index> seen;
    for (auto v = static_cast<Index>(begin); v < static_cast<Index>(end); ++v) {
      seen.clear();
      for (const Index t : balls[v]) {
        for (const Index w : mesh.tets[t]) {
          if (w <= v || std::ranges::find(seen, w) != seen.end()) continue;
          seen.push_back(w);
          const int region = mesh.regions[t];
          const double length = edge_length(mesh.points[w] - mesh.points[v], metric.at(v, region),
                                            metric.at(w, region));
          tally.add(length, length >= std::numbers::sqrt2 / 2 && length <= std::numbers::sqrt2);
        }
      }
    }
    blocks[begin / kBlockSize] = tally;
  });
  Tally total;
  for (const Tally& block : blocks) total.merge(block);
  return total;
}

}  // namespace

Quality measure_quality(const Mesh& mesh, const MetricField& metric) {
  const Tally lengths = tally_lengths(mesh, metric);
  const Tally ratios = parallel_reduce(
      mesh.tets.size(), Tally{},
      [&](Tally& tally, std::size_t t) {
        const double ratio = mean_ratio(mesh, metric, t);
        tally.add(ratio, ratio);
      },
      [](Tally& tally, const Tally& part) { tally.merge(part); });
  const Uniformity paper = uniformity(mesh, element_means(mesh, metric));
  return {.quality_min = ratios.min,
          .quality_mean = ratios.sum / ratios.count,
          .length_min = lengths.min,
          .length_max = lengths.max,
          .unit_edges = lengths.sum / lengths.count,
          .q_ali_l2 = paper.q_ali_l2,
          .q_ali_max = paper.q_ali_max,
          .q_eq_l2 = paper.q_eq_l2,
          .q_eq_max = paper.q_eq_max};
}

}  // namespace anisotet
