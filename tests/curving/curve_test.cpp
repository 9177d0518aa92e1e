#include "curving/curve.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "curving/jacobian.hpp"
#include "mesh/box.hpp"
#include "space/bernstein.hpp"

namespace anisotet {
namespace {

const std::array<Vec3, 4> kUnitTet{Vec3{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

double least_sampled_volume(const ElementMap<4>& map) {
  constexpr int kSteps = 6;
  double least = kInfinity;
  for (int a = 0; a <= kSteps; ++a) {
    for (int b = 0; a + b <= kSteps; ++b) {
      for (int c = 0; a + b + c <= kSteps; ++c) {
        const std::array at{1.0 * a / kSteps, 1.0 * b / kSteps, 1.0 * c / kSteps,
                            1 - 1.0 * (a + b + c) / kSteps};
        least = std::min(least, volume(map.tangent(at)));
      }
    }
  }
  return least;
}

/// A radian of a pipe's wall, whose inner radius is 1.
Mesh bent_wall(double thickness, int cells_around) {
  Mesh mesh = box_mesh({.cells = {2, cells_around, 2}, .holes = {}});
  for (Vec3& p : mesh.points) {
    const double radius = 1 + thickness * p.x;
    p = {radius * std::cos(p.y), radius * std::sin(p.y), p.z};
  }
  return mesh;
}

TrueSurface pipe(double thickness) {
  const auto cylinder = [](double radius) -> Sheet {
    return [=](const Vec3& p) {
      return SheetLevel{std::hypot(p.x, p.y) - radius, normalized(Vec3{p.x, p.y, 0})};
    };
  };
  return {{{1, cylinder(1)}, {2, cylinder(1 + thickness)}}, {}};
}

double relative_error_of_volume(double thickness, int cells_around, int order) {
  Mesh mesh = bent_wall(thickness, cells_around);
  mesh.curving = curve_elements(mesh, pipe(thickness), order);
  double whole = 0;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    EXPECT_GT(least_sampled_volume({mesh, t}), 0);
    whole += volume_of_tet(mesh, t);
  }
  return std::abs(whole / (thickness * (1 + thickness / 2)) - 1);
}

TEST(Jacobian, IsThatOfABentEdge) {
  // Moving the middle of an edge along it by d makes the Jacobian run from 1 - 4 d to 1 + 4 d.
  std::vector<Vec3> offsets(10);
  offsets[basis_of(4, 2).raised(0, 1)] = {2 * 0.1, 0, 0};
  EXPECT_NEAR(least_jacobian_share(kUnitTet, offsets, 2), 0.6 / 1.4, 1e-12);
}

TEST(Jacobian, NeverProvesAFoldedElementValid) {
  std::mt19937 random(26);
  std::normal_distribution<double> normal;
  for (int order = 2; order <= kHighestOrder; ++order) {
    int proved = 0, folded = 0;
    for (int trial = 1; trial <= 30; ++trial) {
      std::vector<Vec3> offsets(basis_of(4, order).size());
      for (Vec3& offset : offsets)
        offset = 0.02 * trial / order * Vec3{normal(random), normal(random), normal(random)};
      const bool is_proved = least_jacobian_share(kUnitTet, offsets, order) > 0,
                 is_folded = least_sampled_volume({kUnitTet, offsets.data(), order}) <= 0;
      EXPECT_FALSE(is_proved && is_folded);
      proved += is_proved;
      folded += is_folded;
    }
    EXPECT_TRUE(proved > 0 && folded > 0) << order;
  }
}

TEST(Curving, GainsWithTheOrder) {
  for (int order = 1; order <= 4; ++order) {
    EXPECT_GT(relative_error_of_volume(0.5, 3, order) / relative_error_of_volume(0.5, 6, order),
              0.9 * std::pow(2, order + 1))
        << order;
  }
}

TEST(Curving, BendsThinElementsWithTheirWall) {
  // The chords lie 0.008 from the wall, and the elements are 0.005 thick.
  EXPECT_LT(relative_error_of_volume(0.01, 4, 3), 1e-3);
}

}  // namespace
}  // namespace anisotet
