#pragma once

#include <array>

#include "core/vec3.hpp"

namespace anisotet {

inline Sym3 isotropic(double s) { return {s, 0, 0, s, 0, s}; }
inline Sym3 diagonal(double x, double y, double z) { return {x, 0, 0, y, 0, z}; }
inline Sym3 outer(const Vec3& v) {
  return {v.x * v.x, v.x * v.y, v.x * v.z, v.y * v.y, v.y * v.z, v.z * v.z};
}

inline Sym3 operator+(const Sym3& a, const Sym3& b) {
  return {a.xx + b.xx, a.xy + b.xy, a.xz + b.xz, a.yy + b.yy, a.yz + b.yz, a.zz + b.zz};
}
inline Sym3 operator*(double s, const Sym3& a) {
  return {s * a.xx, s * a.xy, s * a.xz, s * a.yy, s * a.yz, s * a.zz};
}
inline Sym3 operator-(const Sym3& a, const Sym3& b) { return a + -1.0 * b; }
inline Sym3& operator+=(Sym3& a, const Sym3& b) { return a = a + b; }
inline Vec3 operator*(const Sym3& a, const Vec3& v) {
  return {a.xx * v.x + a.xy * v.y + a.xz * v.z, a.xy * v.x + a.yy * v.y + a.yz * v.z,
          a.xz * v.x + a.yz * v.y + a.zz * v.z};
}

/// The squared length of v in the metric a.
inline double quadratic(const Sym3& a, const Vec3& v) {
  return v.x * (a.xx * v.x + 2 * (a.xy * v.y + a.xz * v.z)) + v.y * (a.yy * v.y + 2 * a.yz * v.z) +
         a.zz * v.z * v.z;
}
inline double trace(const Sym3& a) { return a.xx + a.yy + a.zz; }

/// The determinant of a positive definite tensor. Elimination keeps its accuracy on strongly
/// stretched tensors, where the cofactor formula cancels.
inline double determinant(const Sym3& a) {
  const double y = a.xy / a.xx, z = a.xz / a.xx;
  const double yy = a.yy - y * a.xy, yz = a.yz - y * a.xz, zz = a.zz - z * a.xz;
  return a.xx * (yy * zz - yz * yz);
}

/// The x with a x = b, for a positive definite a.
inline Vec3 solve(const Sym3& a, const Vec3& b) {
  const double over_xx = 1 / a.xx, y = a.xy * over_xx, z = a.xz * over_xx;
  const double over_yy = 1 / (a.yy - y * a.xy), yz = a.yz - y * a.xz, w = yz * over_yy;
  const double second = b.y - y * b.x,
               last = (b.z - z * b.x - w * second) / (a.zz - z * a.xz - w * yz);
  const double middle = second * over_yy - w * last;
  return {b.x * over_xx - y * middle - z * last, middle, last};
}

/// False also for a tensor with a NaN or an infinity in it.
bool is_positive_definite(const Sym3& a);
/// The inverse of a positive definite tensor.
Sym3 inverse(const Sym3& a);

/// Eigenvalues in ascending order, with their orthonormal eigenvectors.
struct Spectrum {
  std::array<double, 3> values;
  std::array<Vec3, 3> vectors;
};
Spectrum spectrum(const Sym3& a);

inline Sym3 compose(const Spectrum& s) {
  return s.values[0] * outer(s.vectors[0]) + s.values[1] * outer(s.vectors[1]) +
         s.values[2] * outer(s.vectors[2]);
}

/// The tensor with the same axes and f of each eigenvalue.
template <class Function>
Sym3 map_eigenvalues(const Sym3& a, Function f) {
  Spectrum s = spectrum(a);
  for (double& value : s.values) value = f(value);
  return compose(s);
}

Sym3 tensor_log(const Sym3& a);
Sym3 tensor_exp(const Sym3& a);

}  // namespace anisotet
