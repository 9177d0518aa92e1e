#include "geometry/fit.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numbers>

namespace anisotet {
namespace {

using Chart = std::function<Vec3(double, double)>;

/// Of the unit square's image.
std::vector<CurvedFacet> facets_on(const Chart& chart, int cells) {
  std::vector<CurvedFacet> facets;
  const auto add = [&](const std::array<Vec3, 3>& at) {
    const auto image = [&](const Vec3& p) { return chart(p.x / cells, p.y / cells); };
    CurvedFacet& facet = facets.emplace_back();
    for (int k = 0; k < 3; ++k) {
      const Vec3 &from = at[k], &to = at[(k + 1) % 3];
      facet.corners[k] = image(from);
      facet.bulges[k] = image(0.5 * (from + to)) - 0.5 * (image(from) + image(to));
    }
  };
  for (int i = 0; i < cells; ++i) {
    for (int j = 0; j < cells; ++j) {
      const Vec3 p{double(i), double(j), 0};
      add({p, p + Vec3{1, 0, 0}, p + Vec3{1, 1, 0}});
      add({p, p + Vec3{1, 1, 0}, p + Vec3{0, 1, 0}});
    }
  }
  return facets;
}

/// Between the nodes.
double widest_miss(const Chart& chart, int cells) {
  const Sheet sheet = fit_sheet(facets_on(chart, cells)).sheet;
  double widest = 0;
  for (int k = 1; k < 100; ++k) {
    const Vec3 p = chart(k / 100.0, std::fmod(k * std::numbers::phi, 1));
    widest = std::max(widest, std::abs(sheet(p).distance));
  }
  return widest;
}

Vec3 on_torus(double s, double t) {
  const double r = 3 + std::cos(2 * t);
  return {r * std::cos(s), r * std::sin(s), std::sin(2 * t)};
}

TEST(Fit, IsExactOnTheSurfacesOfMachinedParts) {
  const Chart sphere = [](double s, double t) {
    return Vec3{std::cos(s) * std::cos(t), std::sin(s) * std::cos(t), std::sin(t)};
  };
  const Chart cylinder = [](double s, double t) { return Vec3{std::cos(s), std::sin(s), t}; };
  const Chart cone = [](double s, double t) { return (1 + t) * Vec3{std::cos(s), std::sin(s), 2}; };
  for (const Chart& chart : {sphere, cylinder, cone, Chart(on_torus)})
    EXPECT_LT(widest_miss(chart, 4), 1e-9);
}

TEST(Fit, KeepsTheNormalsOfASphereWithNoisyNodes) {
  for (const double noise : {1e-9, 1e-8, 1e-7}) {
    const Chart cap = [&](double s, double t) {
      return (1 + noise * std::sin(1e3 * s * s + 77 * t)) *
             Vec3{std::cos(2 * s) * std::cos(t), std::sin(2 * s) * std::cos(t), std::sin(t)};
    };
    const Vec3 p = cap(0.37, 0.61);
    EXPECT_NEAR(std::abs(dot(fit_sheet(facets_on(cap, 6)).sheet(p).normal, p)), 1, 1e-6);
  }
}

TEST(Fit, IsExactFarFromTheOrigin) {
  const Chart moved = [](double s, double t) { return 100 * on_torus(s, t) + Vec3{4e5, 6e6, 0}; };
  EXPECT_LT(widest_miss(moved, 4), 1e-5);
}

TEST(Fit, ConvergesFasterThanQuadraticFacetsOnAFreeForm) {
  const Chart wavy = [](double s, double t) {
    return Vec3{s, t, 0.1 * std::sin(5 * s) * std::cos(4 * t + s)};
  };
  EXPECT_GT(widest_miss(wavy, 6) / widest_miss(wavy, 12), 8);
}

TEST(Sheet, ProjectsOntoTheLineWhereTwoMeet) {
  const Sheet ball = [](const Vec3& p) { return level_of(dot(p, p) - 25, 2 * p); };
  const Vec3 found =
      project({ball, plane_sheet({0, 0, 3}, {0, 0, 1})}, {4.5, 0, 2.5}).value_or(Vec3{});
  EXPECT_LT(norm(found - Vec3{4, 0, 3}), 1e-10);
  EXPECT_NEAR(spectrum(curvature_of(ball, found, 1e-3)).values[2], 0.2, 1e-4);
}

}  // namespace
}  // namespace anisotet
