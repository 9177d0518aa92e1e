#include "fitting/displacement.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"

namespace anisotet {

void Hold::ask(const Vec3& direction, double gap) {
  const Vec3 own = free * direction;
  matrix_ += outer(own);
  loads_ += (gap - dot(direction, fixed)) * own;
}

void Hold::settle() {
  // Directions that differ by a few degrees count as one.
  constexpr double kLeastShare = 2e-3, kLeastWeight = 0.1;
  if (trace(matrix_) > kLeastWeight) {
    const auto [values, vectors] = spectrum(matrix_);
    for (int k = 0; k < 3; ++k) {
      if (values[k] < kLeastShare * trace(matrix_)) continue;
      fixed += dot(vectors[k], loads_) / values[k] * vectors[k];
      free = free - outer(vectors[k]);
    }
  }
  matrix_ = {};
  loads_ = {};
}

// Conjugate gradients for a spring along each edge, in the free directions.
std::vector<Vec3> smooth_displacement(const Mesh& mesh, std::span<const Hold> holds) {
  constexpr int kMostIterations = 1000;
  constexpr double kReduction = 1e-9;
  const Halo& halo = vertex_halo(mesh);
  const std::size_t count = holds.size();
  const Rows neighbours = vertex_neighbours(mesh, elements_at_vertices(mesh.tets, count));
  const auto spring = [&](std::size_t v, Index other) {
    const double length = norm(mesh.points[v] - mesh.points[other]);
    return 1 / (length * length * length);
  };
  const auto pull = [&](std::vector<Vec3>& moves, std::vector<Vec3>& forces) {
    halo.refresh(moves);
    parallel_for(count, [&](std::size_t v) {
      Vec3 sum;
      for (const Index other : neighbours[v]) sum += spring(v, other) * (moves[other] - moves[v]);
      forces[v] = holds[v].free * sum;
    });
  };
  std::vector<Vec3> moves(count), left(count), direction(count), image(count);
  std::vector<double> give(count);
  for (std::size_t v = 0; v < count; ++v) {
    moves[v] = holds[v].fixed;
    for (const Index other : neighbours[v]) give[v] += spring(v, other);
    give[v] = give[v] > 0 ? 1 / give[v] : 0;
  }
  pull(moves, left);
  double first = 0, last = kInfinity;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    const double size =
        sum_over(halo, count, [&](std::size_t v) { return give[v] * dot(left[v], left[v]); });
    first = std::max(first, size);
    if (size <= kReduction * first) break;
    for (std::size_t v = 0; v < count; ++v)
      direction[v] = give[v] * left[v] + size / last * direction[v];
    last = size;
    pull(direction, image);
    const double length =
        -size / sum_over(halo, count, [&](std::size_t v) { return dot(direction[v], image[v]); });
    for (std::size_t v = 0; v < count; ++v) {
      moves[v] += length * direction[v];
      left[v] += length * image[v];
    }
  }
  halo.refresh(moves);
  return moves;
}

}  // namespace anisotet
