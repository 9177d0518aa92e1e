#include "metric/conformity.hpp"

#include <numbers>

#include "core/cube_root.hpp"
#include "core/sym3.hpp"
#include "mesh/leading_vertices.hpp"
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
  const double x = (a - b) / (a + b), y = x * x;
  if (y > 0.01) return (a - b) / std::log(a / b);
  // The series of x / atanh x, good to 3e-12.
  return y > 0 ? (a + b) / 2 *
                     (1 - y * (1.0 / 3 + y * (4.0 / 45 + y * (44.0 / 945 + y * (428.0 / 14175)))))
               : a;
}

/// In the tensor of the corner that asks for the smallest volume, and the worst in those that tie.
std::pair<double, double> mean_ratios(const Mesh& mesh, const MetricField& metric,
                                      const std::vector<double>& determinants, std::size_t t) {
  constexpr double kTie = 0.999;
  std::array<const Sym3*, 4> tensors{};
  std::array<double, 4> dets{};
  for (int k = 0; k < 4; ++k) {
    const Index v = mesh.tets[t][k];
    tensors[k] = &metric.at(v, mesh.regions[t]);
    dets[k] = tensors[k] == &metric.at_vertex[v] ? determinants[v] : determinant(*tensors[k]);
  }
  const auto p = corners(mesh, mesh.tets[t]);
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const double six_volume = dot(cross(a, b), c);
  const auto judged_by = [&](std::size_t k) {
    // The sum over the six edges equals that over the three doubled bimedians.
    const double squares = quadratic(*tensors[k], a + b - c) + quadratic(*tensors[k], a - b + c) +
                           quadratic(*tensors[k], b + c - a);
    // An inverted element gets a negative quality.
    return std::copysign(6 * cube_root(2 * six_volume * dets[k] * six_volume) / squares,
                         six_volume);
  };
  const std::size_t low = dets[1] > dets[0], high = 2 + (dets[3] > dets[2]),
                    finest = low + (high - low) * (dets[high] > dets[low]);
  const double ratio = judged_by(finest);
  double worst = ratio;
  for (std::size_t k = 0; k < 4; ++k) {
    if ((k != finest) & (dets[k] > kTie * dets[finest]) && *tensors[k] != *tensors[finest])
      worst = std::min(worst, judged_by(k));
  }
  return {ratio, worst};
}

/// Sums the edges of unit length. One on an interface counts once, in its first element's region.
Tally tally_lengths(const Mesh& mesh, const MetricField& metric) {
  const LeadingVertices<3> leading(mesh);
  const Halo& halo = vertex_halo(mesh);
  const int rank = halo.team().rank();
  std::vector<Tally> blocks(leading.block_count());
  parallel_tasks(blocks.size(), [&](std::size_t block) {
    Tally tally;
    BallVertices neighbours;
    leading.visit_block(block, [&](Index v, std::span<const Index> tets) {
      for (const auto& [w, t] : neighbours.of(v, mesh, tets, v)) {
        if (!halo.owns_cell(Edge{v, w})) continue;
        const int region = mesh.regions[t];
        const double length = edge_length(mesh.points[w] - mesh.points[v], metric.at(v, region),
                                          metric.at(w, region));
        tally.add(length, length >= std::numbers::sqrt2 / 2 && length <= std::numbers::sqrt2,
                  {t, {v, w}, rank});
      }
    });
    blocks[block] = tally;
  });
  Tally total;
  for (const Tally& block : blocks) total.merge(block);
  return halo.team().merged(total, [](Tally& all, const Tally& more) { all.merge(more); });
}

}  // namespace

Quality measure_lengths(const Mesh& mesh, const MetricField& metric, WorstPlaces& places) {
  const Tally lengths = tally_lengths(mesh, metric);
  places.shortest = lengths.at_min;
  places.longest = lengths.at_max;
  Quality quality;
  quality.length_min = lengths.min;
  quality.length_max = lengths.max;
  quality.unit_edges = lengths.sum / lengths.count;
  return quality;
}

Quality measure_elements(const Mesh& mesh, const MetricField& metric, WorstPlaces& places) {
  Quality quality = measure_lengths(mesh, metric, places);
  std::vector<double> determinants(metric.at_vertex.size());
  parallel_for(determinants.size(),
               [&](std::size_t v) { determinants[v] = determinant(metric.at_vertex[v]); });
  const int rank = team_of(mesh).rank();
  const auto [ratios, tied] = reduce_over_tets(
      mesh, std::array<Tally, 2>{},
      [&](std::array<Tally, 2>& tallies, std::size_t t) {
        const auto [ratio, worst] = mean_ratios(mesh, metric, determinants, t);
        tallies[0].add(ratio, ratio, {});
        tallies[1].add(worst, worst, {Index(t), {}, rank});
      },
      [](std::array<Tally, 2>& tallies, const std::array<Tally, 2>& part) {
        for (const int k : {0, 1}) tallies[k].merge(part[k]);
      });
  places.poorest = tied.at_min;
  places.poorest_quality = tied.min;
  quality.quality_min = ratios.min;
  quality.quality_mean = ratios.sum / ratios.count;
  return quality;
}

void add_uniformity(Quality& quality, const Mesh& mesh, const MetricField& metric) {
  const Uniformity paper = uniformity(mesh, element_means(mesh, metric));
  quality.q_ali_l2 = paper.q_ali_l2;
  quality.q_ali_max = paper.q_ali_max;
  quality.q_eq_l2 = paper.q_eq_l2;
  quality.q_eq_max = paper.q_eq_max;
}

Quality measure_quality(const Mesh& mesh, const MetricField& metric) {
  WorstPlaces places;
  Quality quality = measure_elements(mesh, metric, places);
  add_uniformity(quality, mesh, metric);
  return quality;
}

}  // namespace anisotet
