#pragma once

#include <span>

#include "mesh/elements.hpp"

namespace anisotet {

/// A selection such as x < 0.001 means a flat face. The thin strips that it also holds of the faces
/// around that one are slack, which is there for rounding.
class OutlineSlack {
 public:
  /// `selected` are this rank's own faces.
  OutlineSlack(const Mesh& mesh, std::span<const Triangle> selected);

  /// Whether a point of a face that was not selected lies in such a strip.
  bool holds(const std::array<Vec3, 3>& face, const Vec3& p) const;

 private:
  struct Slab {
    Vec3 origin, normal;
    double half_width = 0;
  };
  void add(const Slab& plane, double rounding);

  std::vector<Slab> slabs_;
};

}  // namespace anisotet
