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
  MeshPlace at_min{}, at_max{};

  /// `term` is what the value adds to the sum.
  void add(double value, double term, const MeshPlace& place) {
    merge({value, value, term, 1, place, place});
  }
  void merge(const Tally& other) {
    if (other.min < min) at_min = other.at_min;
    if (other.max > max) at_max = other.at_max;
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

/// In the tensor of the corner that asks for the smallest volume, and the worst in those that tie.
std::pair<double, double> mean_ratios(const Mesh& mesh, const MetricField& metric, std::size_t t) {
  constexpr double kTie = 0.999;
  std::array<const Sym3*, 4> tensors{};
  std::array<double, 4> dets{};
  for (int k = 0; k < 4; ++k) {
    tensors[k] = &metric.at(mesh.tets[t][k], mesh.regions[t]);
    dets[k] = determinant(*tensors[k]);
  }
  const auto p = corners(mesh, mesh.tets[t]);
  const auto judged_by = [&](std::size_t k) {
    double squares = 0;
    for (const auto& [a, b] : kTetEdges) squares += quadratic(*tensors[k], p[a] - p[b]);
    // An inverted element gets a negative quality.
    const double size = volume(p) * std::sqrt(dets[k]);
    return 6 * std::cbrt(72 * size * std::abs(size)) / squares;
  };
  const std::size_t finest = std::ranges::max_element(dets) - dets.begin();
  const double ratio = judged_by(finest);
  double worst = ratio;
  for (std::size_t k = 0; k < 4; ++k) {
    if (dets[k] > kTie * dets[finest] && *tensors[k] != *tensors[finest])
      worst = std::min(worst, judged_by(k));
  }
  return {ratio, worst};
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
          tally.add(length, length >= std::numbers::sqrt2 / 2 && length <= std::numbers::sqrt2,
                    {t, {v, w}});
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

Quality measure_quality(const Mesh& mesh, const MetricField& metric, WorstPlaces* places) {
  const Tally lengths = tally_lengths(mesh, metric);
  const auto [ratios, tied] = parallel_reduce(
      mesh.tets.size(), std::array<Tally, 2>{},
      [&](std::array<Tally, 2>& tallies, std::size_t t) {
        const auto [ratio, worst] = mean_ratios(mesh, metric, t);
        tallies[0].add(ratio, ratio, {});
        tallies[1].add(worst, worst, {Index(t), {}});
      },
      [](std::array<Tally, 2>& tallies, const std::array<Tally, 2>& part) {
        for (const int k : {0, 1}) tallies[k].merge(part[k]);
      });
  if (places) *places = {tied.at_min.tet, tied.min, lengths.at_min, lengths.at_max};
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
