// Adapts a cube to a thin layer at z = 0.5, and writes it to layer.vtu.

#include <anisotet/io.hpp>
#include <anisotet/remesh.hpp>

#include <cmath>
#include <iostream>
#include <utility>

namespace {

/// Edges of 0.1 along the layer, and down to 0.005 across it.
anisotet::Sym3 metric_at(const anisotet::Vec3& p) {
  const double along = 0.1, across = 0.005 + 0.19 * std::abs(p.z - 0.5);
  return {.xx = 1 / (along * along), .yy = 1 / (along * along), .zz = 1 / (across * across)};
}

}  // namespace

int main() try {
  anisotet::Mesh mesh;
  mesh.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0},
                 {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
  mesh.tets = {{0, 1, 2, 4}, {1, 3, 2, 7}, {1, 4, 5, 7}, {2, 4, 7, 6}, {1, 2, 4, 7}};

  // The metric is known only at the vertices, so each round sees the layer more sharply.
  for (int round = 1; round <= 4; ++round) {
    std::vector<anisotet::Sym3> metric;
    metric.reserve(mesh.points.size());
    for (const anisotet::Vec3& p : mesh.points) metric.push_back(metric_at(p));
    anisotet::RemeshResult result = anisotet::remesh(std::move(mesh), std::move(metric));
    mesh = std::move(result.mesh);
    std::cout << mesh.tets.size() << " tetrahedra of mean quality " << result.quality.quality_mean
              << '\n';
  }
  anisotet::write_mesh("layer.vtu", mesh);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
