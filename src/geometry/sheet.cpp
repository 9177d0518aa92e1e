#include "geometry/sheet.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {
namespace {

constexpr int kMostProjectionSteps = 20;
/// Sheets that cross at less than about a degree touch.
constexpr double kTouchingShare = 1e-4;

Vec3 newton_step(const Locus& locus, const Vec3& p) {
  if (locus.size() == 1) {
    const SheetLevel level = locus[0](p);
    return -level.distance * level.normal;
  }
  Sym3 normals;
  Vec3 pull, step;
  for (const Sheet& sheet : locus) {
    const SheetLevel level = sheet(p);
    normals += outer(level.normal);
    pull -= level.distance * level.normal;
  }
  if (!std::isfinite(norm(pull))) return pull;
  const auto [values, vectors] = spectrum(normals);
  for (int k = 0; k < 3; ++k) {
    if (values[k] > kTouchingShare * values[2])
      step += dot(pull, vectors[k]) / values[k] * vectors[k];
  }
  return step;
}

}  // namespace

Sheet plane_sheet(const Vec3& origin, const Vec3& normal) {
  return [origin, unit = normalized(normal)](const Vec3& p) {
    return SheetLevel{dot(p - origin, unit), unit};
  };
}

std::optional<Vec3> project(const Locus& locus, const Vec3& from) {
  const double rounding = 1e-14 * norm(from);
  Vec3 p = from;
  double first = 0, last = kInfinity;
  for (int k = 0; k < kMostProjectionSteps; ++k) {
    const Vec3 step = newton_step(locus, p);
    const double length = norm(step);
    if (!std::isfinite(length)) return {};
    if (k == 0) first = length;
    // Steps that stop shrinking are rounding, or else lead nowhere.
    if (k > 2 && length > last / 2) break;
    p += step;
    if ((last = length) <= 1e-7 * first + rounding) return p;
  }
  return last <= 1e-2 * first + 1e3 * rounding ? std::optional(p) : std::nullopt;
}

Sym3 curvature_of(const Sheet& sheet, const Vec3& p, double step) {
  const Vec3 normal = sheet(p).normal;
  const Vec3 first = normalized(
                 cross(normal, std::abs(normal.z) < 0.9 ? Vec3{0, 0, 1} : Vec3{1, 0, 0})),
             second = cross(normal, first);
  const auto turning = [&](const Vec3& way) {
    const Vec3 there = sheet(p + step * way).normal;
    return (dot(there, normal) < 0 ? -there : there) / step;
  };
  const Vec3 a = turning(first), b = turning(second);
  const double twist = (dot(a, second) + dot(b, first)) / 2;
  const Sym3 bend = (dot(a, first) - twist) * outer(first) +
                    (dot(b, second) - twist) * outer(second) + twist * outer(first + second);
  if (!std::isfinite(trace(bend))) return {};
  return map_eigenvalues(bend, [](double value) { return std::abs(value); });
}

double angle_between(const Vec3& a, const Vec3& b) {
  const double angle = std::atan2(norm(cross(a, b)), std::abs(dot(a, b)));
  return std::isfinite(angle) ? angle : 0;
}

double turn_along(const Locus& locus, const Vec3& from, const Vec3& to) {
  const auto way_to = [&](const Vec3& p) { return project(locus, p).value_or(p) - p; };
  const Vec3 sag = way_to(from + 0.5 * (to - from)) - 0.5 * (way_to(from) + way_to(to));
  return 8 * norm(sag) / norm(to - from);
}

double turn_over(const Sheet& sheet, const std::array<Vec3, 3>& corners) {
  const Vec3 a = sheet(corners[0]).normal, b = sheet(corners[1]).normal,
             c = sheet(corners[2]).normal;
  return std::max({angle_between(a, b), angle_between(b, c), angle_between(c, a)});
}

}  // namespace anisotet
