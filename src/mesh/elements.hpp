#pragma once

#include <array>

#include "anisotet/mesh.hpp"
#include "core/vec3.hpp"
#include "mesh/share.hpp"

namespace anisotet {

inline constexpr Index kNone = -1;

/// Face k lies opposite vertex k, and its right-hand normal points out of the tetrahedron.
inline constexpr std::array<std::array<int, 3>, 4> kTetFaces{
    {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};
/// Edge k and edge 5 - k lie opposite each other.
inline constexpr std::array<std::array<int, 2>, 6> kTetEdges{
    {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}};

/// The place that comes after i and j in an even permutation, which keeps the orientation.
inline constexpr std::array<std::array<int, 4>, 4> kEvenThird{
    {{0, 2, 3, 1}, {3, 0, 0, 2}, {1, 3, 0, 0}, {2, 0, 1, 0}}};

inline Triangle face_of(const Tet& t, int k) {
  return {t[kTetFaces[k][0]], t[kTetFaces[k][1]], t[kTetFaces[k][2]]};
}

template <std::size_t N>
std::array<Vec3, N> corners(const Mesh& mesh, const std::array<Index, N>& element) {
  std::array<Vec3, N> p;
  for (std::size_t k = 0; k < N; ++k) p[k] = mesh.points[element[k]];
  return p;
}

template <std::size_t N>
Vec3 centroid(const std::array<Vec3, N>& p) {
  Vec3 offset;
  for (std::size_t k = 1; k < N; ++k) offset += p[k] - p[0];
  return p[0] + offset / N;
}

inline double volume(const std::array<Vec3, 4>& p) { return signed_volume(p[0], p[1], p[2], p[3]); }
/// The right-hand normal, as long as the triangle's area.
inline Vec3 area_vector(const std::array<Vec3, 3>& p) {
  return 0.5 * cross(p[1] - p[0], p[2] - p[0]);
}

/// Gradients of the four barycentric coordinates.
inline std::array<Vec3, 4> barycentric_gradients(const std::array<Vec3, 4>& p) {
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const double scale = 1 / dot(cross(a, b), c);
  const Vec3 g1 = scale * cross(b, c), g2 = scale * cross(c, a), g3 = scale * cross(a, b);
  return {-(g1 + g2 + g3), g1, g2, g3};
}

inline std::array<double, 4> barycentric(const std::array<Vec3, 4>& t, const Vec3& p) {
  const Vec3 first = t[1] - t[0], second = t[2] - t[0], third = t[3] - t[0], offset = p - t[0];
  const Vec3 base = cross(first, second), wing = cross(third, offset);
  const double scale = 1 / dot(base, third);
  const double b = scale * dot(second, wing), c = -scale * dot(first, wing),
               d = scale * dot(base, offset);
  return {1 - b - c - d, b, c, d};
}

inline Bounds3 bounding_box(const Mesh& mesh) {
  return mesh.share ? mesh.share->box : box_around(mesh.points);
}

}  // namespace anisotet
