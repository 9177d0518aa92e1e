#pragma once

#include <span>

#include "core/sym3.hpp"

#include "mesh/spread/bisection.hpp"

namespace anisotet {

/// The space in which a rank works: its cell, and small convex patches around what reaches beyond.
/// One convex body around coarse elements could take in all the fine ones of a graded mesh.
class Hull {
 public:
  /// All of space.
  Hull() = default;
  Hull(const Bisection& planes, int rank);
  explicit Hull(std::string_view bytes);
  /// Without the patches that miss the box.
  Packed bytes_within(const Bounds3& box) const;

  void add(const std::vector<Vec3>& points, std::span<const Tet> tets);
  /// One patch for all the points. Each gets the ellipsoid x^T room^-1 x <= 1 around it.
  void add_around(std::span<const Vec3> points, const Sym3& room = {});
  /// That one must have the same cell.
  void add(const Hull& other);

  /// Only the patches are left.
  void drop_cell();

  bool cell_holds(const Vec3& point) const;
  bool may_meet(const Bounds3& box) const;
  /// The positions of the tetrahedra that may meet it, ascending. Vertices may repeat, and for a
  /// single point the answer is exact.
  std::vector<Index> meeting(const std::vector<Vec3>& points, std::span<const Tet> tets) const;

 private:
  using Planes = std::vector<Bisection::Plane>;  ///< With their normals outwards.
  /// A box, cut off by planes.
  struct Patch {
    Bounds3 box;
    Planes planes;

    bool may_meet(const Bounds3& around, std::span<const Vec3> corners) const;
    static auto members(auto& self) { return std::tie(self.box, self.planes); }
  };
  class Sieve;

  Planes cell_, outline_;  ///< The second are parallel to the first, beyond all patches.
  std::vector<Patch> patches_;
};

}  // namespace anisotet
