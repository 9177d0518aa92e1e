#include "report/time_curve.hpp"

#include <gtest/gtest.h>

namespace anisotet {
namespace {

TEST(TimeCurve, IsUprightAtAChangeOfRate) {
  History history;
  history.wells = {"W"};
  history.earliest = 2;
  for (const double time : {2, 10, 11, 12, 20}) {
    history.log.steps.push_back({.time = time, .last_change = time > 10 ? 10.0 : 0.0});
    history.log.steps.back().wells = {{time > 10 ? 0.0 : 5.0}};
  }
  const auto rate = [](const StepRecord& step) { return step.wells[0].rate; };
  EXPECT_EQ(time_curve(history, rate, AtChange::jumps),
            (CurvePoints{{2, 5}, {10, 5}, {10, 0}, {12, 0}, {20, 0}}));
}

TEST(TimeCurve, KeepsABriefPeakAmongManyPoints) {
  CurvePoints points;
  for (int k = 0; k < 50'000; ++k) points.push_back({double(k), k == 31'337 ? 1.0 : 0.0});
  const CurvePoints kept = thinned(points);
  EXPECT_LT(kept.size(), 1300);
  EXPECT_EQ(std::ranges::count(kept, points[31'337]), 1);
}

}  // namespace
}  // namespace anisotet
