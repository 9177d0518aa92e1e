#include <gmock/gmock.h>

#include <numbers>

#include "anisotet/remesh.hpp"
#include "mesh/adjacency.hpp"
#include "metric/samples.hpp"
#include "remeshing/measures.hpp"

namespace anisotet::samples {
namespace {

constexpr double kHalfTurn = std::numbers::pi;

/// The unit cube under a map, with no tags.
Mesh mapped_cube(int cells, const std::function<Vec3(const Vec3&)>& map) {
  Mesh mesh = cube(cells);
  for (Vec3& p : mesh.points) p = map(p);
  mesh.triangles.clear();
  mesh.triangle_tags.clear();
  mesh.groups.clear();
  return mesh;
}

/// From the cube or square of side two to the unit ball or disc.
Vec3 rounded_off(const Vec3& p) {
  const double most = std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)});
  return most == 0 ? p : most * normalized(p);
}

Vec3 onto_ball(const Vec3& p) { return rounded_off(2 * p - Vec3{1, 1, 1}); }
Vec3 onto_rod(const Vec3& p) {
  return rounded_off({2 * p.x - 1, 2 * p.y - 1, 0}) + Vec3{0, 0, 2 * p.z};
}

/// A quarter of a torus with the radii 3 and 1.
Vec3 onto_elbow(const Vec3& p) {
  const Vec3 disc = onto_rod(p);
  return {(3 + disc.x) * std::cos(p.z * kHalfTurn / 2),
          -(3 + disc.x) * std::sin(p.z * kHalfTurn / 2), disc.y};
}

RemeshOptions smoothly(std::optional<double> tolerance = {}) {
  RemeshOptions options;
  options.surfaces = Surfaces::smooth;
  options.surface_tolerance = tolerance;
  return options;
}

double volume_of_all(const Mesh& mesh) { return volumes_by_region(mesh).begin()->second; }

TEST(SlowSmooth, RefiningCutsTheErrorInVolumeFivefold) {
  const std::vector<std::pair<Vec3 (*)(const Vec3&), double>> shapes{
      {onto_ball, 4 * kHalfTurn / 3},
      {onto_rod, 2 * kHalfTurn},
      {onto_elbow, 1.5 * kHalfTurn * kHalfTurn}};
  for (const auto& [map, exact] : shapes) {
    const Mesh coarse = mapped_cube(4, map);
    const RemeshResult fine = remesh_to_size(coarse, 0.2, smoothly());
    EXPECT_LT(std::abs(volume_of_all(fine.mesh) - exact), (exact - volume_of_all(coarse)) / 5)
        << exact;
    EXPECT_GT(fine.quality.quality_min, 0.4) << exact;
  }
}

TEST(SlowSmooth, TheToleranceRefinesByCurvatureAndKeepsTheFlatEnds) {
  // A cubic fit through points that are 0.46 apart is good to about 0.46^4 / 128.
  constexpr double kTolerance = 2e-3, kErrorOfFit = 3.5e-4;
  const Mesh fine = remesh_to_size(mapped_cube(4, onto_rod), 1, smoothly(kTolerance)).mesh;
  double ends = 0;
  for (const Triangle& face : untagged_boundary(fine)) {
    const auto p = corners(fine, face);
    if (p[0].z == p[1].z && p[1].z == p[2].z) {
      ASSERT_TRUE(p[0].z == 0 || p[0].z == 2);
      ends += norm(area_vector(p));
    } else {
      for (const Vec3& q : {p[0], centroid(p), 0.5 * (p[0] + p[1])})
        ASSERT_NEAR(std::hypot(q.x, q.y), 1, kTolerance + kErrorOfFit);
    }
  }
  EXPECT_NEAR(ends, 2 * kHalfTurn, 4 * kHalfTurn * kTolerance);
}

TEST(Smooth, LeavesAPolyhedronWithGentleFoldsAsItIs) {
  const Mesh roofed = mapped_cube(4, [](const Vec3& p) {
    return Vec3{p.x, p.y, p.z * (1.1 - 0.2 * std::abs(p.x - 0.5))};
  });
  EXPECT_NEAR(volume_of_all(remesh_to_size(roofed, 0.15, smoothly()).mesh), 1.05, 1e-12);
}

TEST(Smooth, PassesThroughMidEdgeNodes) {
  // Between its corners the top rises to z = 1 + x (1 - x) / 2, which adds a twelfth.
  Mesh mesh = cube(1);
  for (const Tet& tet : mesh.tets) {
    for (const auto& [i, j] : kTetEdges) {
      const Vec3 a = mesh.points[tet[i]], b = mesh.points[tet[j]], centre = 0.5 * (a + b);
      if (centre.z == 1 && centre.x == 0.5)
        mesh.curved_edges.push_back({centre, centre + Vec3{0, 0, 0.125}});
    }
  }
  EXPECT_NEAR(volume_of_all(remesh_to_size(mesh, 0.15, smoothly()).mesh), 1 + 1.0 / 12, 2e-3);
  EXPECT_NEAR(volume_of_all(remesh_to_size(mesh, 0.5).mesh), 1, 1e-12);
}

/// A sector of a pipe's wall, with a layer at the radius 1 whose elements are a thousand times
/// as long as thick.
void expect_good_layer(double other_radius) {
  Mesh mesh = mapped_cube(4, [&](const Vec3& p) {
    const double r = std::lerp(std::min(1.0, other_radius), std::max(1.0, other_radius), p.x);
    return Vec3{r * std::cos(p.y), r * std::sin(p.y), p.z};
  });
  RemeshResult result{mesh, {}, {}, {}};
  for (int call = 0; call < 4; ++call) {
    std::vector<Sym3> metric;
    for (const Vec3& p : result.mesh.points) {
      const Vec3 radial = normalized({p.x, p.y, 0});
      const double across = 2e-4 + 0.4 * std::abs(std::hypot(p.x, p.y) - 1);
      metric.push_back(isotropic(25) + (1 / (across * across) - 25) * outer(radial));
    }
    result = remesh(std::move(result.mesh), std::move(metric), smoothly());
  }
  EXPECT_GT(result.quality.quality_min, 0.3);
  EXPECT_GT(result.quality.unit_edges, 0.9);
  EXPECT_NEAR(volume_of_all(result.mesh) / (std::abs(other_radius * other_radius - 1) / 2), 1,
              5e-3);
}

TEST(SlowSmooth, BoundaryLayerInsideAPipe) { expect_good_layer(0.5); }
TEST(SlowSmooth, BoundaryLayerAroundARod) { expect_good_layer(1.5); }

TEST(Smooth, SaysWhenCurvatureAllowsNoCountSoLow) {
  RemeshOptions options = smoothly(0.01);
  options.elements = 50;
  EXPECT_THAT(remesh(mapped_cube(4, onto_ball), options).warnings,
              testing::Contains(testing::HasSubstr("the curvature of its surfaces")));
}

TEST(Smooth, SaysWhenItEndsBeyondItsTolerance) {
  // Chords of 0.3 leave a gap of at least 0.3^2 / 8 to the unit sphere.
  RemeshOptions options = smoothly(0.004);
  options.limits.hmin = 0.3;
  const Mesh ball = mapped_cube(4, onto_ball);
  EXPECT_THAT(remesh_to_size(ball, 0.5, options).warnings,
              testing::Contains(
                  testing::ContainsRegex("surface tolerance is not met.*0.004 is allowed; hmin")));
  options.surface_tolerance = 0.05;
  EXPECT_THAT(remesh_to_size(ball, 0.5, options).warnings, testing::IsEmpty());
}

TEST(Smooth, CannotBeExactToo) {
  RemeshOptions options = smoothly();
  options.exact_surfaces = true;
  EXPECT_THROW(remesh(cube(1), options), InputError);
}

}  // namespace
}  // namespace anisotet::samples
