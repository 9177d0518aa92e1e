#pragma once

#include <algorithm>
#include <string_view>

#include "anisotet/mesh.hpp"
#include "core/vec3.hpp"

/// A periodic domain repeats its bounding box along some axes. Its mesh has the same faces on both
/// sides across each of them, wherever both sides have any.
namespace anisotet {

using PeriodicAxes = std::array<bool, 3>;

inline bool is_periodic(const PeriodicAxes& axes) { return axes != PeriodicAxes{}; }

/// From letters such as "xy". Throws InputError for any others.
PeriodicAxes periodic_axes(std::string_view letters);

/// The sides of a mesh's bounding box across the periodic axes.
struct PeriodicBox {
  PeriodicBox(const Mesh& mesh, const PeriodicAxes& periodic);

  /// A bit for each axis on whose near or far side a point lies.
  unsigned sides_at(const Vec3& p, bool far) const;
  /// The same for all corners of a face.
  unsigned sides_at(const Mesh& mesh, const Triangle& face, bool far) const;
  /// The way from a side to the opposite one, summed over these bits.
  Vec3 period(unsigned sides) const;

  PeriodicAxes axes;
  Bounds3 box;
  double slack;
};

/// Two listed triangles on opposite sides.
struct FacePair {
  Index near, far;
  unsigned side;  ///< The bit of their axis.
};
std::vector<FacePair> opposite_faces(const Mesh& mesh, const PeriodicBox& sides);

/// Of one of some places, the position of the nearest among others.
template <class Places>
std::size_t nearest_among(const Places& places, const Vec3& p) {
  return std::ranges::min_element(places, {}, [&](const Vec3& own) { return norm(own - p); }) -
         places.begin();
}

/// For each vertex, the lowest of those that are one with it.
std::vector<Index> periodic_firsts(const Mesh& mesh, const PeriodicBox& sides);

/// The faces on those sides that the mesh does not list.
std::vector<Triangle> unlisted_periodic_faces(const Mesh& mesh, const PeriodicBox& sides);

/// The faces on those sides that overlap the opposite side, and have no partner there.
std::vector<Index> unmatched_faces(const Mesh& mesh, const PeriodicBox& sides);

}  // namespace anisotet
