#include <gtest/gtest.h>

#include <algorithm>
#include <stdexcept>

#include "core/parallel.hpp"
#include "mesh/elements.hpp"
#include "remesh/fixtures.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::fixtures {
namespace {

/// The metrics of the Unstructured Grid Adaptation Working Group (Ibanez et al., First benchmark,
/// 2017).
Sym3 linear_layer(const Vec3& p) {
  return diagonal(100, 100, std::pow(0.001 + 0.198 * std::abs(p.z - 0.5), -2));
}
Sym3 polar_with(const Vec3& p, double finest_along) {
  const double away = std::abs(std::hypot(p.x, p.y) - 0.5), angle = std::atan2(p.y, p.x);
  const double c = std::cos(angle), s = std::sin(angle);
  return std::pow(0.001 + 0.198 * away, -2) * outer({c, s, 0}) +
         std::pow(std::lerp(finest_along, 0.1, std::min(10 * away, 1.0)), -2) * outer({-s, c, 0}) +
         diagonal(0, 0, 100);
}
Sym3 polar_1(const Vec3& p) { return polar_with(p, 0.1); }
Sym3 polar_2(const Vec3& p) { return polar_with(p, 0.025); }

Mesh after_calls(Mesh mesh, const TensorAt& tensor, int calls) {
  for (int call = 0; call < calls; ++call) {
    Remesher remesher(std::move(mesh));
    adapt_to(remesher, tensor);
    mesh = std::move(remesher).mesh();
  }
  return mesh;
}

// On the same calls NASA's refine reaches a
// worst and mean quality of 0.42 and 0.898 (linear) and 0.29 and 0.845 (polar-2), and Mmg 5.8
// reaches 0.46 and 0.845 (linear), 0.41 and 0.815 (polar-2), and 0.04 and 0.646 (polar-1).

TEST(SlowBenchmark, LinearMetricIsMetAsWellAsByTheBestPublishedCodes) {
  const Mesh mesh = after_calls(unit_cube(3), linear_layer, 6);
  expect_same(checked_measures(mesh), checked_measures(unit_cube(3)));
  const Fit fit = fit_to(mesh, linear_layer);
  EXPECT_LE(mesh.tets.size(), 52000U);
  EXPECT_GE(fit.worst, 0.68);
  EXPECT_GE(fit.mean, 0.925);
  EXPECT_GE(fit.unit_edges, 0.99);
}

TEST(SlowBenchmark, MeshThatIsFitIsLeftAloneUnlessItsMetricChangesSomewhere) {
  Remesher remesher(after_calls(unit_cube(3), linear_layer, 6));
  const std::size_t vertices = remesher.mesh().points.size();
  adapt_to(remesher, linear_layer);
  EXPECT_LT(remesher.effort().counts[Operator::move].done, vertices / 2);

  // Too few vertices for a sample to find.
  const auto with_spot = [](const Vec3& p) {
    return (norm(p - Vec3{0.3, 0.3, 0.9}) < 0.08 ? 16 : 1) * linear_layer(p);
  };
  adapt_to(remesher, with_spot);
  EXPECT_GT(remesher.mesh().points.size(), vertices + 20);
}

TEST(SlowBenchmark, PolarMetricIsMetAsWellAsByTheBestPublishedCodes) {
  const Mesh mesh = after_calls(unit_cube(3), polar_2, 8);
  const Fit fit = fit_to(mesh, polar_2);
  EXPECT_LE(mesh.tets.size(), 90000U);
  EXPECT_GE(fit.worst, 0.56);
  EXPECT_GE(fit.mean, 0.905);
  EXPECT_GE(fit.unit_edges, 0.97);
}

TEST(SlowBenchmark, PolarMetricThatNoMeshCanMeetIsMetBetterThanByMmg) {
  const Mesh mesh = after_calls(unit_cube(3), polar_1, 8);
  const Fit fit = fit_to(mesh, polar_1);
  EXPECT_LE(mesh.tets.size(), 70000U);
  EXPECT_GE(fit.worst, 0.2);
  EXPECT_GE(fit.mean, 0.72);
  EXPECT_GE(fit.unit_edges, 0.88);
}

TEST(Conformity, RandomMetricsGiveValidMeshesOfTheCountAskedFor) {
  Mesh mesh = unit_cube(4);
  set_regions(mesh, [](const Vec3& p) { return p.z < 0.25 ? 1 : 2; });
  Remesher remesher(mesh);
  Random random(11);
  for (int round = 0; round < 6; ++round) {
    const Sym3 low = tensor_log(random_metric(random, 1, 8)),
               high = tensor_log(random_metric(random, 1, 8));
    RemeshGoal goal;
    goal.elements = 1000 + std::size_t(2000 * random.uniform());
    goal.acute = round % 2 == 1;
    adapt_to(
        remesher, [&](const Vec3& p) { return tensor_exp(p.x * low + (1 - p.x) * high); }, goal);
    expect_same(checked_measures(remesher.mesh()), checked_measures(mesh));
    EXPECT_NEAR(remesher.mesh().tets.size(), goal.elements, 0.05 * goal.elements);
  }
}

/// The right half's count over the left's, where its metric asks for three times as many.
double ratio_of_counts(double scale) {
  Mesh mesh = unit_cube(2);
  set_regions(mesh, [](const Vec3& p) { return p.x < 0.5 ? 1 : 2; });
  const Sym3 left = isotropic(scale), right = scale * diagonal(9, 1, 1);
  MetricField metric = sampled(mesh, [&](const Vec3& p) { return p.x < 0.6 ? left : right; });
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    if (mesh.points[v].x == 0.5) metric.sides.push_back({v, 2, right});
  }
  Remesher remesher(mesh);
  remesher.adapt(metric);
  const Mesh& result = remesher.mesh();
  for (std::size_t t = 0; t < result.tets.size(); t += 7) {
    EXPECT_EQ(metric.at(result.tets[t][0], result.regions[t]),
              result.regions[t] == 1 ? left : right);
  }
  return double(std::ranges::count(result.regions, 2)) / std::ranges::count(result.regions, 1);
}

// The density of each region may stay off by its slack, to a side that depends on the scale.
TEST(Conformity, EachRegionFollowsItsOwnMetric) {
  const std::array scales{80.0, 100.0, 125.0, 150.0};
  double mean = 0;
  for (const double scale : scales) {
    const double ratio = ratio_of_counts(scale);
    EXPECT_NEAR(ratio, 3, 3 * 2 * remeshing::tuning::kDensitySlack);
    mean += ratio / scales.size();
  }
  EXPECT_NEAR(mean, 3, 0.3);
}

TEST(Conformity, InterfaceEdgesAreSplitThoughTheSidesDisagreeOnTheLongest) {
  Mesh mesh = unit_cube(3);
  set_regions(mesh, [](const Vec3& p) { return std::abs(p.z - 0.5) < 0.1 ? 2 : 1; });
  for (Vec3& p : mesh.points) p.z = std::abs(p.z - 0.5) < 0.2 ? 0.5 + 0.01 * (p.z - 0.5) : p.z;
  const Sym3 rock = diagonal(900, 9, 30), layer = diagonal(4, 400, 30);
  MetricField metric = sampled(mesh, [&](const Vec3&) { return rock; });
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    if (std::abs(mesh.points[v].z - 0.5) < 0.1) metric.sides.push_back({v, 2, layer});
  }
  Remesher remesher(mesh);
  remesher.adapt(metric);
  const Mesh& result = remesher.mesh();
  double longest = 0;
  for (std::size_t t = 0; t < result.tets.size(); ++t) {
    const auto p = corners(result, result.tets[t]);
    for (const auto& [i, j] : kTetEdges) {
      longest = std::max(longest,
                         std::sqrt(quadratic(result.regions[t] == 2 ? layer : rock, p[i] - p[j])));
    }
  }
  EXPECT_LT(longest, 3.2);
}

TEST(Conformity, PlateThinnerThanTheSizeStillGetsUnitEdges) {
  Mesh mesh = unit_cube(3);
  for (Vec3& p : mesh.points) p.z /= 1000;
  const Mesh result = after_calls(
      mesh, [](const Vec3&) { return isotropic(400); }, 1);
  expect_same(checked_measures(result), checked_measures(mesh));
  // Equilateral triangles with edges of 1/20 tile the unit square 1600 / sqrt 3 times.
  EXPECT_NEAR(std::ranges::count(result.triangle_tags, 5), 924, 0.15 * 924);
}

TEST(SlowConformity, ScaleAndPlaceAndFlatnessDoNotMatter) {
  const TensorAt tensor = [](const Vec3& p) { return diagonal(60, 120, 50 + 400 * p.x); };
  const Mesh plain = after_calls(unit_cube(3), tensor, 1);
  const Fit expected = fit_to(plain, tensor);
  const std::vector<std::pair<Vec3, Vec3>> maps{{{1e-6, 1e-6, 1e-6}, {}},
                                                {{1e6, 1e6, 1e6}, {}},
                                                {{1, 1, 1}, {512000, 6100000, -2400}},
                                                {{1000, 1000, 1}, {}}};
  for (const auto& map : maps) {
    const Vec3 s = map.first, shift = map.second;
    Mesh mesh = unit_cube(3);
    for (Vec3& p : mesh.points) p = shift + Vec3{s.x * p.x, s.y * p.y, s.z * p.z};
    const TensorAt mapped = [&](const Vec3& p) {
      const Sym3 m = tensor({(p.x - shift.x) / s.x, 0, 0});
      return diagonal(m.xx / (s.x * s.x), m.yy / (s.y * s.y), m.zz / (s.z * s.z));
    };
    const Mesh result = after_calls(mesh, mapped, 1);
    expect_same(checked_measures(result), checked_measures(mesh));
    EXPECT_NEAR(result.tets.size(), plain.tets.size(), 0.04 * plain.tets.size());
    EXPECT_NEAR(fit_to(result, mapped).mean, expected.mean, 0.01);
    EXPECT_GT(fit_to(result, mapped).worst, 0.5);
  }
}

TEST(Conformity, TiltedFacesFarFromTheOriginStillCountAsFlat) {
  Mesh mesh = unit_cube(5);
  for (Vec3& p : mesh.points) {
    p = Vec3{512000, 6100000, -2400} +
        100 * Vec3{p.x + 0.31 * p.y, p.y - 0.27 * p.z, p.z + 0.13 * p.x};
  }
  Remesher remesher(mesh);
  adapt_to_size(remesher, 1000);
  expect_same(checked_measures(remesher.mesh()), checked_measures(mesh));
  EXPECT_LE(remesher.mesh().points.size(), 10U);
}

TEST(Conformity, HundredfoldJumpAcrossOneEdgeEnds) {
  const Mesh mesh = unit_cube(4);
  const Mesh result = after_calls(
      mesh,
      [](const Vec3& p) {
        return isotropic(p == Vec3{0.5, 0.5, 0.5} ? 4e4 : 4);
      },
      1);
  expect_same(checked_measures(result), checked_measures(mesh));
  // The centre's ball has the volume 1/16, over which 8 exp(13.8 w) has the mean 18,200 for its
  // weight w. That is 9,700 regular elements, but the sizes grow too fast for any mesh to follow.
  EXPECT_NEAR(result.tets.size(), 9700, 0.5 * 9700);
}

TEST(SlowDeterminism, AnyNumberOfThreadsGivesTheSameMesh) {
  std::array<Mesh, 2> results;
  for (const int threads : {1, 2}) {
    with_threads(threads,
                 [&] { results[threads - 1] = after_calls(unit_cube(3), linear_layer, 2); });
  }
  EXPECT_TRUE(results[0] == results[1]);
}

TEST(Determinism, OrderWithinElementsAndOfFacesDoesNotMatter) {
  const Mesh mesh = unit_cube(3);
  Mesh shuffled = mesh;
  for (Tet& tet : shuffled.tets) tet = {tet[3], tet[0], tet[2], tet[1]};
  for (Triangle& face : shuffled.triangles) face = {face[1], face[2], face[0]};
  std::ranges::reverse(shuffled.triangles);
  std::ranges::reverse(shuffled.triangle_tags);
  const TensorAt tensor = [](const Vec3& p) { return isotropic(20 + 30 * p.y); };
  EXPECT_TRUE(after_calls(mesh, tensor, 1) == after_calls(shuffled, tensor, 1));
}

TEST(Interruption, LeavesTheEarlierMesh) {
  Remesher remesher(unit_cube(2));
  RemeshGoal goal;
  goal.progress = [](std::string_view, double done) {
    if (done > 0) throw std::runtime_error("stop");
  };
  const Measures before = checked_measures(remesher.mesh());
  EXPECT_THROW(adapt_to(remesher, linear_layer, goal), std::runtime_error);
  EXPECT_EQ(remesher.mesh().tets.size(), 48U);
  expect_same(checked_measures(remesher.mesh()), before);
}

}  // namespace
}  // namespace anisotet::fixtures
