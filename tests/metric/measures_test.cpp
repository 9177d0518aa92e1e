#include "metric/measures.hpp"

#include <numbers>

#include "metric/conformity.hpp"
#include "metric/samples.hpp"

namespace anisotet::samples {
namespace {

constexpr double kPi = std::numbers::pi;

ElementTensor same_tensor(const Sym3& tensor) {
  return [tensor](Index) { return tensor; };
}

/// With edges of length sqrt 8.
Mesh equilateral() {
  Mesh mesh;
  mesh.points = {{1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}};
  mesh.tets = {{0, 1, 2, 3}};
  mesh.regions = {1};
  return mesh;
}

TEST(Alignment, IsOneForAnElementThatIsEquilateralInTheMetric) {
  const Sym3 stretch = rotated(0.7, 0.2, {1000, 3, 1});
  Mesh mesh = equilateral();
  for (Vec3& p : mesh.points) p = stretch * p;
  const auto p = corners(mesh, mesh.tets[0]);
  EXPECT_NEAR(alignment(p, 1e19 * rotated(0.7, 0.2, {1e-6, 1.0 / 9, 1})), 1, 1e-7);
  // Against I the eigenvalues are those of the stretch to the power -2.
  EXPECT_NEAR(alignment(p, isotropic(1)), std::cbrt(9e6), 1e-6);
}

// Li and Huang's tables for their Example 4.2, on the structured mesh.
TEST(Uniformity, GivesThePublishedStructuredRows) {
  struct Row {
    Sym3 diffusion;
    double l2, max;
  };
  const Mesh mesh =
      box_mesh({.cells = {5, 5, 5}, .holes = {Bounds3{{0.4, 0.4, 0.4}, {0.6, 0.6, 0.6}}}});
  for (const Row& row : {Row{rotated(kPi / 4, kPi / 4, {100, 10, 10}), 2.32, 2.58},
                         Row{rotated(kPi / 4, 3 * kPi / 4, {100, 10, 10}), 7.15, 9.42},
                         Row{rotated(kPi / 4, kPi / 4, {1000, 1, 1}), 46.04, 49.99}}) {
    const Uniformity found = uniformity(mesh, same_tensor(inverse(row.diffusion)));
    EXPECT_NEAR(found.q_ali_l2, row.l2, 0.005);
    EXPECT_NEAR(found.q_ali_max, row.max, 0.005);
    EXPECT_NEAR(found.q_eq_l2, 1, 1e-12);
  }
}

TEST(Uniformity, WeighsEquidistributionByVolume) {
  // Half of the elements have three times the metric volume of the others: Q_eq is 1/2 or 3/2.
  const Mesh mesh = halved(cube(2));
  const ElementTensor metric = [&](Index t) {
    return diagonal(mesh.regions[t] == 2 ? 9 : 1, 1, 1);
  };
  EXPECT_NEAR(uniformity(mesh, metric).q_eq_l2, std::sqrt(1.25), 1e-12);
  EXPECT_NEAR(uniformity(mesh, metric).q_eq_max, 1.5, 1e-12);
  const ElementQuality each = element_quality(mesh, metric);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    ASSERT_FLOAT_EQ(each.q_eq[t], mesh.regions[t] == 2 ? 1.5F : 0.5F);
  }
}

TEST(SufficientConditions, FailOneAfterAnotherAsDIsStretched) {
  // For D = diag(k, 1, 1) the eigenvalues are k^(2/3), k^(-1/3) and k^(-1/3), and the largest
  // entry of the element's matrix is a multiple of k - 2.
  const auto met = [](double k) {
    const Conditions found = sufficient_conditions(equilateral(), same_tensor(diagonal(k, 1, 1)));
    return std::array{found.alignment, found.norm, found.non_obtuse};
  };
  EXPECT_EQ(met(1.35), (std::array{1.0, 1.0, 1.0}));
  EXPECT_EQ(met(1.36), (std::array{0.0, 1.0, 1.0}));
  EXPECT_EQ(met(1.55), (std::array{0.0, 0.0, 1.0}));
  EXPECT_EQ(met(2), (std::array{0.0, 0.0, 1.0}));
  EXPECT_EQ(met(2.01), (std::array{0.0, 0.0, 0.0}));
}

TEST(Conformity, MatchesACubeCutIntoSix) {
  // 12 edges of length 1, 6 of sqrt 2 and one of sqrt 3, here times 0.9. Each element has the
  // volume 1/6, and its squared edges sum to 10.
  const Mesh mesh = cube(1);
  const Quality found = measure_quality(mesh, {std::vector(8, isotropic(0.81)), {}});
  EXPECT_NEAR(found.length_min, 0.9, 1e-12);
  EXPECT_NEAR(found.length_max, 0.9 * std::sqrt(3.0), 1e-12);
  EXPECT_NEAR(found.unit_edges, 18.0 / 19, 1e-12);
  EXPECT_NEAR(found.quality_min, 0.6 * std::cbrt(2.0), 1e-12);
  EXPECT_NEAR(found.quality_mean, 0.6 * std::cbrt(2.0), 1e-12);
}

TEST(Conformity, IntegratesLengthsAndTakesTheFinestCornerForShape) {
  MetricField metric{std::vector(4, isotropic(1.0 / 8)), {}};
  metric.at_vertex[2] = isotropic(2);
  const Quality found = measure_quality(equilateral(), metric);
  EXPECT_NEAR(found.length_max, 3 / std::log(4.0), 1e-12);
  EXPECT_NEAR(found.unit_edges, 0.5, 1e-12);
  EXPECT_NEAR(found.quality_min, 1, 1e-12);
  metric.at_vertex[2] = diagonal(8, 1, 1);
  EXPECT_NEAR(measure_quality(equilateral(), metric).quality_min, 0.6, 1e-12);
}

}  // namespace
}  // namespace anisotet::samples
