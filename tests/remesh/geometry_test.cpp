#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "mesh/adjacency.hpp"
#include "mesh/nearest.hpp"
#include "remesh/fixtures.hpp"

namespace anisotet::fixtures {
namespace {

bool is_at(double value, double place) { return std::abs(value - place) < 1e-12; }

void expect_kept_through_rounds(const Mesh& mesh) {
  const Measures original = checked_measures(mesh);
  Remesher remesher(mesh);
  Random random(5);
  for (int round = 0; round < 20; ++round) {
    const Sym3 metric =
        round % 2 ? random_metric(random, 0.5, 3) : random_metric(random, 0.12, 0.3);
    adapt_to(remesher, [&](const Vec3&) { return metric; });
    expect_same(checked_measures(remesher.mesh()), original);
    // Every few rounds the surfaces are found anew, as in separate calls of the program.
    if (round % 3 == 2) remesher = Remesher(remesher.mesh());
  }
}

/// The largest distance from the points of one mesh's listed triangles to those of another.
double surface_gap(const Mesh& from, const Mesh& to) {
  double largest = 0;
  Random random(1);
  for (std::size_t f = 0; f < from.triangles.size(); f += 1 + from.triangles.size() / 150) {
    const auto t = corners(from, from.triangles[f]);
    const double r = std::sqrt(random.uniform()), s = random.uniform();
    const Vec3 p = t[0] + r * (1 - s) * (t[1] - t[0]) + r * s * (t[2] - t[0]);
    double gap = kInfinity;
    for (const Triangle& other : to.triangles) {
      if (norm(to.points[other[0]] - p) > 0.7) continue;
      gap = std::min(gap, norm(p - nearest_on_triangle(p, corners(to, other))));
    }
    largest = std::max(largest, gap);
  }
  return largest;
}

template <std::size_t N>
std::set<std::set<std::array<double, 3>>> shapes(const Mesh& mesh,
                                                 const std::vector<std::array<Index, N>>& cells,
                                                 const std::vector<int>& tags, int tag) {
  std::set<std::set<std::array<double, 3>>> found;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    if (tags[c] != tag) continue;
    std::set<std::array<double, 3>> shape;
    for (const Vec3& p : corners(mesh, cells[c])) shape.insert({p.x, p.y, p.z});
    found.insert(shape);
  }
  return found;
}

TEST(Surfaces, TaggedSurfaceInsideOneMaterialIsKept) {
  Mesh mesh = unit_cube(4);
  tag_inner_faces(mesh, 20, [](const Vec3& p) { return is_at(p.x, p.y); });
  expect_kept_through_rounds(mesh);
}

TEST(Surfaces, SurfacesThatCrossAndEndInMidVolumeAreKept) {
  Mesh mesh = unit_cube(4);
  const auto inner = [](double a) { return a > 0.2 && a < 0.8; };
  tag_inner_faces(mesh, 20,
                  [&](const Vec3& p) { return is_at(p.z, 0.5) && inner(p.x) && inner(p.y); });
  tag_inner_faces(mesh, 21,
                  [&](const Vec3& p) { return is_at(p.x, 0.5) && inner(p.z) && p.y < 0.6; });
  expect_kept_through_rounds(mesh);
}

TEST(Surfaces, ThreeMaterialsOnALineAreKept) {
  Mesh mesh = unit_cube(4);
  set_regions(mesh, [](const Vec3& p) { return p.x < 0.5 ? 3 : p.y < 0.25 ? 7 : 8; });
  expect_kept_through_rounds(mesh);
}

TEST(Surfaces, MaterialsThatTouchOnlyInEdgesAndPointsAreKept) {
  Mesh mesh = unit_cube(2);
  set_regions(mesh, [](const Vec3& p) { return ((p.x < 0.5) + (p.y < 0.5) + (p.z < 0.5)) % 2; });
  expect_kept_through_rounds(mesh);
}

TEST(Surfaces, TaggedLineThroughTheVolumeIsKept) {
  Mesh mesh = unit_cube(4);
  std::vector<Index> line;
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    const Vec3& p = mesh.points[v];
    if (is_at(p.x, 0.5) && is_at(p.y, 0.25) && p.z < 0.8) line.push_back(v);
  }
  for (std::size_t k = 1; k < line.size(); ++k) mesh.edges.push_back({line[k - 1], line[k]});
  mesh.edge_tags.assign(mesh.edges.size(), 4);
  expect_kept_through_rounds(mesh);
}

TEST(Surfaces, UntaggedFacesStayUntagged) {
  Mesh mesh = unit_cube(2), partly = mesh;
  partly.triangles.clear();
  partly.triangle_tags.clear();
  for (const Triangle& face : mesh.triangles) {
    const Vec3 centre = centroid(corners(mesh, face));
    if (!is_at(centre.z, 0) || centre.x > 0.5) continue;
    partly.triangles.push_back(face);
    partly.triangle_tags.push_back(0);
  }
  Remesher remesher(partly);
  adapt_to_size(remesher, 0.2);
  expect_same(checked_measures(remesher.mesh()), {{{1, 1.0}}, {{0, 0.5}}, {}, 6});
}

TEST(Surfaces, CubeOfFiveWithOneTagStaysACube) {
  Mesh mesh;
  for (int k = 0; k < 8; ++k)
    mesh.points.push_back({double(k & 1), double(k >> 1 & 1), double(k >> 2)});
  mesh.tets = {{0, 1, 2, 4}, {3, 2, 1, 7}, {5, 1, 4, 7}, {6, 4, 2, 7}, {1, 2, 4, 7}};
  mesh.regions.assign(5, 1);
  mesh.triangles = untagged_boundary(mesh);
  mesh.triangle_tags.assign(12, 9);
  Remesher remesher(mesh);
  for (const double size : {0.17, 5.0}) {
    adapt_to_size(remesher, size);
    expect_same(checked_measures(remesher.mesh()), {{{1, 1.0}}, {{9, 6.0}}, {}, 6});
    if (size < 1) {
      EXPECT_GT(
          fit_to(remesher.mesh(), [&](const Vec3&) { return isotropic(1 / size / size); }).worst,
          0.5);
    }
  }
  EXPECT_LE(remesher.mesh().tets.size(), 12U);
}

TEST(Surfaces, GentleFoldBetweenFlatFacesIsKeptExactly) {
  Mesh mesh = unit_cube(4);
  for (Vec3& p : mesh.points) p.z *= 1 + 0.1 * std::abs(p.x - 0.5);
  Remesher remesher(mesh);
  adapt_to_size(remesher, 0.15);
  expect_same(checked_measures(remesher.mesh()), checked_measures(mesh));
}

TEST(Curved, VolumesHoldHoweverCoarseTheRequestAndNothingDrifts) {
  const Mesh ball = ball_with_core(12);
  const Measures original = checked_measures(ball);
  Remesher remesher(ball);
  for (const double size : {10.0, 0.13, 10.0}) {
    adapt_to_size(remesher, size);
    expect_same(checked_measures(remesher.mesh()), original, 0.005);
  }
  EXPECT_LT(remesher.mesh().tets.size(), ball.tets.size());
}

TEST(Curved, SurfaceStaysWithinTheGivenTolerance) {
  const Mesh ball = ball_with_core(12);
  SurfaceOptions options;
  options.tolerance = 0.03;
  Remesher remesher(ball, options);
  for (const double size : {0.12, 1.0, 0.3}) {
    adapt_to_size(remesher, size);
    checked_measures(remesher.mesh());
    EXPECT_LT(surface_gap(remesher.mesh(), ball), 0.03);
    EXPECT_LT(surface_gap(ball, remesher.mesh()), 0.03);
  }
  EXPECT_LT(remesher.mesh().triangles.size(), ball.triangles.size() / 2);
  EXPECT_GT(fit_to(remesher.mesh(), [](const Vec3&) { return isotropic(1); }).worst, 0.3);
}

TEST(Curved, ExactModeKeepsEveryFacet) {
  const Mesh ball = ball_with_core(4);
  SurfaceOptions options;
  options.exact = true;
  Remesher remesher(ball, options);
  for (const double size : {0.2, 10.0}) {
    adapt_to_size(remesher, size);
    expect_same(checked_measures(remesher.mesh()), checked_measures(ball));
  }
}

TEST(Frozen, FineMetricAgainstACoarseSurfaceEndsAndKeepsIt) {
  const Mesh mesh = unit_cube(1);
  SurfaceOptions options;
  options.frozen_surfaces = {1, 6};
  Remesher remesher(mesh, options);
  adapt_to_size(remesher, 0.1);
  const Mesh& result = remesher.mesh();
  expect_same(checked_measures(result), checked_measures(mesh));
  for (const int tag : options.frozen_surfaces) {
    EXPECT_EQ(shapes(result, result.triangles, result.triangle_tags, tag),
              shapes(mesh, mesh.triangles, mesh.triangle_tags, tag));
  }
  const double unhindered = elements_for_metric_volume(1000);
  EXPECT_NEAR(result.tets.size(), unhindered, 0.3 * unhindered);
}

TEST(Frozen, RegionKeepsItsElements) {
  Mesh mesh = unit_cube(6);
  set_regions(mesh, [](const Vec3& p) { return p.x < 0.5 && p.y < 0.5 ? 2 : 1; });
  SurfaceOptions options;
  options.frozen_regions = {2};
  Remesher remesher(mesh, options);
  for (const double size : {0.075, 0.6}) {
    adapt_to_size(remesher, size);
    const Mesh& result = remesher.mesh();
    expect_same(checked_measures(result), checked_measures(mesh));
    EXPECT_EQ(shapes(result, result.tets, result.regions, 2),
              shapes(mesh, mesh.tets, mesh.regions, 2));
  }
}

TEST(Frozen, RequiredEntitiesStayAndAreStillListed) {
  Mesh mesh = unit_cube(4);
  mesh.edges = {{mesh.tets[200][0], mesh.tets[200][3]}};
  mesh.edge_tags = {3};
  mesh.required = {{mesh.tets[130][3]}, {0}, {17}, {300}};
  Remesher remesher(mesh);
  for (const double size : {0.14, 2.0}) {
    adapt_to_size(remesher, size);
    const Mesh& result = remesher.mesh();
    expect_same(checked_measures(result), checked_measures(mesh));
    const Mesh::Required& kept = result.required;
    ASSERT_EQ(kept.points.size() * kept.edges.size() * kept.triangles.size() * kept.tets.size(),
              1U);
    EXPECT_EQ(result.points[kept.points[0]], mesh.points[mesh.required.points[0]]);
    EXPECT_TRUE(std::ranges::is_permutation(corners(result, result.edges[kept.edges[0]]),
                                            corners(mesh, mesh.edges[0])));
    EXPECT_TRUE(std::ranges::is_permutation(corners(result, result.triangles[kept.triangles[0]]),
                                            corners(mesh, mesh.triangles[17])));
    EXPECT_TRUE(std::ranges::is_permutation(corners(result, result.tets[kept.tets[0]]),
                                            corners(mesh, mesh.tets[300])));
  }
}

}  // namespace
}  // namespace anisotet::fixtures
