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

struct LaneVec {
  Lanes x{}, y{}, z{};
};
struct LaneSym {
  Lanes xx{}, xy{}, xz{}, yy{}, yz{}, zz{};
};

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
inline Vec3 sum(const LaneVec& a) { return {sum(a.x), sum(a.y), sum(a.z)}; }
inline Sym3 sum(const LaneSym& a) {
  return {sum(a.xx), sum(a.xy), sum(a.xz), sum(a.yy), sum(a.yz), sum(a.zz)};
}

inline LaneVec operator+(const LaneVec& a, const LaneVec& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline LaneVec operator-(const LaneVec& a, const LaneVec& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline LaneVec operator*(const Lanes& s, const LaneVec& a) { return {s * a.x, s * a.y, s * a.z}; }
inline Lanes dot(const LaneVec& a, const LaneVec& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline LaneVec cross(const LaneVec& a, const LaneVec& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline LaneVec operator*(const LaneSym& a, const LaneVec& v) {
  return {a.xx * v.x + a.xy * v.y + a.xz * v.z, a.xy * v.x + a.yy * v.y + a.yz * v.z,
          a.xz * v.x + a.yz * v.y + a.zz * v.z};
}
inline Lanes quadratic(const LaneSym& a, const LaneVec& v) {
  return v.x * (a.xx * v.x + 2 * (a.xy * v.y + a.xz * v.z)) + v.y * (a.yy * v.y + 2 * a.yz * v.z) +
         a.zz * v.z * v.z;
}
inline Lanes determinant(const LaneSym& a) {
  const Lanes y = a.xy / a.xx, z = a.xz / a.xx, yz = a.yz - y * a.xz;
  return a.xx * ((a.yy - y * a.xy) * (a.zz - z * a.xz) - yz * yz);
}
inline void add_scaled(LaneSym& total, const Lanes& s, const LaneSym& a) {
  total = {total.xx + s * a.xx, total.xy + s * a.xy, total.xz + s * a.xz,
           total.yy + s * a.yy, total.yz + s * a.yz, total.zz + s * a.zz};
}
inline void add_outer(LaneSym& total, const Lanes& s, const LaneVec& v) {
  const LaneVec w = s * v;
  total = {total.xx + w.x * v.x, total.xy + w.x * v.y, total.xz + w.x * v.z,
           total.yy + w.y * v.y, total.yz + w.y * v.z, total.zz + w.z * v.z};
}

}  // namespace anisotet::remeshing
