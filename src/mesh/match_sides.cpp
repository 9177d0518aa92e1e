#include "mesh/match_sides.hpp"

#include <fmt/format.h>

#include <numeric>
#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/box_tree.hpp"
#include "mesh/refaced_tets.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

/// Matching one axis can undo the match of another along the box's edges.
constexpr int kMostSweepsOfSides = 4;

using Corners = std::array<Vec3, 3>;

/// What two triangles in one plane share, without corners on a straight line.
std::vector<Vec3> common_part(const Corners& own, const Corners& other, double slack) {
  std::vector<Vec3> polygon(own.begin(), own.end());
  for (int k = 0; k < 3; ++k) {
    const Vec3 inwards = normalized(cross(area_vector(other), other[(k + 1) % 3] - other[k]));
    std::vector<Vec3> kept;
    for (std::size_t n = 0; n < polygon.size(); ++n) {
      const Vec3 &from = polygon[n], &to = polygon[(n + 1) % polygon.size()];
      const double here = dot(from - other[k], inwards), there = dot(to - other[k], inwards);
      if (here >= -slack) kept.push_back(from);
      if (std::min(here, there) < -slack && std::max(here, there) > slack)
        kept.push_back(from + here / (here - there) * (to - from));
    }
    polygon = std::move(kept);
  }
  return polygon;
}

class SideMatcher {
 public:
  SideMatcher(Mesh& mesh, const PeriodicBox& sides, unsigned side)
      : mesh_(mesh), slack_(sides.slack), period_(sides.period(side)), refacing_(mesh) {
    for (const Triangle& face : boundary_faces(mesh, tet_neighbours(mesh))) {
      for (const int far : {0, 1}) {
        if (sides.sides_at(mesh, face, far != 0) & side) faces_[far].push_back(face);
      }
    }
  }

  /// True if it has changed anything.
  bool match() && {
    std::vector<Index> all(faces_[0].size());
    std::iota(all.begin(), all.end(), 0);
    const BoxTree tree(std::move(all), [&](Index f, Bounds3& box) {
      for (const Vec3& p : corners(mesh_, faces_[0][f])) box.add(p);
    });
    for (const Triangle& far : faces_[1]) {
      Corners own = corners(mesh_, far);
      Bounds3 box;
      for (Vec3& p : own) {
        p = p - period_;
        box.add(p + slack_ * normalized(period_));
        box.add(p - slack_ * normalized(period_));
      }
      tree.search(box, [&](Index f) {
        overlay({faces_[0][f], far}, own);
        return true;
      });
    }
    for (const auto& [face, left] : uncovered_) {
      if (left > 1e-6 * norm(area_vector(corners(mesh_, face))))
        throw InputError(fmt::format(
            "the periodic sides have different outlines at {}; give a mesh whose faces match there",
            describe(centroid(corners(mesh_, face)))));
    }
    if (!uncovered_.empty()) std::move(refacing_).apply();
    return !uncovered_.empty();
  }

 private:
  void overlay(const std::array<Triangle, 2>& faces, const Corners& of_far) {
    const Corners of_near = corners(mesh_, faces[0]);
    const auto is_shared = [&](const Vec3& p) {
      return norm(of_near[nearest_among(of_near, p)] - p) <= slack_;
    };
    if (std::ranges::all_of(of_far, is_shared)) return;
    const std::vector<Vec3> polygon = common_part(of_near, of_far, slack_);
    for (std::size_t n = 2; n < polygon.size(); ++n) {
      const Corners piece{polygon[0], polygon[n - 1], polygon[n]};
      for (const int far : {0, 1}) {
        Triangle made{};
        for (int k = 0; k < 3; ++k)
          made[k] = refacing_.vertex_at(faces[far], piece[k] + far * period_, 2 * slack_);
        if (made[0] == made[1] || made[1] == made[2] || made[2] == made[0]) continue;
        refacing_.add_piece(faces[far], made);
        uncovered_.try_emplace(faces[far], norm(area_vector(corners(mesh_, faces[far]))))
            .first->second -= norm(area_vector(piece));
      }
    }
  }

  Mesh& mesh_;
  double slack_;
  Vec3 period_;
  Refacing refacing_;
  std::array<std::vector<Triangle>, 2> faces_;
  std::map<Triangle, double> uncovered_;  ///< Of the area of each face that is cut.
};

}  // namespace

bool match_sides(Mesh& mesh, const PeriodicAxes& axes) {
  const PeriodicBox sides(mesh, axes);
  for (int sweep = 0; sweep < kMostSweepsOfSides; ++sweep) {
    bool has_changed = false;
    for (int axis = 0; axis < 3; ++axis)
      has_changed |= axes[axis] && SideMatcher(mesh, sides, 1U << axis).match();
    if (!has_changed) return sweep > 0;
    require_upright(mesh);
    checked_boundary(mesh);
  }
  throw InputError(
      "the faces on the periodic sides cannot be made to match; give a mesh in which they do");
}

}  // namespace anisotet
