#include <gtest/gtest.h>

#include <random>

#include "discrete/errors.hpp"
#include "mesh/box.hpp"
#include "space/extremes.hpp"
#include "transient/flux_correction.hpp"
#include "transient/projection.hpp"

namespace anisotet {
namespace {

Problem varying_storage() {
  Problem problem;
  problem.materials[1] = {isotropic(1), {}, [](const Vec3& p) { return std::exp(3 * p.x); }};
  problem.is_in_time = true;
  return problem;
}

/// The equations on a box, whose storage varies.
struct OnBox {
  OnBox(std::array<int, 3> cells, int order)
      : mesh(box_mesh({.cells = cells, .holes = {}})),
        equations(mesh, varying_storage(), order, context) {}

  MeshFunction function(const std::vector<double>& u) const {
    return {mesh, equations.system.space, u};
  }

  Mesh mesh;
  SolverContext context;
  Equations equations;
};

TEST(FluxCorrection, KeepsTheContentAndTheBoundsInWholeElements) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const OnBox box({3, 4, 3}, 1 + int(seed % 2));
    std::mt19937 random(seed);
    std::vector<double> u(box.equations.system.size());
    // From a few nodes outside to most of them.
    for (double& value : u) value = std::normal_distribution(10.4, 0.1 + 0.05 * seed)(random);
    const double content = box.equations.content(u);
    EXPECT_EQ(
        correct_fluxes(box.equations.system, box.equations.volumes(), {10, 11, {}, {}}, false, u),
        0);
    const auto [lowest, highest] = whole_range(box.function(u));
    EXPECT_GE(lowest, 10) << seed;
    EXPECT_LE(highest, 11) << seed;
    EXPECT_NEAR(box.equations.content(u), content, 1e-13 * content) << seed;
  }
}

TEST(FluxCorrection, TakesOnlyFromNeighbours) {
  const OnBox box({6, 6, 6}, 1);
  std::vector<double> u(box.equations.system.size(), 1);
  u[0] = -0.1;
  correct_fluxes(box.equations.system, box.equations.volumes(), {0, {}, {}, {}}, false, u);
  EXPECT_EQ(u[0], 0);
  for (std::size_t v = 1; v < u.size(); ++v) {
    EXPECT_EQ(u[v] < 1, norm(box.mesh.points[v] - box.mesh.points[0]) < 0.3) << v;
  }
}

TEST(FluxCorrection, MakesUpNoContentThatIsNotThere) {
  const OnBox box({2, 2, 2}, 2);
  std::vector<double> u(box.equations.system.size(), -1);
  const std::vector<double> before = u;
  correct_fluxes(box.equations.system, box.equations.volumes(), {0, {}, {}, {}}, false, u);
  EXPECT_EQ(u, before);
}

std::vector<double> transferred(const OnBox& from, const std::vector<double>& u, const OnBox& to,
                                double& content) {
  const State state = state_of(from.equations.system, u, from.equations.mass().leak, {});
  const Transfer transfer(state, to.mesh);
  SolverContext context;
  const Equations onto(to.mesh, varying_storage(), to.equations.system.space.order(), context,
                       transfer.capacity_factors(to.equations));
  std::vector<double> made = transfer.project(onto, nullptr, true).u;
  content = onto.content(made);
  return made;
}

TEST(Transfer, KeepsTheContentAndMakesNoNewExtremum) {
  for (const int order : {1, 2}) {
    const OnBox fine({7, 6, 5}, order), coarse({3, 4, 4}, order);
    const Coefficient<double> ball{[](const Vec3& p) { return norm(p) < 0.6 ? 300 : 200; }};
    for (const auto& [from, to] : {std::pair{&fine, &coarse}, std::pair{&coarse, &fine}}) {
      const std::vector<double> u = project_initial(from->equations, ball, nullptr, true).u;
      double content = 0;
      const auto [lowest, highest] = whole_range(to->function(transferred(*from, u, *to, content)));
      EXPECT_NEAR(content, from->equations.content(u), 1e-13 * content);
      EXPECT_GE(lowest, whole_range(from->function(u)).first);
      EXPECT_LE(highest, whole_range(from->function(u)).second);
      EXPECT_GE(lowest, 200);
    }
  }
}

TEST(Transfer, IsExactForAPolynomialOfAnyOrder) {
  for (int order = 1; order < kHighestOrder; ++order) {
    const OnBox from({2, 1, 2}, order), to({1, 3, 1}, order);
    const auto exact = [&](const Vec3& p) {
      return std::pow(1 + p.x / 2 + p.y / 3 + p.z / 5, order);
    };
    double content = 0;
    const auto u =
        transferred(from, project_initial(from.equations, exact, nullptr, true).u, to, content);
    // The two meshes differ a little in the integral of the storage times it.
    EXPECT_LT(error_norms(to.function(u), exact).l2, 1e-3 * exact({1, 1, 1})) << order;
    EXPECT_LT(
        error_norms(from.function(project_initial(from.equations, exact, nullptr, false).u), exact)
            .l2,
        1e-12)
        << order;
  }
}

}  // namespace
}  // namespace anisotet
