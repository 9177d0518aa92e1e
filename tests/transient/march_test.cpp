#include "transient/march.hpp"

#include <gtest/gtest.h>

#include "mesh/box.hpp"
#include "thread_team.hpp"

namespace anisotet {
namespace {

/// A sealed cube and its wellbore each hold one for a unit of u. Small enough for the sanitizers.
void drain_sealed_box(double longest_step) {
  Problem problem;
  problem.materials[1] = {{isotropic(100)}};
  problem.drains[-1] = {
      Drain::Kind::tube, {1}, {{{0.5, 0.5, 0}, {0.5, 0.5, 1}, {0.4, 0.4}}}, 0.01, 0, 1};
  problem.lines[-1].kind = Surface::Kind::total_rate;
  Timeline timeline{{1, 2}, 10};
  timeline.schedules = {{{{}, {-1}}, {{0, {}, 3}, {1, {}, 0}}, 10}};
  timeline.changes = {0, 1};
  timeline.earliest = 1;
  timeline.longest_step = longest_step;
  AdaptOptions options;
  options.order = 2;
  options.metric = MetricKind::adap;
  options.elements = 150;
  options.iterations = 1;
  options.goals = {{Goal::Kind::well_value, kWellGroup, "W"}};
  std::vector<StepRecord> records;
  march(box_mesh({.cells = {2, 2, 2}, .holes = {}}), problem, timeline, options,
        {[&](const Output& output) { records.push_back(output.record); }});
  ASSERT_EQ(records.size(), 2);
  EXPECT_NEAR(records[0].content, 20 - 3, 1e-12);
  EXPECT_EQ(records[0].wells[0].value, records[0].u_min);
  EXPECT_NEAR(records[1].wells[0].value, 8.5, 1e-5);
  EXPECT_NEAR(records[1].wells[0].total, 3, 1e-12);
}

TEST(March, DrainsASealedBoxThroughALineInSteps) { drain_sealed_box(1); }

TEST(March, DrainsItBySuperposition) { drain_sealed_box(kInfinity); }

TEST(SlowMarch, DrainsItOnRanksEitherWay) {
  for (const double longest_step : {1.0, kInfinity})
    on_ranks(3, [&](Team&) { drain_sealed_box(longest_step); });
}

}  // namespace
}  // namespace anisotet
