#pragma once

#include <span>
#include <vector>

#include "anisotet/mesh.hpp"
#include "core/sym3.hpp"

namespace anisotet {

/// What is prescribed of one vertex's displacement.
class Hold {
 public:
  /// Asks that it moves by `gap` along a unit vector. Earlier calls of `settle` come first.
  void ask(const Vec3& direction, double gap);
  /// Meets what has been asked since the last call, by least squares.
  void settle();

  Vec3 fixed;
  Sym3 free = isotropic(1);  ///< Projects on the directions that are left.

 private:
  Sym3 matrix_;
  Vec3 loads_;
};

/// A smooth displacement of all vertices that keeps their holds. Small elements move nearly as a
/// whole, and large ones take up the strain.
std::vector<Vec3> smooth_displacement(const Mesh& mesh, std::span<const Hold> holds);

}  // namespace anisotet
