#include <gtest/gtest.h>

#include "mesh/box.hpp"
#include "transient/ledger.hpp"
#include "transient/step_solver.hpp"

namespace anisotet {
namespace {

/// A sealed cube at u = 1, with s = 1 + t and t in D too. Between its two steps it goes to another
/// mesh, which is handed u times `kept`.
StepRecord after_transfer(double kept) {
  const Timeline timeline{{1, 2}, 1};
  const Coefficient<double> growing({[](const Vec3&, double t) { return 1 + t; }, {}},
                                    {.in_time = true});
  Problem problem;
  problem.materials[1] = {
      combined([](const Vec3&, double k) { return isotropic(k); }, growing), {}, growing};
  problem.is_in_time = true;
  AdaptOptions options;
  options.metric = MetricKind::none;
  options.estimate = false;
  options.bounds = BoundsMode::report;
  RunInTime run{problem, {}, timeline, options, {}, 2};
  Ledger ledger(timeline, options);
  std::optional<State> state;
  StepRecord record;
  for (const int end : {1, 2}) {
    const Mesh mesh = box_mesh({.cells = {end, 2, 2}, .holes = {}});
    StepSolver solver(mesh, run, state ? &*state : nullptr, end);
    Step step = solver.take_step(end, 1e-9);
    Solution start, solution = ledger.settle(solver.equations(), step);
    if (end == 1) {
      EXPECT_NEAR(
          ledger.open(solver.equations(), solver.start(), solver.start_content(), start).content, 1,
          1e-9);
    }
    record = ledger.book(solver.equations(), step, solver.equations().content(step.u), solution);
    for (double& value : step.carried) value *= kept;
    solver.stand_on(step, {});
    state = solver.state();
  }
  return record;
}

TEST(Ledger, SeesWhatATransferLosesWhileTheStorageChanges) {
  const StepRecord whole = after_transfer(1), spoilt = after_transfer(0.99);
  EXPECT_NEAR(whole.content, 3, 1e-9);
  EXPECT_NEAR(whole.imbalance, 0, 1e-9);
  EXPECT_NEAR(spoilt.imbalance, -0.01, 1e-9);
}

}  // namespace
}  // namespace anisotet
