#include <gmock/gmock.h>

#include <numbers>

#include "anisotet/remesh.hpp"
#include "metric/samples.hpp"
#include "remeshing/level_fields.hpp"
#include "remeshing/measures.hpp"

namespace anisotet::samples {
namespace {

using testing::HasSubstr;

class PlaneNearVertices : public testing::TestWithParam<double> {};
INSTANTIATE_TEST_SUITE_P(Offsets, PlaneNearVertices,
                         testing::Values(0, 1e-14, -1e-9, 1e-6, -2e-5, 1e-3, -0.02, 0.11));

TEST_P(PlaneNearVertices, PartsTheCubeExactlyAndLeavesNoSliver) {
  const double level = 0.5 + GetParam();
  const RemeshResult result =
      remesh(with_level_field(cube(4), [](const Vec3& p) { return p.x; }), cut_at(level));
  // A level within 1e-5 of an edge from a vertex is drawn to it.
  const double slack = std::abs(GetParam()) < 3e-6 ? 3e-6 : 1e-12;
  EXPECT_NEAR(volumes_by_region(result.mesh).at(3), level, slack);
  EXPECT_NEAR(volumes_by_region(result.mesh).at(2), 1 - level, slack);
  EXPECT_NEAR(areas_by_tag(result.mesh).at(10), 1, 1e-9);
  for (const auto& [tag, area] : areas_by_tag(result.mesh)) EXPECT_NEAR(area, 1, 1e-9) << tag;
  EXPECT_GT(result.quality.quality_min, 0.4);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
}

TEST(LevelSet, RandomPlanesKeepTheirVolumesAndTheField) {
  Random random(5);
  for (int trial = 0; trial < 8; ++trial) {
    const Vec3 normal = random.direction();
    const auto height = [&](const Vec3& p) { return dot(p - Vec3{0.5, 0.5, 0.5}, normal); };
    const RemeshResult result = remesh(with_level_field(cube(5), height), cut_at(0));
    // Any plane through the centre halves a cube.
    EXPECT_NEAR(volumes_by_region(result.mesh).at(3), 0.5, 1e-9);
    for (std::size_t v = 0; v < result.mesh.points.size(); ++v)
      ASSERT_NEAR(result.mesh.point_fields[0].values[v], height(result.mesh.points[v]), 1e-12);
    EXPECT_GT(result.quality.quality_mean, 0.75);
  }
}

TEST(SlowLevelSet, CutsOutABallWithGoodElements) {
  for (const Surfaces surfaces : {Surfaces::facets, Surfaces::smooth}) {
    RemeshOptions options = cut_at(0.3);
    options.surfaces = surfaces;
    const RemeshResult result = remesh(with_level_field(cube(20), from_centre), options);
    EXPECT_NEAR(volumes_by_region(result.mesh).at(3) / (4 * std::numbers::pi / 3 * 0.027), 1, 0.02);
    EXPECT_GT(result.quality.quality_min, 0.3);
  }
}

/// The facets by default, a smooth fit, and a tolerance and an hmin that are far too coarse.
std::vector<RemeshOptions> ways_to_cut() {
  std::vector<RemeshOptions> ways(3, cut_at(0));
  ways[1].surfaces = ways[2].surfaces = Surfaces::smooth;
  ways[2].surface_tolerance = 0.05;
  ways[2].limits.hmin = 0.2;
  return ways;
}

/// Of the side below, or above if the sign is turned round.
void expect_body(const std::function<double(const Vec3&)>& function, double right) {
  for (const RemeshOptions& options : ways_to_cut()) {
    for (const double sign : {1, -1}) {
      const RemeshResult result = remesh(
          with_level_field(cube(4), [&](const Vec3& p) { return sign * function(p); }), options);
      EXPECT_NEAR(volumes_by_region(result.mesh)[sign > 0 ? 3 : 2] / right, 1, 0.02) << sign;
      EXPECT_THAT(result.warnings, testing::Not(testing::Contains(HasSubstr("of the volume"))));
    }
  }
}

TEST(LevelSet, KeepsASheetThatIsThinnerThanAnElement) {
  expect_body([](const Vec3& p) { return std::abs(p.z - 0.5) - 0.02; }, 0.04);
}

TEST(LevelSet, KeepsASpeckAroundOneVertex) {
  // It is the vertex's own elements, shrunk to a fifth.
  const Mesh mesh = cube(4);
  double around = 0;
  for (const Tet& tet : mesh.tets) {
    if (std::ranges::any_of(tet, [&](Index v) { return from_centre(mesh.points[v]) < 0.01; }))
      around += volume(corners(mesh, tet));
  }
  expect_body([](const Vec3& p) { return from_centre(p) < 0.01 ? -1 : 4; }, around / 125);
}

TEST(LevelSet, KeepsABodyAmongHugeValues) {
  expect_body([](const Vec3& p) { return p.z < 0.3 ? -1 : 1e30; }, 0.25);
}

TEST(LevelSet, CountsElementsOnTheLevelAsBelowIt) {
  for (const double rounding : {0.0, 1e-16, 1e-8}) {
    Random random(3);
    const auto box = [&](const Vec3& p) {
      return std::max({std::abs(p.x - 0.5), std::abs(p.y - 0.5), std::abs(p.z - 0.5)}) - 0.25 +
             rounding * random.direction().x;
    };
    const RemeshResult result = remesh(with_level_field(cube(4), box), cut_at(0));
    EXPECT_NEAR(volumes_by_region(result.mesh).at(3), 0.125, 1e-12) << rounding;
  }
}

TEST(LevelSet, GivesTheLossOfAFilmThatIsTooThinToCut) {
  const Mesh mesh = with_level_field(cube(4), [](const Vec3& p) { return std::abs(p.z - 0.5); });
  EXPECT_THAT(remesh(mesh, cut_at(1e-6)).warnings,
              testing::Contains(testing::AllOf(HasSubstr("below the level has lost 100.0%"),
                                               HasSubstr("0 for 2e-06"))));
}

TEST(LevelSet, KeepsSeveralRegionsAndAUsedTagApart) {
  Mesh mesh = with_level_field(cube(4), [](const Vec3& p) { return p.z; });
  for (std::size_t t = 0; t < mesh.tets.size(); ++t)
    mesh.regions[t] = centroid(corners(mesh, mesh.tets[t])).x < 0.25 ? 2 : 3;
  std::ranges::replace(mesh.triangle_tags, mesh.triangle_tags[0], 10);
  mesh.groups = {{3, 2, "clay", {2}}};
  const RemeshResult result = remesh(mesh, cut_at(0.4));
  const LevelSet made = result.level_set.value_or(LevelSet{});
  EXPECT_EQ(made.tag, 11);
  ASSERT_EQ(made.sides.size(), 2);
  const auto volumes = volumes_by_region(result.mesh);
  ASSERT_EQ(volumes.size(), 4);
  for (const auto& [region, below, above] : made.sides) {
    EXPECT_NEAR(volumes.at(below), (region == 2 ? 0.25 : 0.75) * 0.4, 1e-12);
    EXPECT_NEAR(volumes.at(above), (region == 2 ? 0.25 : 0.75) * 0.6, 1e-12);
  }
  EXPECT_NEAR(areas_by_tag(result.mesh).at(11), 1, 1e-12);
  EXPECT_THAT(
      result.mesh.groups,
      testing::Contains(Group{3, made.sides[0].below, "clay below", {made.sides[0].below}}));
}

TEST(LevelSet, DropsSmallAndUnanchoredIslands) {
  const Mesh mesh = with_level_field(cube(8), [](const Vec3& p) {
    return std::min(p.x - 0.2, norm(p - Vec3{0.75, 0.5, 0.5}) - 0.1);
  });
  RemeshOptions options = cut_at(0);
  EXPECT_GT(volumes_by_region(remesh(mesh, options).mesh).at(3), 0.2005);
  options.level_set = LevelSet{"phi", 0, 0.01};
  EXPECT_NEAR(volumes_by_region(remesh(mesh, options).mesh).at(3), 0.2, 1e-12);
  options.level_set =
      LevelSet{"phi", 0, 0, {std::ranges::find(mesh.groups, "xmin", &Group::name)->number}};
  EXPECT_NEAR(volumes_by_region(remesh(mesh, options).mesh).at(3), 0.2, 1e-12);
}

TEST(LevelSet, SaysWhatIsWrong) {
  Mesh mesh = with_level_field(cube(2), from_centre);
  EXPECT_THAT(remesh(mesh, cut_at(5)).warnings, testing::Contains(HasSubstr("leaves no cut")));
  const auto refuses = [](const char* words) {
    return testing::ThrowsMessage<InputError>(HasSubstr(words));
  };
  EXPECT_THAT([&] { remesh(cube(2), cut_at(0)); }, refuses("no field 'phi'"));
  EXPECT_THAT([&] { remesh(mesh, cut_at(kInfinity)); }, refuses("finite"));
  mesh.point_fields[0].values[3] = std::nan("");
  EXPECT_THAT([&] { remesh(mesh, cut_at(0)); }, refuses("vertex 4"));
  mesh.point_fields[0] = {"phi", 3, std::vector<double>(3 * mesh.points.size())};
  EXPECT_THAT([&] { remesh(mesh, cut_at(0)); }, refuses("3 components"));
}

}  // namespace
}  // namespace anisotet::samples
