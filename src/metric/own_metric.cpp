#include "metric/own_metric.hpp"

#include "core/parallel.hpp"
#include "mesh/adjacency.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// A cube cut into six shows 1.13. From twice this on, all of the stretching is meant.
constexpr double kChanceStretch = 1.2;
/// An element whose logarithm is this far from its surroundings' has half a say. One size that is a
/// fifth of theirs makes it so.
constexpr double kOutlierDistance = 3.2;
/// The surroundings count at a vertex as this share of its neighbours' volume would.
constexpr double kSayOfSurroundings = 0.05;

/// The metric in which a tetrahedron is equilateral with edges of unit length.
Sym3 implied_metric(const std::array<Vec3, 4>& p) {
  Sym3 sum;
  for (const Vec3& gradient : barycentric_gradients(p)) sum += outer(gradient);
  return 0.5 * sum + isotropic(1e-14 * trace(sum));
}

struct WeightedSum {
  Sym3 sum;
  double weight = 0;

  void add(const Sym3& tensor, double more) {
    sum += more * tensor;
    weight += more;
  }
  Sym3 mean() const { return (1 / weight) * sum; }
};

}  // namespace

std::vector<Sym3> own_metric(const Mesh& mesh) {
  std::vector<Sym3> logarithms(mesh.tets.size());
  parallel_for(logarithms.size(), [&](std::size_t t) {
    logarithms[t] = tensor_log(implied_metric(corners(mesh, mesh.tets[t])));
  });
  const auto volume_of = [&](Index t) { return volume(corners(mesh, mesh.tets[t])); };
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  std::vector<WeightedSum> plain(mesh.points.size());
  parallel_for(plain.size(), [&](std::size_t v) {
    for (const Index t : balls[v]) plain[v].add(logarithms[t], volume_of(t));
  });

  vertex_halo(mesh).refresh(plain);
  std::vector<Sym3> metric(mesh.points.size());
  parallel_for(metric.size(), [&](std::size_t v) {
    // By volume, so that a cluster of small elements is outweighed by the large ones around it.
    WeightedSum surroundings, trusted;
    for (const Index t : balls[v]) {
      for (const Index w : mesh.tets[t]) surroundings.add(plain[w].mean(), plain[w].weight);
    }
    const Sym3 usual = surroundings.mean();
    trusted.add(usual, kSayOfSurroundings * surroundings.weight / double(4 * balls[v].size()));
    for (const Index t : balls[v]) {
      const double oddity = frobenius_norm(logarithms[t] - usual) / kOutlierDistance;
      trusted.add(logarithms[t], volume_of(t) / (1 + std::pow(oddity, 6)));
    }
    const Sym3 size = isotropic(trace(trusted.mean()) / 3), stretch = trusted.mean() - size;
    const double kept = std::clamp(frobenius_norm(stretch) / kChanceStretch - 1, 0.0, 1.0);
    metric[v] =
        map_eigenvalues(size + kept * stretch, [](double value) { return std::exp(value); });
  });
  vertex_halo(mesh).refresh(metric);
  return metric;
}

}  // namespace anisotet
