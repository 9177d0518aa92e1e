#include <gmock/gmock.h>

#include "adapt/check.hpp"
#include "adapt/problems.hpp"
#include "adapt/steady_stage.hpp"
#include "core/parallel.hpp"

namespace anisotet::samples {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

double l2_error_of(const Adapted& result) {
  return result.rounds.back().errors.value_or(ErrorNorms{kInfinity, kInfinity}).l2;
}

/// Flow along x through two halves in series, from u = 0 to u = 1.
Problem two_layers(double first, double second) {
  Problem problem;
  problem.materials[1].diffusion.constant = first * diagonal(1, 4, 9);
  problem.materials[2].diffusion.constant = second * diagonal(1, 9, 1);
  problem.surfaces[1] = given_value(0);
  problem.surfaces[2] = given_value(1);
  return problem;
}

TEST(Loop, LeavesTheMeshAloneWithoutAMetric) {
  const Mesh start = cube_with_hole(5);
  const Adapted result = adapt_and_solve(start, hole_3(), adapt_options(MetricKind::none, 9999));
  EXPECT_TRUE(result.mesh == start);
  ASSERT_EQ(result.rounds.size(), 1);
  // The first row of Li and Huang's table for this case.
  EXPECT_NEAR(result.rounds[0].u_min, -6.15e-2, 1e-4);
  EXPECT_NEAR(result.rounds[0].uniformity.q_ali_l2, 46.04, 0.01);
  EXPECT_EQ(result.bounds, BoundsMode::report);
  EXPECT_EQ(result.solution.verdict.kind, Verdict::Kind::violated);
}

TEST(Loop, RefusesACountThatNoMemoryHoldsBeforeAnyWork) {
  AdaptOptions options = adapt_options(MetricKind::dmp, 1'000'000'000'000);
  options.on_round = [](const Figures&) { FAIL() << "a round ran"; };
  EXPECT_THROW(adapt_and_solve(cube_with_hole(5), hole_3(), options), InputError);
}

TEST(Loop, RemeshesOnceForAMetricThatIsOneTensor) {
  AdaptOptions options = adapt_options(MetricKind::identity, 1500);
  std::vector<int> told;
  options.on_round = [&](const Figures& figures) { told.push_back(figures.round); };
  const Adapted result = adapt_and_solve(cube_with_hole(5), hole_3(), options);
  EXPECT_THAT(told, ElementsAre(0, 1));
  EXPECT_NEAR(double(result.mesh.tets.size()), 1500, 75);
  EXPECT_EQ(result.quality.q_ali.size(), result.mesh.tets.size());
}

TEST(Loop, StopsEarlyAndStaysExactWhereTheSolutionIsLinearOnEachSide) {
  const Adapted result =
      adapt_and_solve(halved(cube(2)), two_layers(1, 3), adapt_options(MetricKind::adap, 1200));
  EXPECT_LE(result.rounds.size(), 3);
  EXPECT_LT(result.rounds.back().uniformity.q_eq_max, 3);
  for (std::size_t v = 0; v < result.mesh.points.size(); ++v) {
    const double x = result.mesh.points[v].x;
    ASSERT_NEAR(result.solution.u[v], x < 0.5 ? 1.5 * x : 0.5 + 0.5 * x, 1e-10);
  }
}

TEST(Loop, NamesTheLimitThatPreventsTheCount) {
  AdaptOptions options = adapt_options(MetricKind::identity, 20000);
  options.limits.hmin = 0.25;
  const Adapted result = adapt_and_solve(cube(3), bump(), options);
  EXPECT_LT(result.mesh.tets.size(), 1000);
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("hmin = 0.25")));
}

TEST(SlowLoop, GivesEveryMetricItsCountAndKeepsTheRegionsAtAHighContrast) {
  for (const MetricKind kind :
       {MetricKind::identity, MetricKind::adap, MetricKind::dmp, MetricKind::dmp_adap}) {
    const Adapted result =
        adapt_and_solve(halved(cube(4)), two_layers(1e-19, 1e-11), adapt_options(kind, 3000));
    EXPECT_NEAR(double(result.mesh.tets.size()), 3000, 150);
    EXPECT_NEAR(measure_extent(result.mesh).region_volume.at(2), 0.5, 1e-12);
    EXPECT_NEAR(result.solution.balance.outflow.at(1) / 2e-19, 1, 1e-6);
    EXPECT_THAT(result.warnings, ElementsAre());
  }
}

TEST(SlowLoop, ShowsThePapersFindingsOnTheBump) {
  const auto error = [](MetricKind kind, std::size_t elements) {
    return l2_error_of(adapt_and_solve(cube(8), bump(), adapt_options(kind, elements)));
  };
  // At the published counts, the published errors are 5.67e-2 and 1.41e-2.
  const double coarse = error(MetricKind::adap, 2865), fine = error(MetricKind::adap, 17304);
  EXPECT_LT(coarse, 5.67e-2);
  EXPECT_LT(fine, 1.41e-2);
  const double order = 3 * std::log(coarse / fine) / std::log(17304.0 / 2865);
  EXPECT_GT(order, 1.8);

  const double mixed = error(MetricKind::dmp_adap, 2865);
  EXPECT_LT(coarse, mixed);
  EXPECT_LT(mixed, error(MetricKind::dmp, 2865));
}

TEST(SlowLoop, GivesTheSameBytesOnAnyNumberOfThreads) {
  AdaptOptions options = adapt_options(MetricKind::dmp_adap, 6000);
  options.iterations = 2;
  Adapted serial;
  with_threads(1, [&] { serial = adapt_and_solve(cube_with_hole(10), hole_3(), options); });
  const Adapted threaded = adapt_and_solve(cube_with_hole(10), hole_3(), options);
  EXPECT_TRUE(serial.mesh == threaded.mesh);
  EXPECT_TRUE(serial.solution.u == threaded.solution.u);
}

TEST(Check, MeasuresWhatAMeshCovers) {
  const Extent extent = measure_extent(cube_with_hole(5));
  EXPECT_EQ(extent.elements, 744);
  EXPECT_NEAR(extent.volume, 0.992, 1e-12);
  EXPECT_NEAR(extent.boundary_area, 6.24, 1e-12);
  EXPECT_NEAR(extent.tag_area.at(7), 0.24, 1e-12);
}

TEST(Check, CertifiesCubesForAnIsotropicTensorOnly) {
  const CheckedMesh round = check_bounds(cube_with_hole(5), hole(isotropic(2)));
  EXPECT_EQ(round.figures.verdict.kind, Verdict::Kind::certified);
  EXPECT_EQ(round.figures.conditions.non_obtuse, 1);
  SolverOptions enforcing;
  enforcing.enforce = true;
  const CheckedMesh stretched = check_bounds(cube_with_hole(5), hole_3(), enforcing);
  EXPECT_EQ(stretched.figures.verdict.kind, Verdict::Kind::violated);
  EXPECT_FALSE(stretched.solution.positive_edges.empty());
}

}  // namespace
}  // namespace anisotet::samples
