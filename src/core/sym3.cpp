#include "core/sym3.hpp"

#include <utility>

namespace anisotet {
namespace {

/// One Jacobi rotation that zeroes the entry pq; rp and rq are those of the third row.
void rotate(double& pp, double& qq, double& pq, double& rp, double& rq, Vec3& p, Vec3& q) {
  if (std::abs(pq) <= 1e-17 * (std::abs(pp) + std::abs(qq))) {
    pq = 0;
    return;
  }
  const double theta = (qq - pp) / (2 * pq);
  const double t = std::copysign(1.0, theta) / (std::abs(theta) + std::sqrt(theta * theta + 1));
  const double c = 1 / std::sqrt(t * t + 1), s = t * c;
  pp -= t * pq;
  qq += t * pq;
  pq = 0;
  rq = s * std::exchange(rp, c * rp - s * rq) + c * rq;
  const Vec3 old_p = std::exchange(p, c * p - s * q);
  q = s * old_p + c * q;
}

/// The product of two tensors that share their axes, which is symmetric again.
inline Sym3 commuting_product(const Sym3& a, const Sym3& b) {
  return {a.xx * b.xx + a.xy * b.xy + a.xz * b.xz, a.xx * b.xy + a.xy * b.yy + a.xz * b.yz,
          a.xx * b.xz + a.xy * b.yz + a.xz * b.zz, a.xy * b.xy + a.yy * b.yy + a.yz * b.yz,
          a.xy * b.xz + a.yy * b.yz + a.yz * b.zz, a.xz * b.xz + a.yz * b.yz + a.zz * b.zz};
}

}  // namespace

bool is_positive_definite(const Sym3& a) {
  if (!std::isfinite(a.xx + a.xy + a.xz + a.yy + a.yz + a.zz) || !(a.xx > 0)) return false;
  const double y = a.xy / a.xx, z = a.xz / a.xx;
  const double yy = a.yy - y * a.xy, yz = a.yz - y * a.xz, zz = a.zz - z * a.xz;
  return yy > 0 && zz - yz / yy * yz > 0;
}

Sym3 inverse(const Sym3& a) {
  const double y = a.xy / a.xx, z = a.xz / a.xx;
  const double yy = a.yy - y * a.xy, yz = a.yz - y * a.xz, w = yz / yy;
  const double zz = a.zz - z * a.xz - w * yz;
  return diagonal(1 / a.xx, 0, 0) + (1 / yy) * outer({-y, 1, 0}) +
         (1 / zz) * outer({y * w - z, -w, 1});
}

Spectrum spectrum(const Sym3& a) {
  Sym3 m = a;
  std::array<Vec3, 3> v{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  for (int sweep = 0; sweep < 16 && (m.xy != 0 || m.xz != 0 || m.yz != 0); ++sweep) {
    rotate(m.xx, m.yy, m.xy, m.xz, m.yz, v[0], v[1]);
    rotate(m.xx, m.zz, m.xz, m.xy, m.yz, v[0], v[2]);
    rotate(m.yy, m.zz, m.yz, m.xy, m.xz, v[1], v[2]);
  }
  Spectrum s{{m.xx, m.yy, m.zz}, v};
  for (const int i : {0, 1, 0}) {
    if (s.values[i] <= s.values[i + 1]) continue;
    std::swap(s.values[i], s.values[i + 1]);
    std::swap(s.vectors[i], s.vectors[i + 1]);
  }
  return s;
}

Sym3 tensor_log(const Sym3& a) {
  return map_eigenvalues(a, [](double value) { return std::log(value); });
}

// Scaling and squaring: several times faster than going through the spectrum.
Sym3 tensor_exp(const Sym3& a) {
  const double mean = trace(a) / 3;
  Sym3 x = a - isotropic(mean);
  Sym3 square = commuting_product(x, x);
  double squared_norm = trace(square), shrink = 1;
  int squarings = 0;
  for (; squared_norm > 0.25 && squarings < 64; ++squarings) {
    squared_norm /= 4;
    shrink /= 2;
  }
  x = shrink * x;
  // With no trace, x^3 = p x + q (Cayley-Hamilton), so the series needs only three numbers.
  square = shrink * shrink * square;
  const double p = squared_norm / 2, q = trace(commuting_product(square, x)) / 3;
  double c0 = 1, c1 = 0, c2 = 0;
#pragma GCC unroll 12
  for (int k = 12; k > 0; --k) {
    const double step = 1.0 / k, next0 = 1 + step * q * c2, next1 = step * (c0 + p * c2);
    c2 = step * c1;
    c1 = next1;
    c0 = next0;
  }
  Sym3 power = isotropic(c0) + c1 * x + c2 * square;
  for (int k = 0; k < squarings; ++k) power = commuting_product(power, power);
  return std::exp(mean) * power;
}

}  // namespace anisotet
