#include "anisotet/simulation.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "anisotet/error.hpp"

namespace anisotet {
namespace {

Simulation slab() {
  Simulation made;
  made.set("mesh.box.cells", 2).set("solver.order", 2);
  made.add("material", {{"diffusion", {2, 1, 1}}});
  made.add("boundary", {{"on", "xmin"}, {"value", 0}});
  return made;
}

const std::vector<Vec3> kPlaces{{0.3, 0.2, 0.7}};

TEST(Simulation, RunsWithoutACaseFile) {
  Simulation simulation = slab();
  const auto four = [](std::span<const Vec3> places, double) {
    return std::vector<double>(places.size(), 4);
  };
  const SolveResult result = run(simulation.set("material[0].source", Function{four}));
  EXPECT_NEAR(result.at(kPlaces)[0], 0.3 * (2 - 0.3), 1e-10);
  EXPECT_NEAR(result.flux_at(kPlaces)[0].x, -4 * (1 - 0.3), 1e-9);
}

TEST(Simulation, CopiesAreIndependent) {
  const Simulation first = slab();
  Simulation second = first;
  second.set("boundary[0].value", 5);
  EXPECT_NEAR(run(second).at(kPlaces)[0], 5, 1e-10);
  EXPECT_NEAR(run(first).at(kPlaces)[0], 0, 1e-10);
}

TEST(Simulation, TakesAMeshAndAFieldOnIt) {
  const Mesh mesh = run(slab()).mesh;
  Field values{"", 1, {}};
  for (const Vec3& p : mesh.points) values.values.push_back(p.x + 2 * p.y);
  Simulation simulation(mesh);
  simulation.add("material", {{"diffusion", 1}})
      .add("boundary", {{"on", "all"}, {"value", values}});
  EXPECT_NEAR(run(simulation).at(kPlaces)[0], 0.7, 1e-10);
}

TEST(Simulation, LetsTheCallersExceptionThrough) {
  const auto fails = [](std::span<const Vec3>, double) -> std::vector<double> {
    throw std::domain_error("own");
  };
  EXPECT_THROW(run(slab().set("material[0].source", Function{fails})), std::domain_error);
  EXPECT_THROW(run(slab().set("material[0].sauce", 1)), InputError);
}

}  // namespace
}  // namespace anisotet
