#include <gtest/gtest.h>

#include <algorithm>

#include "mesh/elements.hpp"
#include "mesh/spread/spread.hpp"
#include "remesh/fixtures.hpp"
#include "thread_team.hpp"

namespace anisotet::fixtures {
namespace {

/// Among the edges whose midpoints satisfy `counts`.
double positive_share(const Mesh& mesh, const std::function<Sym3(int)>& diffusion,
                      const std::function<bool(const Vec3&)>& counts) {
  double positive = 0, all = 0;
  for (const auto& [edge, entry] : couplings(mesh, diffusion)) {
    if (!counts(centroid(corners(mesh, edge)))) continue;
    ++all;
    positive += entry > 0;
  }
  EXPECT_GT(all, 100);
  return positive / all;
}

bool is_within(const Vec3& p, const Vec3& centre, const Vec3& half) {
  const Vec3 d = p - centre;
  return std::abs(d.x) < half.x && std::abs(d.y) < half.y && std::abs(d.z) < half.z;
}

// The Delaunay mesh of the A15 points is acute, so deep inside no coupling may be positive.
// The larger counts are seeded in many parts, with many sites beside a cut.
class SlowAcuteCounts : public testing::TestWithParam<std::size_t> {};
INSTANTIATE_TEST_SUITE_P(, SlowAcuteCounts, testing::Values(60000, 90000, 200000));

TEST_P(SlowAcuteCounts, InteriorOfEachRegionHasNoPositiveCoupling) {
  Mesh mesh = unit_cube(2);
  set_regions(mesh, [](const Vec3& p) { return p.x < 0.5 ? 1 : 2; });
  const auto diffusion = [](int region) {
    return isotropic(1) + outer(normalized(Vec3{0.2, region == 1 ? 1.0 : -1.0, 1}));
  };
  MetricField metric =
      sampled(mesh, [&](const Vec3& p) { return inverse(diffusion(p.x < 0.6 ? 1 : 2)); });
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    if (mesh.points[v].x == 0.5) metric.sides.push_back({v, 2, inverse(diffusion(2))});
  }
  RemeshGoal goal;
  goal.elements = GetParam();
  goal.acute = true;
  Remesher remesher(mesh);
  remesher.adapt(metric, goal);
  expect_same(checked_measures(remesher.mesh()), checked_measures(mesh));
  EXPECT_NEAR(remesher.mesh().tets.size(), GetParam(), 0.05 * GetParam());
  EXPECT_EQ(
      positive_share(
          remesher.mesh(), diffusion,
          [](const Vec3& p) {
            return is_within({std::abs(p.x - 0.5), p.y, p.z}, {0.25, 0.5, 0.5}, {0.13, 0.35, 0.35});
          }),
      0);
}

TEST(SlowAcute, LatticeIsLaidWhereAGradedMetricLevelsOff) {
  Remesher remesher(unit_cube(10));
  RemeshGoal goal;
  goal.elements = 40000;
  goal.acute = true;
  adapt_to(
      remesher,
      [](const Vec3& p) { return isotropic(1 + 0.02 * p.y + 20 * std::max(0.0, 0.2 - p.x)); },
      goal);
  EXPECT_NEAR(remesher.mesh().tets.size(), 40000, 2000);
  EXPECT_EQ(positive_share(
                remesher.mesh(), [](int) { return isotropic(1); },
                [](const Vec3& p) {
                  return is_within(p, {0.65, 0.5, 0.5}, {0.18, 0.3, 0.3});
                }),
            0);
}

// Without a lattice one coupling in twenty is positive.
TEST(SlowAcute, RanksLayOneLatticeAcrossTheirBorders) {
  on_ranks(7, [](Team& team) {
    Remesher remesher(spread_from_leader(team, unit_cube(14)).mesh);
    RemeshGoal goal;
    goal.elements = 60000;
    goal.acute = true;
    adapt_to(
        remesher, [](const Vec3&) { return isotropic(1); }, goal);
    const Mesh whole = gather(remesher.mesh());
    if (!team.leads()) return;
    const auto is_deep = [](const Vec3& p) {
      return is_within(p, {0.5, 0.5, 0.5}, {0.3, 0.3, 0.3});
    };
    EXPECT_EQ(positive_share(
                  whole, [](int) { return isotropic(1); }, is_deep),
              0);
  });
}

TEST(SlowAcute, EachPlateauOfARegionGetsALatticeOfItsOwnSizeOnAnyRanks) {
  for (const int ranks : {1, 5}) {
    on_ranks(ranks, [](Team& team) {
      Remesher remesher(team.is_alone() ? unit_cube(20)
                                        : spread_from_leader(team, unit_cube(20)).mesh);
      RemeshGoal goal;
      goal.elements = 120000;
      goal.acute = true;
      adapt_to(
          remesher, [](const Vec3& p) { return isotropic(p.x < 0.52 ? 1 : 2); }, goal);
      const Mesh whole = gather(remesher.mesh());
      if (!team.leads()) return;
      for (const double x : {0.25, 0.78}) {
        const auto is_deep = [&](const Vec3& p) {
          return is_within(p, {x, 0.5, 0.5}, {0.07, 0.3, 0.3});
        };
        EXPECT_EQ(positive_share(
                      whole, [](int) { return isotropic(1); }, is_deep),
                  0)
            << x;
      }
    });
  }
}

/// Solves by Gauss-Seidel, with a narrow peak on the boundary as the only data.
void relax(const Mesh& mesh, const Sym3& diffusion, std::vector<double>& values) {
  std::vector<std::vector<std::pair<Index, double>>> rows(mesh.points.size());
  for (const auto& [edge, entry] : couplings(mesh, [&](int) { return diffusion; })) {
    rows[edge[0]].emplace_back(edge[1], -entry);
    rows[edge[1]].emplace_back(edge[0], -entry);
  }
  for (const Triangle& face : mesh.triangles) {
    for (const Index v : face) {
      rows[v].clear();
      values[v] = mesh.points[v] == Vec3{0.5, 0.5, 0};
    }
  }
  for (int sweep = 0; sweep < 300; ++sweep) {
    for (std::size_t v = 0; v < rows.size(); ++v) {
      double sum = 0, total = 0;
      for (const auto& [w, weight] : rows[v]) {
        sum += weight * values[w];
        total += weight;
      }
      if (total > 0) values[v] = sum / total;
    }
  }
}

TEST(Repair, RemovesTheUndershootOfAnUnalignedMesh) {
  const Sym3 diffusion = isotropic(1) + 6 * outer(normalized(Vec3{1, -1, 0.5}));
  Mesh mesh = unit_cube(6);
  mesh.required.points = {
      Index(std::ranges::find(mesh.points, Vec3{0.5, 0.5, 0}) - mesh.points.begin())};
  Remesher remesher(mesh);
  MetricField metric = sampled(mesh, [&](const Vec3&) { return 60 * inverse(diffusion); });
  const MeanBounds bounds{
      [&](const auto&, int) { return diffusion; }, {1, 2, 3, 4, 5, 6}, {}, {}, 0.0, 1.0, 1e-10};
  std::vector<double> values(mesh.points.size());
  relax(mesh, diffusion, values);
  ASSERT_LT(std::ranges::min(values), -1e-3);
  for (int attempt = 0; attempt < 10 && std::ranges::min(values) < -1e-10; ++attempt) {
    remesher.repair(values, metric, bounds, {attempt});
    relax(remesher.mesh(), diffusion, values);
  }
  EXPECT_GE(std::ranges::min(values), -1e-10);
  expect_same(checked_measures(remesher.mesh()), checked_measures(mesh));
  EXPECT_NEAR(remesher.mesh().tets.size(), mesh.tets.size(), 0.1 * mesh.tets.size());
}

}  // namespace
}  // namespace anisotet::fixtures
