#include <gtest/gtest.h>

#include "mesh/box.hpp"
#include "transient/workbench.hpp"

namespace anisotet {
namespace {

/// A sealed cube at u = 1, with s = 1 + t and t in D too. Between its two steps it goes to another
/// mesh, which is handed u times `kept`.
StepRecord after_transfer(double kept) {
  Timeline timeline{{1, 2}, {1}};
  timeline.matrix_varies = true;
  const double& t = *timeline.clock;
  Problem problem;
  problem.materials[1] = {{{}, [&](const Vec3&) { return isotropic(1 + t); }},
                          {},
                          {0, [&](const Vec3&) { return 1 + t; }}};
  AdaptOptions options;
  options.metric = MetricKind::none;
  options.estimate = false;
  options.bounds = BoundsMode::report;
  Setting setting{problem, {}, timeline, options, {}, 2};
  Ledger ledger(timeline, options);
  Footing footing;
  StepRecord record;
  for (const int end : {1, 2}) {
    const Mesh mesh = box_mesh({.cells = {end, 2, 2}, .holes = {}});
    Workbench bench(std::make_shared<Grid>(mesh, problem, options), setting, footing, end);
    Step step = bench.take_step(footing, end, 1e-9);
    Solution start, solution = ledger.settle(bench.equations(), step);
    if (end == 1) {
      EXPECT_NEAR(
          ledger.open(bench.equations(), bench.start(), bench.start_content(), start).content, 1,
          1e-9);
    }
    record = ledger.book(bench.equations(), step, 0, solution);
    footing = bench.stand_on(std::move(step), {});
    for (double& value : footing.u) value *= kept;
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
