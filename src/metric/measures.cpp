#include "metric/measures.hpp"

#include "core/cube_root.hpp"
#include "core/parallel.hpp"
#include "mesh/elements.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// F^-1 T F^-T scaled to a determinant of one, where F maps an equilateral tetrahedron to the one
/// with these barycentric gradients.
Sym3 pulled_back(const std::array<Vec3, 4>& g, const Sym3& tensor) {
  // The reference element has its corners on those of a cube, so F^-1 takes only sums.
  const Frame frame{g[0] + g[1], g[0] + g[2], g[0] + g[3]};
  const double jacobian = dot(frame[0], cross(frame[1], frame[2]));
  return (1 / cube_root(jacobian * jacobian * determinant(tensor))) * congruent(frame, tensor);
}

/// The second is the element's volume in the metric.
std::pair<double, double> alignment_and_size(const std::array<Vec3, 4>& p, const Sym3& metric) {
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const double size = dot(cross(a, b), c) * (1.0 / 6) * std::sqrt(determinant(metric));
  if (!(size > 0)) return {kInfinity, size};
  // The doubled bimedians are the columns of F, and its determinant is 24 volumes.
  const Sym3 g = congruent({a + b - c, a - b + c, b + c - a}, metric);
  const Sym3 adjugate{g.yy * g.zz - g.yz * g.yz, g.xz * g.yz - g.xy * g.zz,
                      g.xy * g.yz - g.xz * g.yy, g.xx * g.zz - g.xz * g.xz,
                      g.xy * g.xz - g.xx * g.yz, g.xx * g.yy - g.xy * g.xy};
  return {largest_eigenvalue(1 / (24 * size * cube_root(24 * size)) * adjugate), size};
}

bool is_non_obtuse(const std::array<Vec3, 4>& g, const Sym3& diffusion) {
  constexpr double kSquaredRightAngleSlack = 1e-20;
  return std::ranges::none_of(kTetEdges, [&](const std::array<int, 2>& edge) {
    const Vec3 &a = g[edge[0]], &b = g[edge[1]];
    const double entry = dot(a, diffusion * b);
    return entry > 0 && entry * entry > kSquaredRightAngleSlack * quadratic(diffusion, a) *
                                            quadratic(diffusion, b);
  });
}

}  // namespace

ElementTensor element_means(const Mesh& mesh, const MetricField& metric) {
  return [&mesh, &metric](Index t) {
    Sym3 sum;
    for (const Index v : mesh.tets[t]) sum += metric.at(v, mesh.regions[t]);
    return 0.25 * sum;
  };
}

double alignment(const std::array<Vec3, 4>& corners, const Sym3& metric) {
  return alignment_and_size(corners, metric).first;
}

Uniformity uniformity(const Mesh& mesh, const ElementTensor& metric) {
  struct Sums {
    double volume = 0, size = 0, squared_ali = 0, squared_size = 0, max_ali = 0, max_size = 0;

    void add(const Sums& other) {
      volume += other.volume;
      size += other.size;
      squared_ali += other.squared_ali;
      squared_size += other.squared_size;
      max_ali = std::max(max_ali, other.max_ali);
      max_size = std::max(max_size, other.max_size);
    }
  };
  const Sums sums = reduce_over_tets(
      mesh, Sums{},
      [&](Sums& total, std::size_t t) {
        const auto p = corners(mesh, mesh.tets[t]);
        const auto [q, size] = alignment_and_size(p, metric(static_cast<Index>(t)));
        const double weight = volume(p);
        total.add({weight, size, weight * q * q, weight * size * size, q, size});
      },
      [](Sums& total, const Sums& part) { total.add(part); });
  const double mean_size = sums.size / double(element_count(mesh));
  return {std::sqrt(sums.squared_ali / sums.volume), sums.max_ali,
          std::sqrt(sums.squared_size / sums.volume) / mean_size, sums.max_size / mean_size};
}

ElementQuality element_quality(const Mesh& mesh, const ElementTensor& metric) {
  const std::size_t count = mesh.tets.size();
  ElementQuality quality{std::vector<float>(count), std::vector<float>(count)};
  std::vector<double> sizes(count);
  parallel_for(count, [&](std::size_t t) {
    const auto p = corners(mesh, mesh.tets[t]);
    const auto [q, size] = alignment_and_size(p, metric(static_cast<Index>(t)));
    quality.q_ali[t] = static_cast<float>(q);
    sizes[t] = size;
  });
  const double total = sum_over_tets(mesh, sizes);
  for (std::size_t t = 0; t < count; ++t) {
    quality.q_eq[t] = static_cast<float>(sizes[t] * double(element_count(mesh)) / total);
  }
  return quality;
}

Conditions sufficient_conditions(const Mesh& mesh, const ElementTensor& diffusion) {
  const Conditions met = reduce_over_tets(
      mesh, Conditions{},
      [&](Conditions& count, std::size_t t) {
        const auto gradients = barycentric_gradients(corners(mesh, mesh.tets[t]));
        const Sym3 tensor = diffusion(static_cast<Index>(t));
        // Each condition implies the next.
        if (!is_non_obtuse(gradients, tensor)) return;
        ++count.non_obtuse;
        const Sym3 round = pulled_back(gradients, tensor);
        if (!is_positive_definite(round - isotropic(2.0 / 3))) return;
        count.norm += is_positive_definite(isotropic(4.0 / 3) - round);
        count.alignment += is_positive_definite(isotropic(std::sqrt(1.5)) - round);
      },
      [](Conditions& count, const Conditions& part) {
        count.alignment += part.alignment;
        count.norm += part.norm;
        count.non_obtuse += part.non_obtuse;
      });
  const auto all = double(element_count(mesh));
  return {met.alignment / all, met.norm / all, met.non_obtuse / all};
}

}  // namespace anisotet
