#include <gtest/gtest.h>

#include <random>

#include "transient/superposition/inputs.hpp"
#include "transient/superposition/reduced_model.hpp"

namespace anisotet {
namespace {

/// The input's shape is coupled to the free one by a stiffness of -k and a mass of 1:
/// 2 y' + k y = (3 + k) c - c'.
ReducedEquations one_free_shape(double k) {
  return {{{1}, {-k, k}}, {{1}, {1, 2}}, {{0}, {3 + k}}, 1, 0.1};
}

TEST(ReducedModel, RelaxesExactlyAfterEachChange) {
  ReducedModel model = ReducedModel(one_free_shape(4)).response_to(0);
  const auto response = [](double t) { return 1.75 - 2.25 * std::exp(-2 * t); };
  const auto integral = [](double t) { return 1.75 * t + 1.125 * std::expm1(-2 * t); };
  for (const double t : {1e-3, 0.3, 50.0}) {
    const Motion motion = model.at(t);
    EXPECT_NEAR(motion.value[1], response(t), 1e-13);
    EXPECT_NEAR(motion.slope[1], 4.5 * std::exp(-2 * t), 1e-13);
    EXPECT_NEAR(motion.integral[1], integral(t), 1e-12);
  }
  model.change(0.5, std::vector{-2.0});
  const Motion motion = model.at(0.25);
  EXPECT_NEAR(motion.value[1], response(0.75) - 3 * response(0.25), 1e-13);
  EXPECT_NEAR(motion.integral[1], integral(0.75) - 3 * integral(0.25), 1e-13);
  EXPECT_NEAR(motion.integral[0], 0, 1e-15);
}

TEST(ReducedModel, FillsAModeThatHasNoStiffnessAtASteadyPace) {
  const Motion motion = ReducedModel(one_free_shape(0)).response_to(0).at(10);
  EXPECT_NEAR(motion.value[1], -0.5 + 1.5 * 10, 1e-12);
  EXPECT_NEAR(motion.integral[1], -0.5 * 10 + 0.75 * 100, 1e-11);
}

TEST(Eigenpairs, LeaveOutAVectorThatRepeatsAnother) {
  const auto pairs = eigenpairs({{1}, {2, 4}, {0, 0, 9}}, {{3}, {6, 12}, {0, 0, 45}});
  ASSERT_EQ(pairs.size(), 2);
  EXPECT_NEAR(pairs[0].value, 3, 1e-13);
  EXPECT_NEAR(pairs[1].value, 5, 1e-13);
  EXPECT_NEAR(std::abs(pairs[1].vector[2]), 1.0 / 3, 1e-13);
}

/// Three wells with 100 rates each. The third always draws twice what the first does.
struct ThreeWells {
  ThreeWells() {
    problem.materials[1] = {{isotropic(1)}};
    timeline.changes.clear();
    timeline.schedules.resize(3);
    std::mt19937 random(1);
    for (int day = 0; day < 100; ++day) {
      timeline.changes.push_back(day);
      const std::array rates{double(random() % 90), double(random() % 90)};
      for (int w = 0; w < 3; ++w)
        timeline.schedules[w].controls.push_back({double(day), {}, rates[w % 2] * (w < 2 ? 1 : 2)});
    }
  }

  Problem problem;
  Timeline timeline{{100}, 5};
};

TEST(Inputs, AreAsManyAsTheWaysInWhichTheDataChange) {
  ThreeWells field;
  const Inputs inputs = inputs_of(field.problem, field.timeline).value();
  ASSERT_EQ(inputs.size(), 2);
  for (const Schedule& schedule : field.timeline.schedules) {
    for (int day = 0; day < 100; ++day) {
      EXPECT_NEAR(inputs.weights[day][0] * schedule.after(inputs.changes[0]).rate +
                      inputs.weights[day][1] * schedule.after(inputs.changes[1]).rate,
                  schedule.after(day).rate, 1e-12);
    }
  }
  field.problem.surfaces[1] = given_value(5);
  EXPECT_EQ(inputs_of(field.problem, field.timeline).value().size(), 2);
  field.problem.surfaces[1] = given_value(6);
  EXPECT_EQ(inputs_of(field.problem, field.timeline).value().size(), 3);
}

TEST(Inputs, AreNoneIfAWellChangesItsKindOfControl) {
  ThreeWells field;
  field.timeline.schedules[1].controls[50].value = 4;
  EXPECT_FALSE(inputs_of(field.problem, field.timeline));
}

}  // namespace
}  // namespace anisotet
