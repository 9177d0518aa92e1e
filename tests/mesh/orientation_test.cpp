#include "mesh/orientation.hpp"

#include <gtest/gtest.h>

#include "anisotet/error.hpp"
#include "mesh/box.hpp"
#include "mesh/edge_weights.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

TEST(Orientation, IsExactOneDigitFromAPlane) {
  // The plane x = y holds these for any z, and the last digit of x decides the side.
  for (int k = 1; k < 200; ++k) {
    const double s = 0.1 * k, z = 1.0 / k;
    std::array<Vec3, 4> p{{{12.1, 12.1, 0.3}, {24.7, 24.7, 0.3}, {-7.3, -7.3, 9.9}, {s, s, z}}};
    EXPECT_EQ(exact_orientation(p), 0);
    EXPECT_EQ(orientation(p), 0);
    p[3].x = std::nextafter(s, 100.0);
    EXPECT_EQ(exact_orientation(p), 1);
    EXPECT_FALSE(is_firm(p));
    p[3].x = std::nextafter(s, -100.0);
    EXPECT_EQ(exact_orientation(p), -1);
  }
}

TEST(Orientation, AThinElementIsFirmWhereItsCoordinatesResolveIt) {
  std::array<Vec3, 4> p{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1e-9}}};
  EXPECT_TRUE(is_firm(p));
  for (Vec3& corner : p) corner.z += 6e6;
  EXPECT_EQ(exact_orientation(p), 1);
  EXPECT_FALSE(is_firm(p));
}

TEST(Orientation, AnInvertedElementDoesNotPassForAGoodOne) {
  Mesh mesh = box_mesh({.cells = {1, 1, 1}, .holes = {}});
  require_upright(mesh);
  std::swap(mesh.tets[2][0], mesh.tets[2][1]);
  EXPECT_THROW(require_upright(mesh), InputError);
  const std::array<Vec3, 4> inverted{{{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {0, 0, 1}}};
  EXPECT_DOUBLE_EQ(edge_weights(inverted, isotropic(6))[0], -1);
}

}  // namespace
}  // namespace anisotet
