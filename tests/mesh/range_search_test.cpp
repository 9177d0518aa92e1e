#include "mesh/range_search.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace anisotet {
namespace {

Bounded hill_at(const Vec3& top, double width) {
  const auto value = [=](const Vec3& p) { return std::exp(-std::pow(norm(p - top) / width, 2)); };
  return {value, [=](const Bounds3& box) {
            return value({std::clamp(top.x, box.min.x, box.max.x),
                          std::clamp(top.y, box.min.y, box.max.y),
                          std::clamp(top.z, box.min.z, box.max.z)});
          }};
}

TEST(RangeSearch, FindsAPeakOfAnyWidthInsideAndNoneOutside) {
  const std::array<Vec3, 4> tet{Vec3{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const Vec3 top{0.123, 0.456, 0.217};
  for (const double width : {1e-1, 1e-3, 1e-5})
    EXPECT_LT(norm(peak_above(0.1, tet, hill_at(top, width)).value_or(Vec3{}) - top), width);
  EXPECT_FALSE(peak_above(0.1, tet, hill_at({0.6, 0.6, 0.6}, 1e-3)));
}

}  // namespace
}  // namespace anisotet
