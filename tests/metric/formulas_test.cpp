#include "metric/formulas.hpp"

#include "metric/own_metric.hpp"
#include "metric/samples.hpp"

namespace anisotet::samples {
namespace {

TEST(AdapMetric, MatchesAUniformHessianWorkedByHand) {
  // With |H| = diag(h, 0, 0) and a = 1 + h / alpha, M = a^(1/5) diag(a, 1, 1). Its volume
  // a^(4/5) must be 2.
  const double a = std::pow(2.0, 1.25), factor = std::pow(a, 0.2);
  const auto metric = adap_metric({rotated(0.3, 0.9, {-5, 0, 0})}, std::vector{0.7});
  EXPECT_TRUE(is_near(metric[0], rotated(0.3, 0.9, {factor * a, factor, factor}), 1e-9));
}

TEST(AdapMetric, MatchesTwoHessiansWorkedByHand) {
  // With H = h I on a third of the domain, M = a^(4/5) I there, and (2 + a^(6/5)) / 3 = 2.
  const auto metric = adap_metric({Sym3{}, diagonal(9, -9, 9)}, std::vector{2.0, 1.0});
  EXPECT_TRUE(is_near(metric[0], isotropic(1), 1e-12));
  EXPECT_TRUE(is_near(metric[1], isotropic(std::pow(4.0, 2.0 / 3)), 1e-9));
}

TEST(AdapMetric, DoublesTheVolumeWhateverTheScaleOfTheSolution) {
  const std::vector volumes{1.0, 2.0, 1e-3};
  for (const double scale : {1e-19, 1.0, 1e12}) {
    const auto metric = adap_metric({scale * diagonal(1, 2, -3), scale * rotated(1, 2, {0, 40, 1}),
                                     scale * diagonal(1e5, 0, 0)},
                                    volumes);
    double total = 0;
    for (int v = 0; v < 3; ++v) total += volumes[v] * std::sqrt(determinant(metric[v]));
    EXPECT_NEAR(total, 2 * 3.001, 1e-8);
  }
}

TEST(Metrics, LeaveFewerElementsToFlatPartsAtAHigherConcentration) {
  // Where a thousandth of the domain is curved, the flat rest gets 1 - concentration of them.
  const std::vector volumes{0.999, 0.001};
  const std::vector hessians{Sym3{}, isotropic(7)};
  for (const double concentration : {0.5, 0.9}) {
    for (const auto& metric :
         {adap_metric(hessians, volumes, concentration),
          dmp_adap_metric({isotropic(3), isotropic(3)}, hessians, volumes, concentration)}) {
      const double flat = volumes[0] * std::sqrt(determinant(metric[0]));
      const double curved = volumes[1] * std::sqrt(determinant(metric[1]));
      EXPECT_NEAR(flat / (flat + curved), 1 - concentration, 1e-3);
    }
  }
}

TEST(Metrics, FallBackWhereNothingIsCurved) {
  const std::vector volumes{1.0};
  EXPECT_TRUE(is_near(adap_metric({Sym3{}}, volumes)[0], isotropic(1), 1e-15));
  EXPECT_TRUE(is_near(interpolation_metric({Sym3{}}, volumes)[0], isotropic(1), 1e-15));
  EXPECT_TRUE(is_near(dmp_adap_metric({diagonal(8, 1, 1)}, std::vector{Sym3{}}, volumes)[0],
                      diagonal(0.25, 2, 2), 1e-14));
}

TEST(DmpMetric, IsTheInverseOfD) {
  EXPECT_TRUE(is_near(dmp_metric({rotated(0.5, 2, {100, 10, 1})})[0],
                      rotated(0.5, 2, {0.01, 0.1, 1}), 1e-13));
}

TEST(DmpAdapMetric, MatchesValuesWorkedByHand) {
  // First vertex: D |H| = diag(8, 3, 0), so B = (1/2) * 1 * 64 = 32.
  // Second: D = 5 I and |H| = I, so B = (1/5) * (1/5) * 25 = 1.
  // alpha = ((1 * 8 + 3 * 1) / 4)^(5/3).
  const double alpha = std::pow(11.0 / 4, 5.0 / 3);
  const std::vector hessians{rotated(1, 2, {1, -3, 0}), isotropic(-1)};
  for (const double unit : {1.0, 1e-19}) {
    const auto metric = dmp_adap_metric({unit * rotated(1, 2, {8, 1, 1}), isotropic(5 * unit)},
                                        hessians, std::vector{1.0, 3.0});
    EXPECT_TRUE(
        is_near(metric[0], std::pow(1 + 32 / alpha, 0.4) * rotated(1, 2, {0.25, 2, 2}), 1e-7));
    EXPECT_TRUE(is_near(metric[1], isotropic(std::pow(1 + 1 / alpha, 0.4)), 1e-7));
  }
}

TEST(DmpAdapMetric, TakesTheNormOfAProductThatIsNotSymmetric) {
  // H = 2 v v' with v = (1, 1, 0) / sqrt 2, so |D H| = 2 |D v| = sqrt(130) and B = 65. Beside a
  // vertex with B = 1, the ratio of the metrics' sizes shows it.
  const auto metric =
      dmp_adap_metric({diagonal(8, 1, 1), isotropic(1)},
                      std::vector{outer({1, 1, 0}), isotropic(1)}, std::vector{0.0, 1.0});
  EXPECT_TRUE(is_near(metric[0], std::pow(66.0, 0.4) * diagonal(0.25, 2, 2), 1e-7));
}

TEST(InterpolationMetric, MatchesAUniformHessianWorkedByHand) {
  // M = a^(-1/7) diag(a, 1, 1) has the volume a^(2/7), which must be 10.
  const double a = std::pow(10.0, 3.5);
  EXPECT_TRUE(is_near(interpolation_metric({diagonal(0, 3, 0)}, std::vector{1.0})[0],
                      std::pow(a, -1.0 / 7) * diagonal(1, a, 1), 1e-8));
}

TEST(OwnMetric, IsRoundOnCubesAndStretchedOnSlabs) {
  // A cube's sixth has the volume of an equilateral tetrahedron with the edge 2^(1/6) h.
  for (const Sym3& tensor : own_metric(cube(4))) {
    ASSERT_TRUE(is_near(tensor, isotropic(16 / std::cbrt(2.0)), 1e-9));
  }
  for (const Sym3& tensor : own_metric(box_mesh({{{0, 0, 0}, {100, 100, 1}}, {2, 2, 2}, {}}))) {
    ASSERT_NEAR(std::log10(std::sqrt(tensor.zz / tensor.xx)), 2, 0.2);
  }
}

}  // namespace
}  // namespace anisotet::samples
