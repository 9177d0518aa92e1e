#include <numbers>
#include <numeric>

#include "mesh/validate.hpp"
#include "metric/samples.hpp"
#include "refusal.hpp"
#include "remeshing/level_fields.hpp"
#include "remeshing/measures.hpp"
#include "remeshing/remesh_parts.hpp"
#include "thread_team.hpp"

namespace anisotet::samples {
namespace {

/// Each rank has all vertices, and every so-manyth tetrahedron.
LooseMesh dealt_like_cards(const Team& team, Mesh mesh) {
  std::vector<Index> own;
  for (Index t = team.rank(); t < std::ssize(mesh.tets); t += team.size()) own.push_back(t);
  keep_listed(mesh.tets, mesh.regions, mesh.required.tets, own);
  keep_field_rows(mesh.cell_fields, own);
  std::vector<Global> numbers(mesh.points.size());
  std::iota(numbers.begin(), numbers.end(), Global{1} << 50);
  return {std::move(mesh), std::move(numbers)};
}

RemeshResult remesh_on(int ranks, const Mesh& mesh, const RemeshRequest& request,
                       const RemeshOptions& options = {}) {
  RemeshResult whole;
  on_ranks(ranks, [&](Team& team) {
    auto [numbers, result] = remesh_parts(team, dealt_like_cards(team, mesh), request, options);
    const double even = double(team.sum(result.mesh.tets.size())) / ranks;
    EXPECT_LT(double(result.mesh.tets.size()), 1.5 * even + 500);
    Spreading gathered = spread(team, {std::move(result.mesh), std::move(numbers)}, nullptr, 1);
    result.metric = gathered.delivery.at_vertices(result.metric);
    result.mesh = std::move(gathered.mesh);
    result.mesh.share = nullptr;
    if (team.leads()) whole = std::move(result);
  });
  checked_boundary(whole.mesh);
  return whole;
}

Sym3 layer_at(const Vec3& p) {
  return {400, 0, 0, 400, 0, std::pow(0.008 + 0.1 * std::abs(p.z - 0.5), -2)};
}

Mesh two_halves(int cells) { return halved(cube(cells)); }

void expect_close(const std::map<int, double>& found, const std::map<int, double>& exact,
                  double share) {
  ASSERT_EQ(found.size(), exact.size());
  for (const auto& [key, value] : exact) EXPECT_NEAR(found.at(key), value, share * value) << key;
}

TEST(RemeshOnRanks, KeepsRegionsTagsAndFieldsWhereSomeRanksHaveNothing) {
  Mesh mesh = two_halves(2);
  mesh.point_fields = {{"u", 1, {}}};
  mesh.cell_fields = {{"k", 1, {mesh.regions.begin(), mesh.regions.end()}}};
  for (const Vec3& p : mesh.points) mesh.point_fields[0].values.push_back(p.x + 2 * p.y);
  for (const auto& [ranks, size] : {std::pair{1, 0.3}, {7, 2.0}, {3, 0.075}}) {
    const Mesh made = remesh_on(ranks, mesh, {.size = size}).mesh;
    expect_close(volumes_by_region(made), volumes_by_region(mesh), 1e-12);
    expect_close(areas_by_tag(made), areas_by_tag(mesh), 1e-12);
    for (std::size_t v = 0; v < made.points.size(); ++v)
      EXPECT_NEAR(made.point_fields[0].values[v], made.points[v].x + 2 * made.points[v].y, 1e-6);
    EXPECT_TRUE(std::ranges::equal(made.cell_fields[0].values, made.regions));
  }
}

TEST(SlowRemeshOnRanks, MatchesOneRankOnAFineBackgroundAndGivesTheSameMeshAgain) {
  const Mesh mesh = two_halves(18);
  const RemeshRequest request{.metric = at_vertices(mesh, layer_at)};
  const RemeshResult plain = remesh(mesh, *request.metric), shared = remesh_on(5, mesh, request);
  EXPECT_NEAR(shared.quality.quality_mean, plain.quality.quality_mean, 0.005);
  EXPECT_GT(shared.quality.quality_min, 0.4);
  EXPECT_NEAR(double(shared.mesh.tets.size()) / double(plain.mesh.tets.size()), 1, 0.02);
  const Quality whole = quality(shared.mesh, shared.metric);
  EXPECT_NEAR(shared.quality.quality_mean, whole.quality_mean, 1e-12);
  EXPECT_NEAR(shared.quality.unit_edges, whole.unit_edges, 1e-12);
  for (std::size_t v = 0; v < shared.metric.size(); ++v)
    ASSERT_NEAR(shared.metric[v].zz / layer_at(shared.mesh.points[v]).zz, 1, 0.05);
  EXPECT_TRUE(remesh_on(5, mesh, request).mesh == shared.mesh);
}

TEST(SlowRemeshOnRanks, KeepsTheVolumeOfFacetsAndFindsThatOfASmoothBall) {
  Mesh ball = cube(6);
  for (Vec3& p : ball.points) {
    p = 2 * p - Vec3{1, 1, 1};
    if (p != Vec3{}) p = std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)}) * normalized(p);
  }
  ball.triangles = {};
  ball.triangle_tags = {};
  expect_close(volumes_by_region(remesh_on(4, ball, {.size = 0.09}).mesh), volumes_by_region(ball),
               1e-6);
  RemeshOptions options;
  options.surfaces = Surfaces::smooth;
  expect_close(volumes_by_region(remesh_on(4, ball, {.size = 0.09}, options).mesh),
               {{1, 4 * std::numbers::pi / 3}}, 0.005);
}

TEST(SlowRemeshOnRanks, LeavesWhatIsFrozenOrRequiredAndMeetsACount) {
  Mesh mesh = two_halves(10);
  mesh.required.tets = {0, 2500};
  RemeshOptions options;
  options.elements = 50'000;
  options.frozen_regions = {2};
  options.limits.gradation = 1.5;
  const Mesh made = remesh_on(4, mesh, {}, options).mesh;
  EXPECT_EQ(std::ranges::count(made.regions, 2), 3000);
  EXPECT_NEAR(double(made.tets.size()), 50'000, 2500);
  ASSERT_EQ(made.required.tets.size(), 2);
  for (const Index t : made.required.tets)
    EXPECT_NEAR(volume(corners(made, made.tets[t])), 1e-3 / 6, 1e-15);
}

TEST(RemeshOnRanks, HalvesACubeAlongAnyPlaneThroughItsCentre) {
  Random random(3);
  for (const auto& [ranks, cells] : {std::pair{2, 6}, {5, 7}, {9, 1}}) {
    const Vec3 normal = random.direction();
    const auto height = [&](const Vec3& p) { return dot(p - Vec3{0.5, 0.5, 0.5}, normal); };
    const RemeshResult result =
        remesh_on(ranks, with_level_field(cube(cells), height), {.size = 0.2}, cut_at(0));
    expect_close(volumes_by_region(result.mesh), {{2, 0.5}, {3, 0.5}}, 1e-9);
    EXPECT_TRUE(result.warnings.empty());
    const Mesh& made = result.mesh;
    EXPECT_GT(areas_by_tag(made).at(10), 1);
    for (std::size_t f = 0; f < made.triangles.size(); ++f) {
      const double off = std::abs(height(centroid(corners(made, made.triangles[f]))));
      ASSERT_EQ(off < 1e-9, made.triangle_tags[f] == 10);
    }
  }
}

TEST(RemeshOnRanks, CutsTheSurfacesAlone) {
  RemeshOptions options = cut_at(0.3);
  options.level_set->surfaces_only = true;
  const Mesh mesh = with_level_field(cube(6), [](const Vec3& p) { return p.x; });
  const Mesh made = remesh_on(3, mesh, {.size = 0.2}, options).mesh;
  double length = 0;
  for (std::size_t e = 0; e < made.edges.size(); ++e) {
    const auto [a, b] = corners(made, made.edges[e]);
    length += made.edge_tags[e] == 10 ? norm(b - a) : 0;
  }
  EXPECT_NEAR(length, 4, 1e-9);
}

TEST(SlowRemeshOnRanks, CutsOutABallThatAllRanksShareAndDropsASpeck) {
  const Mesh mesh = with_level_field(cube(20), [](const Vec3& p) {
    return std::min(from_centre(p) - 0.3, norm(p - Vec3{0.1, 0.1, 0.1}) - 0.07);
  });
  const double ball = 4 * std::numbers::pi / 3 * 0.027;
  RemeshOptions options = cut_at(0);
  options.surfaces = Surfaces::smooth;
  // No rank's own piece of the ball is this large.
  options.level_set->smallest_island = 0.6 * ball;
  const RemeshResult result = remesh_on(4, mesh, {}, options);
  EXPECT_NEAR(volumes_by_region(result.mesh).at(3) / ball, 1, 0.02);
  EXPECT_GT(result.quality.quality_min, 0.3);
  for (std::size_t t = 0; t < result.mesh.tets.size(); ++t) {
    const double radius = from_centre(centroid(corners(result.mesh, result.mesh.tets[t])));
    ASSERT_EQ(radius < 0.3, result.mesh.regions[t] == 3) << radius;
  }
}

TEST(RemeshOnRanks, NamesFaultsThatOnlyOneRankHas) {
  const auto with_fault = [](const std::function<void(LooseMesh&, RemeshRequest&)>& spoil) {
    return [=] {
      on_ranks(3, [&](Team& team) {
        LooseMesh part = dealt_like_cards(team, cube(2));
        RemeshRequest request{.size = 0.5};
        if (team.rank() == 1) spoil(part, request);
        remesh_parts(team, part, request, {});
      });
    };
  };
  EXPECT_TRUE(refused_with(with_fault([](auto& part, auto&) { part.mesh.points[3].x += 1e-9; }),
                           {"the very same place"}));
  EXPECT_TRUE(refused_with(with_fault([](auto& part, auto&) { part.numbers.pop_back(); }),
                           {"rank 1", "one for each"}));
  EXPECT_TRUE(
      refused_with(with_fault([](auto& part, auto&) { part.mesh.tets[0] = cube(2).tets[0]; }),
                   {"cannot be used"}));
  EXPECT_TRUE(refused_with(with_fault([](auto&, auto& request) { request.size.reset(); }),
                           {"different kinds of target"}));
}

}  // namespace
}  // namespace anisotet::samples
