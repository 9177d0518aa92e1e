#include "metric/limits.hpp"

#include <limits>

#include "metric/samples.hpp"

namespace anisotet::samples {
namespace {

MetricField everywhere(const Mesh& mesh, const Sym3& tensor) {
  return {std::vector(mesh.points.size(), tensor), {}};
}

Sizing sized_by(const SizeLimits& limits, double volume = 0, bool keep_shape = false) {
  return {limits, volume, keep_shape};
}

SizeLimits between(std::optional<double> hmin, std::optional<double> hmax) {
  return {hmin, hmax, {}, {}};
}

SizeLimits graded_by(double ratio) { return {{}, {}, ratio, {}}; }

TEST(MetricVolume, IntegratesASizeThatVariesGeometrically) {
  // sqrt det M = exp(k x), whose integral is (e^k - 1) / k, however coarse the mesh.
  for (const double k : {0.1, 3.0, 14.0}) {
    const Mesh mesh = cube(1);
    const auto metric =
        at_vertices(mesh, [&](const Vec3& p) { return diagonal(std::exp(2 * k * p.x), 1, 1); });
    EXPECT_NEAR(metric_volume(mesh, metric) * k / std::expm1(k), 1, 1e-4);
  }
}

TEST(Sizing, ClampsEachSizeAndTheAspectRatio) {
  const Mesh mesh = cube(1);
  MetricField metric = everywhere(mesh, rotated(1, 2, {1e6, 400, 1}));
  apply_sizing(mesh, metric, sized_by(between(0.01, 0.1)));
  EXPECT_TRUE(is_near(metric.at_vertex[3], rotated(1, 2, {1e4, 400, 100}), 1e-10));
  apply_sizing(mesh, metric, sized_by({{}, {}, {}, 2}));
  EXPECT_TRUE(is_near(metric.at_vertex[3], rotated(1, 2, {1e4, 2500, 2500}), 1e-7));
}

TEST(Sizing, OnlyRescalesATensorWhoseShapeMustStay) {
  const Mesh mesh = cube(1);
  const Sym3 shape = rotated(1, 2, {100, 10, 1});
  MetricField metric = everywhere(mesh, shape);
  apply_sizing(mesh, metric, sized_by(between({}, 0.1), 0, true));
  EXPECT_TRUE(is_near(metric.at_vertex[0], 100 * shape, 1e-10));
  apply_sizing(mesh, metric, sized_by(between(0.05, {}), 0, true));
  EXPECT_TRUE(is_near(metric.at_vertex[0], 4 * shape, 1e-10));
}

TEST(Sizing, FindsTheFactorWithTheLimitsApplied) {
  // Of rank one but for rounding: hmax sets two sizes, so the third must be 1e-3.
  const Mesh mesh = cube(2);
  MetricField metric = everywhere(mesh, diagonal(1, 1e-12, 1e-12));
  const SizedMetric sized = apply_sizing(mesh, metric, sized_by(between({}, 0.5), 4000));
  EXPECT_EQ(sized.obstacle, SizedMetric::Obstacle::none);
  EXPECT_NEAR(sized.volume, 4000, 41);
  EXPECT_TRUE(is_near(metric.at_vertex[5], diagonal(1e6, 4, 4), 0.021));
}

TEST(Sizing, NamesTheLimitThatPreventsTheVolume) {
  const Mesh mesh = cube(2);
  for (const bool keep_shape : {false, true}) {
    MetricField metric = everywhere(mesh, isotropic(3));
    SizedMetric sized = apply_sizing(mesh, metric, sized_by(between({}, 0.1), 10, keep_shape));
    EXPECT_EQ(sized.obstacle, SizedMetric::Obstacle::hmax);
    EXPECT_NEAR(sized.volume, 1000, 1e-6);
    sized = apply_sizing(mesh, metric, sized_by(between(0.5, {}), 1e6, keep_shape));
    EXPECT_EQ(sized.obstacle, SizedMetric::Obstacle::hmin);
    EXPECT_NEAR(sized.volume, 8, 1e-6);
  }
}

TEST(Sizing, RefusesLimitsThatMakeNoSense) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (const SizeLimits& limits : {between(0, {}), between({}, -1), between(2, 1), between(nan, {}),
                                   graded_by(1), SizeLimits{{}, {}, {}, 0.5}}) {
    EXPECT_THROW(require_valid(limits), InputError);
  }
  EXPECT_NO_THROW(require_valid({1, 1, 1.01, 1}));
}

TEST(Gradation, LetsSizesGrowLinearlyFromAFinePlane) {
  const Mesh mesh = cube(6);
  for (const bool keep_shape : {false, true}) {
    MetricField metric{
        at_vertices(mesh, [](const Vec3& p) { return isotropic(p.x == 0 ? 1e4 : 1); }), {}};
    apply_sizing(mesh, metric, sized_by(graded_by(1.5), 0, keep_shape));
    for (std::size_t v = 0; v < mesh.points.size(); ++v) {
      const double size = 0.01 + std::log(1.5) * mesh.points[v].x;
      ASSERT_TRUE(is_near(metric.at_vertex[v], isotropic(1 / (size * size)), 0.011));
    }
  }
}

TEST(Gradation, NeverCoarsensAndReachesTheVolume) {
  const Mesh mesh = shaken_cube(5);
  const auto wanted = at_vertices(mesh, [](const Vec3& p) {
    return rotated(3 * p.x, 5 * p.y, {p.z == 0 ? 1e5 : 10, 30, 1});
  });
  MetricField metric{wanted, {}};
  apply_sizing(mesh, metric, sized_by(graded_by(1.3)));
  for (std::size_t v = 0; v < wanted.size(); ++v) {
    ASSERT_TRUE(is_positive_definite((1 + 1e-9) * metric.at_vertex[v] - wanted[v]));
  }
  metric = {wanted, {}};
  apply_sizing(mesh, metric, sized_by(graded_by(1.3), 500));
  EXPECT_NEAR(metric_volume(mesh, metric.at_vertex), 500, 6);
}

TEST(Gradation, CrossesAnInterfaceWithoutTurningEitherTensor) {
  const Mesh mesh = halved(cube(4));
  const Sym3 fine = diagonal(1e4, 1e3, 1e5), coarse = rotated(1, 1, {10, 1, 0.1});
  MetricField metric{at_vertices(mesh, [&](const Vec3& p) { return p.x <= 0.5 ? fine : coarse; }),
                     {}};
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    if (mesh.points[v].x == 0.5) metric.sides.push_back({v, 2, coarse});
  }
  const Index shared = metric.sides[0].vertex;
  apply_sizing(mesh, metric, sized_by(graded_by(2), 0, true));
  EXPECT_TRUE(is_near(metric.at(shared, 1), fine, 1e-12));
  // The mean sizes were 0.01 and 1, and may now differ by a factor of two.
  EXPECT_TRUE(is_near(metric.at(shared, 2), 2500 * coarse, 1e-9));
}

}  // namespace
}  // namespace anisotet::samples
