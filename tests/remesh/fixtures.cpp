#include "remesh/fixtures.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "mesh/adjacency.hpp"
#include "mesh/box.hpp"

namespace anisotet::fixtures {
namespace {

void expect_same_values(const std::map<int, double>& actual, const std::map<int, double>& expected,
                        double tolerance) {
  ASSERT_EQ(actual.size(), expected.size());
  for (const auto& [tag, value] : expected) {
    ASSERT_TRUE(actual.contains(tag)) << "tag " << tag;
    EXPECT_NEAR(actual.at(tag), value, tolerance * value) << "tag " << tag;
  }
}

Edge ordered(const Tet& tet, const std::array<int, 2>& ends) {
  return {std::min(tet[ends[0]], tet[ends[1]]), std::max(tet[ends[0]], tet[ends[1]])};
}

}  // namespace

Mesh unit_cube(int cells) {
  BoxSpec spec;
  spec.cells = {cells, cells, cells};
  return box_mesh(spec);
}

Mesh ball_with_core(int cells) {
  Mesh mesh = unit_cube(cells);
  const auto depth = [](const Vec3& p) {
    return std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)});
  };
  for (Vec3& p : mesh.points) p = 2 * p - Vec3{1, 1, 1};
  // Mirrored by octant, so that every cell's diagonal points outwards and no element goes flat.
  std::map<std::array<long, 3>, Index> at;
  const auto key = [&](const Vec3& p) {
    return std::array{std::lround(p.x * cells), std::lround(p.y * cells), std::lround(p.z * cells)};
  };
  for (Index v = 0; v < std::ssize(mesh.points); ++v) at[key(mesh.points[v])] = v;
  for (Tet& tet : mesh.tets) {
    const Vec3 centre = centroid(std::array{mesh.points[tet[0]], mesh.points[tet[3]]});
    for (Index& v : tet) {
      const Vec3 d = mesh.points[v] - centre;
      v = at[key(centre + Vec3{centre.x < 0 ? -d.x : d.x, centre.y < 0 ? -d.y : d.y,
                               centre.z < 0 ? -d.z : d.z})];
    }
    if (volume(corners(mesh, tet)) < 0) std::swap(tet[0], tet[1]);
  }
  set_regions(mesh, [&](const Vec3& p) { return depth(p) < 0.5 ? 2 : 1; });
  for (Vec3& p : mesh.points) {
    if (depth(p) > 1e-9) p = depth(p) / norm(p) * p;
  }
  mesh.triangles.clear();
  mesh.triangles = untagged_boundary(mesh);
  mesh.triangle_tags.assign(mesh.triangles.size(), 5);
  mesh.groups.clear();
  return mesh;
}

void set_regions(Mesh& mesh, const std::function<int(const Vec3&)>& region_at) {
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    mesh.regions[t] = region_at(centroid(corners(mesh, mesh.tets[t])));
  }
}

void tag_inner_faces(Mesh& mesh, int tag, const std::function<bool(const Vec3&)>& on) {
  const std::vector<Tet> across = tet_neighbours(mesh);
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Triangle face = face_of(mesh.tets[t], k);
      if (across[t][k] < t || !std::ranges::all_of(corners(mesh, face), on)) continue;
      mesh.triangles.push_back(face);
      mesh.triangle_tags.push_back(tag);
    }
  }
}

MetricField sampled(const Mesh& mesh, const TensorAt& tensor) {
  MetricField metric;
  for (const Vec3& p : mesh.points) metric.at_vertex.push_back(tensor(p));
  return metric;
}

RemeshStatus adapt_to(Remesher& remesher, const TensorAt& tensor, const RemeshGoal& goal) {
  MetricField metric = sampled(remesher.mesh(), tensor);
  return remesher.adapt(metric, goal);
}

RemeshStatus adapt_to_size(Remesher& remesher, double size) {
  return adapt_to(remesher, [size](const Vec3&) { return isotropic(1 / (size * size)); });
}

Sym3 random_metric(Random& random, double smallest, double largest) {
  const Vec3 first = random.direction(), second = normalized(cross(first, random.direction()));
  Sym3 metric;
  for (const Vec3& axis : {first, second, cross(first, second)}) {
    metric += std::pow(smallest * std::pow(largest / smallest, random.uniform()), -2) * outer(axis);
  }
  return metric;
}

Measures checked_measures(const Mesh& mesh) {
  Measures measures;
  const std::vector<Tet> across = tet_neighbours(mesh);
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  int inverted = 0, unused = 0, loose = 0;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const double own = volume(corners(mesh, mesh.tets[t]));
    inverted += !(own > 0);
    measures.region_volumes[mesh.regions[t]] += own;
    for (int k = 0; k < 4; ++k) {
      if (across[t][k] != kNone) continue;
      measures.boundary_area += norm(area_vector(corners(mesh, face_of(mesh.tets[t], k))));
    }
  }
  for (std::size_t v = 0; v < mesh.points.size(); ++v) unused += balls[v].empty();
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    loose += find_face(mesh, balls, mesh.triangles[f]).tet == kNone;
    measures.tag_areas[mesh.triangle_tags[f]] +=
        norm(area_vector(corners(mesh, mesh.triangles[f])));
  }
  for (std::size_t e = 0; e < mesh.edges.size(); ++e) {
    const Edge edge = mesh.edges[e];
    loose += std::ranges::none_of(
        balls[edge[0]], [&](Index t) { return std::ranges::count(mesh.tets[t], edge[1]) > 0; });
    measures.edge_lengths[mesh.edge_tags[e]] += norm(mesh.points[edge[1]] - mesh.points[edge[0]]);
  }
  EXPECT_EQ(inverted, 0);
  EXPECT_EQ(unused, 0);
  EXPECT_EQ(loose, 0);
  return measures;
}

void expect_same(const Measures& actual, const Measures& expected, double tolerance) {
  expect_same_values(actual.region_volumes, expected.region_volumes, tolerance);
  expect_same_values(actual.tag_areas, expected.tag_areas, tolerance);
  expect_same_values(actual.edge_lengths, expected.edge_lengths, tolerance);
  EXPECT_NEAR(actual.boundary_area, expected.boundary_area, tolerance * expected.boundary_area);
}

Fit fit_to(const Mesh& mesh, const TensorAt& tensor) {
  const std::vector<Sym3> metric = sampled(mesh, tensor).at_vertex;
  std::vector<double> determinants;
  determinants.reserve(metric.size());
  for (const Sym3& m : metric) determinants.push_back(determinant(m));
  Fit fit;
  for (const Tet& tet : mesh.tets) {
    const Index finest = std::ranges::max(tet, {}, [&](Index v) { return determinants[v]; });
    const auto p = corners(mesh, tet);
    double mean_square = 0;
    for (const auto& [i, j] : kTetEdges) mean_square += quadratic(metric[finest], p[i] - p[j]) / 6;
    const double relative_volume =
        volume(p) * std::sqrt(determinants[finest]) * 6 * std::numbers::sqrt2;
    const double quality = std::cbrt(relative_volume * relative_volume) / mean_square;
    fit.worst = std::min(fit.worst, quality);
    fit.mean += quality / mesh.tets.size();
  }
  const Rows neighbours =
      vertex_neighbours(mesh, elements_at_vertices(mesh.tets, mesh.points.size()));
  for (std::size_t v = 0; v < mesh.points.size(); ++v) {
    for (const Index w : neighbours[v]) {
      const Vec3 edge = mesh.points[v] - mesh.points[w];
      const double a = std::sqrt(quadratic(metric[v], edge)),
                   b = std::sqrt(quadratic(metric[w], edge));
      const double length = std::abs(a - b) > 1e-3 ? (a - b) / std::log(a / b) : a;
      fit.unit_edges +=
          (length * length >= 0.5 && length * length <= 2) / double(neighbours.items.size());
    }
  }
  return fit;
}

std::map<Edge, double> couplings(const Mesh& mesh, const std::function<Sym3(int)>& diffusion) {
  std::map<Edge, double> entries;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const auto p = corners(mesh, mesh.tets[t]);
    const auto gradients = barycentric_gradients(p);
    const Sym3 tensor = volume(p) * diffusion(mesh.regions[t]);
    for (const auto& ends : kTetEdges) {
      entries[ordered(mesh.tets[t], ends)] += dot(gradients[ends[0]], tensor * gradients[ends[1]]);
    }
  }
  return entries;
}

}  // namespace anisotet::fixtures
