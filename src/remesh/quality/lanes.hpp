#pragma once

#include <type_traits>

#include "core/sym3.hpp"
#include "core/vectorised.hpp"

namespace anisotet::remeshing {

/// One number for each of four tetrahedra.
inline constexpr std::size_t kLanes = 4;
using Lanes [[gnu::vector_size(8 * kLanes)]] = double;

/// The sum over the lanes, of each of four numbers.
inline Lanes sums(const Lanes& a, const Lanes& b, const Lanes& c, const Lanes& d) {
  const auto sum = [](const Lanes& x) { return (x[0] + x[1]) + (x[2] + x[3]); };
  return Lanes{sum(a), sum(b), sum(c), sum(d)};
}
inline Lanes root(const Lanes& a) {
  return Lanes{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])};
}

/// The same for eight, where single precision will do.
inline constexpr std::size_t kQuickLanes = 8;
using QuickLanes [[gnu::vector_size(4 * kQuickLanes)]] = float;

using QuickIndices [[gnu::vector_size(4 * kQuickLanes)]] = int;
/// The alignment of a vector type itself depends on the instructions that a file is compiled for.
inline constexpr std::size_t kQuickAlignment = 4 * kQuickLanes;
using Four [[gnu::vector_size(16)]] = float;

inline QuickLanes in_all_lanes(float x) {
  const Four first{x};
  return __builtin_shufflevector(first, first, 0, 0, 0, 0, 0, 0, 0, 0);
}

inline QuickLanes interleave_low(const QuickLanes& a, const QuickLanes& b) {
  return __builtin_shufflevector(a, b, 0, 8, 1, 9, 4, 12, 5, 13);
}
inline QuickLanes interleave_high(const QuickLanes& a, const QuickLanes& b) {
  return __builtin_shufflevector(a, b, 2, 10, 3, 11, 6, 14, 7, 15);
}

inline Lanes sums(const QuickLanes& a, const QuickLanes& b, const QuickLanes& c,
                  const QuickLanes& d) {
  const auto fold = [](const QuickLanes& p, const QuickLanes& q) {
    return interleave_low(p, q) + interleave_high(p, q);
  };
  const QuickLanes all = fold(fold(a, c), fold(b, d));
  return __builtin_convertvector(
      __builtin_shufflevector(all, all, 0, 1, 2, 3) + __builtin_shufflevector(all, all, 4, 5, 6, 7),
      Lanes);
}

/// Lane k of the result is lane from[k].
template <class L>
L permuted(const L& a, const QuickIndices& from) {
#ifdef __clang__
  L found{};
  for (std::size_t k = 0; k < kQuickLanes; ++k) found[k] = a[from[k]];
  return found;
#else
  return __builtin_shuffle(a, from);
#endif
}

inline QuickLanes root(const QuickLanes& a) {
  QuickLanes found;
  for (std::size_t k = 0; k < kQuickLanes; ++k) found[k] = std::sqrt(a[k]);
  return found;
}

template <class L>
using NumberIn = std::remove_cvref_t<decltype(L{}[0])>;

template <class L>
struct VecOf {
  L x, y, z;
};
/// The upper triangle F of a metric F'F. It takes a vector to where the metric is the identity.
template <class L>
struct FactorOf {
  L xx, xy, xz, yy, yz, zz;
};
template <class L>
struct SymOf {
  L xx, xy, xz, yy, yz, zz;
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
VecOf<L> operator*(const FactorOf<L>& f, const VecOf<L>& v) {
  return {f.xx * v.x + f.xy * v.y + f.xz * v.z, f.yy * v.y + f.yz * v.z, f.zz * v.z};
}
template <class L>
VecOf<L> transposed_times(const FactorOf<L>& f, const VecOf<L>& v) {
  return {f.xx * v.x, f.xy * v.x + f.yy * v.y, f.xz * v.x + f.yz * v.y + f.zz * v.z};
}
template <class L>
SymOf<L> metric_of(const FactorOf<L>& f) {
  return {f.xx * f.xx,
          f.xx * f.xy,
          f.xx * f.xz,
          f.xy * f.xy + f.yy * f.yy,
          f.xy * f.xz + f.yy * f.yz,
          f.xz * f.xz + f.yz * f.yz + f.zz * f.zz};
}
inline FactorOf<Lanes> factor_of(const LaneSym& a) {
  const Lanes y = a.xy / a.xx, z = a.xz / a.xx;
  const Lanes yy = a.yy - y * a.xy, yz = a.yz - y * a.xz, w = yz / yy;
  const Lanes first = root(a.xx), second = root(yy);
  return {first, y * first, z * first, second, w * second, root(a.zz - z * a.xz - w * yz)};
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
