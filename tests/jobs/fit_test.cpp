#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "anisotet/simulation.hpp"

namespace anisotet {
namespace {

/// Its flow is k / length.
constexpr const char* kBarToFit = R"(
constants = { k = 2, length = 1 }
mesh.box = { min = [0, 0, 0], max = ["length", 1, 1], cells = 2 }
material = [{ diffusion = "k" }]
boundary = [{ on = "xmin", value = 1 }, { on = "xmax", value = 0 }]
adapt.metric = "none"
measured = [{ result = "outflow.xmax", value = 0.5, noise = 0.005 }]
fit.parameters = { length = [0.1, 100] }
)";

TEST(Fit, FindsALengthWithTheDeviationOfItsNoise) {
  const FitResult found = fit(Simulation::parse(kBarToFit));
  EXPECT_TRUE(found.converged);
  EXPECT_NEAR(found.parameters.at(0).value, 4, 1e-3);
  EXPECT_NEAR(found.parameters.at(0).deviation, 0.04, 1e-3);
}

TEST(Fit, DerivativesAndGradientsAreThoseOfTheBar) {
  SolveOptions options;
  options.sensitivities = {"length"};
  const SolveResult result = run(Simulation::parse(kBarToFit), options);
  const auto summary = nlohmann::json::parse(result.summary);
  EXPECT_NEAR(summary["sensitivities"]["length"]["outflow"]["xmax"].get<double>(), -2, 4e-3);

  const Field gradient = result.gradient("outflow.xmax", "source");
  EXPECT_EQ(gradient.values.size(), 48);
  EXPECT_NEAR(std::accumulate(gradient.values.begin(), gradient.values.end(), 0.0), 0.5, 1e-8);
}

}  // namespace
}  // namespace anisotet
