#include <fmt/core.h>
#include <gmock/gmock.h>

#include <numbers>

#include "core/random.hpp"
#include "mesh/facets.hpp"
#include "remeshing/placements.hpp"

namespace anisotet::samples {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

/// Awkward meshes and metrics, each also turned and scaled.
class Awkward : public testing::TestWithParam<Placement> {
 protected:
  static Mesh placed(Mesh mesh) { return GetParam().of(std::move(mesh)); }
  static double sized(double length) { return GetParam().scale * length; }

  static RemeshResult to_metric(const Mesh& mesh, const std::function<Sym3(const Vec3&)>& at,
                                const RemeshOptions& options = {}) {
    return remesh(placed(mesh), GetParam().metric(mesh, at), options);
  }
};
class SlowAwkward : public Awkward {};

INSTANTIATE_TEST_SUITE_P(Placed, Awkward, placements(), testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Placed, SlowAwkward, placements(), testing::PrintToStringParamName());

Mesh blown_up(int cells) {
  Mesh mesh = cube(cells);
  for (Vec3& p : mesh.points) {
    p = 2 * p - Vec3{1, 1, 1};
    // Nearly a ball; a full one would turn the elements along the cube's edges over.
    const double depth = std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)});
    if (depth > 1e-9) p = std::pow(depth / norm(p), 0.8) * p;
  }
  mesh.triangle_tags.assign(mesh.triangles.size(), 1);
  return mesh;
}

Facets surface_of(const Mesh& mesh) {
  std::vector<Facet> facets;
  facets.reserve(mesh.triangles.size());
  for (const Triangle& face : mesh.triangles) facets.push_back(corners(mesh, face));
  return Facets(facets);
}

/// The largest distance from a lattice of points on each face of a mesh.
double farthest_from(const Facets& surface, const Mesh& mesh) {
  double farthest = 0;
  for (const Triangle& face : mesh.triangles) {
    const auto [a, b, c] = corners(mesh, face);
    for (int i = 0; i <= 5; ++i) {
      for (int j = 0; i + j <= 5; ++j) {
        const Vec3 p = a + i / 5.0 * (b - a) + j / 5.0 * (c - a);
        farthest = std::max(farthest, norm(p - surface.nearest(p)));
      }
    }
  }
  return farthest;
}

TEST_P(Awkward, OneCallFromSixElementsReachesAThinLayer) {
  for (const double aspect : {1e3, 1e6}) {
    const RemeshResult result = to_metric(cube(1), [&](const Vec3& p) {
      return diagonal(4, 4, std::pow(0.5 / aspect + 0.5 * p.z, -2));
    });
    EXPECT_THAT(result.warnings, IsEmpty());
    EXPECT_LT(result.quality.length_max, 3);
    double nearest = 1;
    for (const Vec3& p : result.mesh.points) {
      if (const double z = GetParam().back(p).z; z > 1e-10) nearest = std::min(nearest, z);
    }
    EXPECT_LT(nearest, 1 / aspect);
  }
}

TEST_P(Awkward, SizesGrowLinearlyFromOneSmallOne) {
  const Mesh mesh = cube(1);
  const RemeshResult result =
      to_metric(mesh, [](const Vec3& p) { return isotropic(p == Vec3{} ? 1e8 : 4); });
  for (std::size_t v = 0; v < result.metric.size(); ++v) {
    // All six elements hold the origin, whose weight is one less the largest coordinate.
    const Vec3 p = GetParam().back(result.mesh.points[v]);
    const double size = std::lerp(1e-4, 0.5, std::max({p.x, p.y, p.z}));
    EXPECT_NEAR(1 / std::sqrt(result.metric[v].xx), sized(size), 0.01 * sized(size));
  }
  // The integral of 1 / size^3 is 168, and a regular element fills 0.118 of a unit.
  EXPECT_NEAR(double(result.mesh.tets.size()), 1430, 0.4 * 1430);
}

TEST_P(Awkward, SliversAreNotTakenForWantedSizes) {
  Mesh mesh = cube(5);
  for (Vec3& p : mesh.points) p.x = std::abs(p.x - 0.6) < 0.01 ? 0.4001 : p.x;
  ASSERT_LT(quality(mesh).quality_min, 0.02);
  const RemeshResult result = remesh(placed(mesh));
  EXPECT_GT(quality(result.mesh).quality_min, 0.3);
  EXPECT_LT(result.mesh.tets.size(), 2 * mesh.tets.size());
}

TEST_P(Awkward, AFewFoldedOrFlatElementsAreUntangled) {
  for (const Vec3 step : {Vec3{0, 0.3, 0.05}, Vec3{0, 0.25, 0}}) {
    Mesh mesh = halved(cube(4));
    *std::ranges::find(mesh.points, Vec3{0.25, 0.5, 0.5}) -= step;
    const RemeshResult result = remesh_to_size(placed(mesh), sized(0.3));
    EXPECT_THAT(result.warnings, Contains(HasSubstr("untangled")));
    EXPECT_NEAR(GetParam().volume_of(result.mesh), 1, 1e-10);
    EXPECT_GT(result.quality.quality_min, 0.3);
  }
}

TEST_P(Awkward, AMeshBeyondRepairIsRefused) {
  Mesh mesh = cube(4);
  Random random(3);
  for (Vec3& p : mesh.points) p = random.direction();
  EXPECT_THROW(remesh(placed(mesh)), InputError);
}

TEST_P(Awkward, EveryElementHasAVertexInside) {
  const Mesh mesh = remesh_to_size(placed(cube(2)), sized(0.2)).mesh;
  std::vector<bool> is_outer(mesh.points.size());
  for (const Triangle& face : mesh.triangles) {
    for (const Index v : face) is_outer[v] = true;
  }
  for (const Tet& tet : mesh.tets)
    EXPECT_FALSE(std::ranges::all_of(tet, [&](Index v) { return is_outer[v]; }));
}

TEST_P(Awkward, ARidgeIsKeptToTheDigitsOfItsCoordinates) {
  Mesh exact = cube(4);
  for (Vec3& p : exact.points) p.z *= 1 - std::tan(std::numbers::pi / 12) * std::abs(p.x - 0.5);
  exact = placed(exact);
  Mesh rounded = exact;
  double moved = 0;
  for (Vec3& p : rounded.points) {
    const Vec3 before = p;
    for (double* x : {&p.x, &p.y, &p.z}) *x = std::stod(fmt::format("{:.7g}", *x));
    moved = std::max(moved, norm(p - before));
  }
  const Mesh result = remesh_to_size(rounded, sized(0.33)).mesh;
  EXPECT_LT(farthest_from(surface_of(exact), result), 3 * moved);
  EXPECT_LT(farthest_from(surface_of(result), exact), 3 * moved);
}

TEST_P(Awkward, AMissIsToldWithItsFigurePlaceAndCause) {
  RemeshOptions frozen;
  frozen.frozen_surfaces = {1};
  EXPECT_THAT(remesh_to_size(placed(cube(1)), sized(0.2), frozen).warnings,
              Contains(AllOf(HasSubstr("longest edge has 7.07 units, at ("), HasSubstr("frozen"))));
  Mesh plate = cube(2);
  for (Vec3& p : plate.points) p.z /= 1e4;
  EXPECT_THAT(remesh_to_size(placed(plate), sized(0.3)).warnings,
              Contains(AllOf(HasSubstr("worst quality"), HasSubstr("closer together"))));
}

TEST_P(SlowAwkward, ALayerFarThinnerThanItsCurvedWallIsTrueEnds) {
  const Mesh ball = blown_up(4);
  const RemeshResult result = to_metric(ball, [](const Vec3& p) {
    const double thin = 1e-6 + 0.5 * std::max(0.0, 0.99 - norm(p));
    return norm(p) > 0.1 ? isotropic(4) + outer(normalized(p) / thin) : isotropic(4);
  });
  EXPECT_LT(result.quality.length_max, 4);
  EXPECT_LT(result.mesh.tets.size(), 100000U);
}

TEST_P(SlowAwkward, ABallKeepsItsVolumeThroughManyCalls) {
  Mesh mesh = placed(blown_up(8));
  const double before = GetParam().volume_of(mesh);
  for (int call = 0; call < 6; ++call)
    mesh = remesh_to_size(mesh, sized(call % 2 ? 0.5 : 0.25)).mesh;
  EXPECT_NEAR(GetParam().volume_of(mesh), before, 1e-4 * before);
}

TEST_P(Awkward, ATinyTiltedFacetOfAScanIsNoRidge) {
  Mesh ball = blown_up(8);
  const Triangle face = std::ranges::min(ball.triangles, {}, [&](const Triangle& t) {
    return norm(centroid(corners(ball, t)) - Vec3{0.2, 0.1, 1});
  });
  const Vec3 anchor = ball.points[face[0]], along = normalized(ball.points[face[1]] - anchor);
  ball.points[face[1]] = anchor + 5e-4 * (along + 1.2 * normalized(anchor));
  const RemeshResult result = remesh_to_size(placed(ball), sized(0.25));
  EXPECT_GT(result.quality.length_min, 0.1);
  EXPECT_GT(result.quality.quality_min, 0.3);
}

TEST_P(Awkward, TheSurfaceToleranceIsABound) {
  const Mesh ball = placed(blown_up(6));
  for (const double size : {0.25, 1.0}) {
    RemeshOptions options;
    options.surface_tolerance = sized(0.01);
    const Mesh result = remesh_to_size(ball, sized(size), options).mesh;
    EXPECT_LE(farthest_from(surface_of(ball), result), sized(0.01));
    EXPECT_LE(farthest_from(surface_of(result), ball), sized(0.01));
  }
}

TEST_P(SlowAwkward, ACountIsReachedAmongManyRegions) {
  Mesh mesh = shaken_cube(6);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) mesh.regions[t] = int(t / 30);
  mesh.point_fields = {{"u", 1, at_vertices(mesh, [](const Vec3& p) {
                          return std::tanh(9 * (p.x + p.y * p.z - 0.7));
                        })}};
  RemeshOptions options;
  options.elements = 1700;
  EXPECT_NEAR(double(remesh_to_field(placed(mesh), "u", options).mesh.tets.size()), 1700,
              0.05 * 1700);
}

}  // namespace
}  // namespace anisotet::samples
