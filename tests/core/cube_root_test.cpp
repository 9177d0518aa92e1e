#include "core/cube_root.hpp"

#include <gtest/gtest.h>

namespace anisotet {
namespace {

TEST(CubeRoot, UndoesACubeOfAnySizeAndSign) {
  for (int step = -5000; step <= 5000; ++step) {
    const double x = std::pow(1.047, step);
    EXPECT_NEAR(cube_root(x * x * x) / x, 1, 3e-14);
  }
  EXPECT_EQ(cube_root(0), 0);
  EXPECT_DOUBLE_EQ(cube_root(-8), -2);
}

}  // namespace
}  // namespace anisotet
