#pragma once

#include <array>
#include <span>

#include "core/sym3.hpp"

namespace anisotet {

/// A 3 x 3 matrix, row by row.
using Frame = std::array<Vec3, 3>;

inline Vec3 operator*(const Frame& f, const Vec3& v) {
  return {dot(f[0], v), dot(f[1], v), dot(f[2], v)};
}

inline Frame rows_of(const Sym3& a) {
  return {Vec3{a.xx, a.xy, a.xz}, Vec3{a.xy, a.yy, a.yz}, Vec3{a.xz, a.yz, a.zz}};
}

inline Frame transposed(const Frame& f) {
  return {Vec3{f[0].x, f[1].x, f[2].x}, Vec3{f[0].y, f[1].y, f[2].y}, Vec3{f[0].z, f[1].z, f[2].z}};
}

/// F A F'.
inline Sym3 congruent(const Frame& f, const Sym3& a) {
  const Vec3 x = a * f[0], y = a * f[1], z = a * f[2];
  return {dot(f[0], x), dot(f[1], x), dot(f[2], x), dot(f[1], y), dot(f[2], y), dot(f[2], z)};
}

inline double inner_product(const Sym3& a, const Sym3& b) {
  return a.xx * b.xx + a.yy * b.yy + a.zz * b.zz + 2 * (a.xy * b.xy + a.xz * b.xz + a.yz * b.yz);
}

inline double frobenius_norm(const Sym3& a) { return std::sqrt(inner_product(a, a)); }

/// What is left of a tensor without its parts along some that are orthogonal to each other.
inline Sym3 without_parts(Sym3 a, std::span<const Sym3> others) {
  for (const Sym3& b : others) a = a - inner_product(a, b) / inner_product(b, b) * b;
  return a;
}

/// In closed form, which for this one eigenvalue is accurate, and far quicker than the spectrum.
inline double largest_eigenvalue(const Sym3& a) {
  const double mean = trace(a) / 3;
  const Sym3 deviation = a - isotropic(mean);
  const double radius = std::sqrt(inner_product(deviation, deviation) * (1.0 / 6));
  if (!(radius > 0)) return mean;
  const Frame b = rows_of((1 / radius) * deviation);
  const double cosine = std::clamp(dot(b[0], cross(b[1], b[2])) / 2, -1.0, 1.0);
  // The root 1 + s w of t^3 - 3 t = 2 cosine has w^2 (s w + 3) = 4, which Newton's method likes.
  const double s = std::sqrt((1 + cosine) / 2);
  double w = 1.1543 + s * (0.0577 * s - 0.2116);
  for (int step = 0; step < 2; ++step) w -= (w * w * (s * w + 3) - 4) / (w * (3 * s * w + 6));
  return mean + radius * (1 + s * w);
}

/// The triangular factor L of a positive definite A = L L', and its inverse.
struct Cholesky {
  Frame factor, inverse;

  explicit Cholesky(const Sym3& a) {
    const double xx = std::sqrt(a.xx), yx = a.xy / xx, zx = a.xz / xx;
    const double yy = std::sqrt(a.yy - yx * yx), zy = (a.yz - zx * yx) / yy;
    const double zz = std::sqrt(a.zz - zx * zx - zy * zy);
    factor = {Vec3{xx, 0, 0}, Vec3{yx, yy, 0}, Vec3{zx, zy, zz}};
    inverse[0] = {1 / xx, 0, 0};
    inverse[1] = (Vec3{0, 1, 0} - yx * inverse[0]) / yy;
    inverse[2] = (Vec3{0, 0, 1} - zx * inverse[0] - zy * inverse[1]) / zz;
  }
};

/// The metric that asks in each direction for the smaller of two sizes.
inline Sym3 intersection(const Sym3& a, const Sym3& b) {
  const Cholesky root(a);
  const Sym3 relative = congruent(root.inverse, b);
  return congruent(root.factor,
                   map_eigenvalues(relative, [](double value) { return std::max(value, 1.0); }));
}

}  // namespace anisotet
