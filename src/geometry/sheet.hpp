#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/sym3.hpp"
#include "core/vec3.hpp"

namespace anisotet {

/// Where a point lies beside a sheet.
struct SheetLevel {
  double distance;   ///< Along the normal, to first order. Its sign goes with the normal's.
  Vec3 normal;       ///< Of unit length, and NaN where the sheet has none.
  double doubt = 0;  ///< How far the sheet may be from the surface that it was fitted to.
};

/// One smooth piece of a true surface. It goes on beyond its rim, and many threads call it.
using Sheet = std::function<SheetLevel(const Vec3&)>;

/// That of the zeros of a function, from its value and its gradient.
inline SheetLevel level_of(double value, const Vec3& gradient, double doubt = 0) {
  return {value / norm(gradient), normalized(gradient), doubt};
}

Sheet plane_sheet(const Vec3& origin, const Vec3& normal);

/// The sheets that a point must lie on.
using Locus = std::vector<Sheet>;

/// The nearby point that lies on all of them. Sheets that touch count as one. Nothing if Newton's
/// method finds none.
std::optional<Vec3> project(const Locus& locus, const Vec3& from);

/// The sizes of the principal curvatures along their directions, from differences over a step.
Sym3 curvature_of(const Sheet& sheet, const Vec3& p, double step);

/// Between two lines, from zero to a right angle. Zero if either has no direction.
double angle_between(const Vec3& a, const Vec3& b);

/// By about how much the line between two points of a locus turns, as an angle.
double turn_along(const Locus& locus, const Vec3& from, const Vec3& to);

/// The largest angle between a sheet's normals at the corners of a triangle.
double turn_over(const Sheet& sheet, const std::array<Vec3, 3>& corners);

}  // namespace anisotet
