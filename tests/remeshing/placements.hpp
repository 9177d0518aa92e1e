#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "anisotet/remesh.hpp"
#include "metric/samples.hpp"

namespace anisotet::samples {

/// A turn, a scale and a shift, none of which may change what a remesher achieves.
struct Placement {
  const char* name;
  Frame turn;
  double scale;
  Vec3 shift;

  Vec3 back(const Vec3& p) const { return transposed(turn) * (p / scale - shift); }

  Mesh of(Mesh mesh) const {
    for (Vec3& p : mesh.points) p = scale * (turn * p + shift);
    return mesh;
  }

  /// For a mesh that has been placed, from a metric that has not.
  std::vector<Sym3> metric(const Mesh& mesh, const std::function<Sym3(const Vec3&)>& at) const {
    return at_vertices(mesh,
                       [&](const Vec3& p) { return 1 / (scale * scale) * congruent(turn, at(p)); });
  }

  double volume_of(const Mesh& mesh) const {
    double total = 0;
    for (const Tet& tet : mesh.tets) total += volume(corners(mesh, tet));
    return total / (scale * scale * scale);
  }
};

inline void PrintTo(const Placement& placement, std::ostream* out) {
  *out << placement.name;
}  // NOLINT

inline auto placements() {
  const Frame same{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  const Frame sevenths{Vec3{2, 3, 6} / 7, Vec3{6, 2, -3} / 7, Vec3{-3, 6, -2} / 7};
  return testing::Values(Placement{"plain", same, 1, {}}, Placement{"small", sevenths, 3e-5, {}},
                         Placement{"large", transposed(sevenths), 2e4, {5, -9, 2}});
}

}  // namespace anisotet::samples
