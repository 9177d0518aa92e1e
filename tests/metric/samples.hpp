#pragma once

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "core/sym3.hpp"
#include "mesh/box.hpp"
#include "mesh/elements.hpp"
#include "metric/tensors.hpp"

namespace anisotet::samples {

inline Mesh cube(int cells) { return box_mesh({.cells = {cells, cells, cells}, .holes = {}}); }

/// A unit cube whose inner vertices are moved at random, so that no two patches are alike.
inline Mesh shaken_cube(int cells) {
  Mesh mesh = cube(cells);
  std::mt19937 random(7);
  const auto shaken = [&](double x) {
    const double step = (double(random()) / double(std::mt19937::max()) - 0.5) * 0.3 / cells;
    return x > 0 && x < 1 ? x + step : x;
  };
  for (Vec3& p : mesh.points) p = {shaken(p.x), shaken(p.y), shaken(p.z)};
  return mesh;
}

/// Puts the tetrahedra beyond x = 1/2 into region 2.
inline Mesh halved(Mesh mesh) {
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    if (centroid(corners(mesh, mesh.tets[t])).x > 0.5) mesh.regions[t] = 2;
  }
  return mesh;
}

template <class Function>
auto at_vertices(const Mesh& mesh, const Function& f) {
  std::vector<decltype(f(Vec3{}))> values;
  values.reserve(mesh.points.size());
  for (const Vec3& p : mesh.points) values.push_back(f(p));
  return values;
}

/// The diffusion tensor of Li and Huang's examples.
inline Sym3 rotated(double phi, double theta, const std::array<double, 3>& k) {
  const double sp = std::sin(phi), cp = std::cos(phi), st = std::sin(theta), ct = std::cos(theta);
  return compose({k, {Vec3{sp * ct, sp * st, cp}, Vec3{-st, ct, 0}, Vec3{cp * ct, cp * st, -sp}}});
}

inline testing::AssertionResult is_near(const Sym3& a, const Sym3& b, double relative) {
  if (frobenius_norm(a - b) <= relative * frobenius_norm(b)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << a.xx << ' ' << a.xy << ' ' << a.xz << ' ' << a.yy << ' '
                                     << a.yz << ' ' << a.zz << " is not " << b.xx << ' ' << b.xy
                                     << ' ' << b.xz << ' ' << b.yy << ' ' << b.yz << ' ' << b.zz;
}

}  // namespace anisotet::samples
