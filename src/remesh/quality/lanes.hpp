#pragma once

#include "core/sym3.hpp"

/// Compiles a function for newer processors as well; the program picks a version when it starts.
#if defined(__SANITIZE_ADDRESS__)
#define ANISOTET_VECTORISED  // Instrumenting every version would take minutes; see CMakeLists.txt.
#elif defined(__x86_64__) && __GNUC__ >= 12
#define ANISOTET_VECTORISED \
  [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), gnu::flatten]]
#elif defined(__x86_64__) && !defined(__clang__)
#define ANISOTET_VECTORISED [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define ANISOTET_VECTORISED [[gnu::flatten]]
#endif

namespace anisotet::remeshing {

/// One number for each of four tetrahedra.
inline constexpr std::size_t kLanes = 4;
using Lanes [[gnu::vector_size(8 * kLanes)]] = double;

inline double sum(const Lanes& a) { return (a[0] + a[1]) + (a[2] + a[3]); }
inline Lanes root(const Lanes& a) {
  return Lanes{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])};
}

/// The same for eight, where single precision will do.
inline constexpr std::size_t kQuickLanes = 8;
using QuickLanes [[gnu::vector_size(4 * kQuickLanes)]] = float;

inline double sum(const QuickLanes& a) {
  return ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7]));
}
inline QuickLanes root(const QuickLanes& a) {
  QuickLanes found;
  for (std::size_t k = 0; k < kQuickLanes; ++k) found[k] = std::sqrt(a[k]);
  return found;
}

template <class L>
struct VecOf {
  L x{}, y{}, z{};
};
template <class L>
struct SymOf {
  L xx{}, xy{}, xz{}, yy{}, yz{}, zz{};
};
using LaneVec = VecOf<Lanes>;
using LaneSym = SymOf<Lanes>;

template <class T>
Lanes gather(const std::array<const T*, kLanes>& from, double T::*member) {
  return Lanes{from[0]->*member, from[1]->*member, from[2]->*member, from[3]->*member};
}
inline LaneVec gather(const std::array<const Vec3*, kLanes>& p) {
  return {gather(p, &Vec3::x), gather(p, &Vec3::y), gather(p, &Vec3::z)};
}
inline LaneSym gather(const std::array<const Sym3*, kLanes>& m) {
  return {gather(m, &Sym3::xx), gather(m, &Sym3::xy), gather(m, &Sym3::xz),
          gather(m, &Sym3::yy), gather(m, &Sym3::yz), gather(m, &Sym3::zz)};
}
template <class L>
Vec3 sum(const VecOf<L>& a) {
  return {sum(a.x), sum(a.y), sum(a.z)};
}
template <class L>
Sym3 sum(const SymOf<L>& a) {
  return {sum(a.xx), sum(a.xy), sum(a.xz), sum(a.yy), sum(a.yz), sum(a.zz)};
}

template <class L>
VecOf<L> operator+(const VecOf<L>& a, const VecOf<L>& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
template <class L>
VecOf<L> operator-(const VecOf<L>& a, const VecOf<L>& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
template <class L>
VecOf<L> operator*(const L& s, const VecOf<L>& a) {
  return {s * a.x, s * a.y, s * a.z};
}
template <class L>
L dot(const VecOf<L>& a, const VecOf<L>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
template <class L>
VecOf<L> cross(const VecOf<L>& a, const VecOf<L>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

template <class L>
VecOf<L> operator*(const SymOf<L>& a, const VecOf<L>& v) {
  return {a.xx * v.x + a.xy * v.y + a.xz * v.z, a.xy * v.x + a.yy * v.y + a.yz * v.z,
          a.xz * v.x + a.yz * v.y + a.zz * v.z};
}
template <class L>
L quadratic(const SymOf<L>& a, const VecOf<L>& v) {
  return v.x * (a.xx * v.x + 2 * (a.xy * v.y + a.xz * v.z)) + v.y * (a.yy * v.y + 2 * a.yz * v.z) +
         a.zz * v.z * v.z;
}
template <class L>
L determinant(const SymOf<L>& a) {
  const L y = a.xy / a.xx, z = a.xz / a.xx, yz = a.yz - y * a.xz;
  return a.xx * ((a.yy - y * a.xy) * (a.zz - z * a.xz) - yz * yz);
}
template <class L>
void add_scaled(SymOf<L>& total, const L& s, const SymOf<L>& a) {
  total = {total.xx + s * a.xx, total.xy + s * a.xy, total.xz + s * a.xz,
           total.yy + s * a.yy, total.yz + s * a.yz, total.zz + s * a.zz};
}
template <class L>
void add_outer(SymOf<L>& total, const L& s, const VecOf<L>& v) {
  const VecOf<L> w = s * v;
  total = {total.xx + w.x * v.x, total.xy + w.x * v.y, total.xz + w.x * v.z,
           total.yy + w.y * v.y, total.yz + w.y * v.z, total.zz + w.z * v.z};
}

}  // namespace anisotet::remeshing
