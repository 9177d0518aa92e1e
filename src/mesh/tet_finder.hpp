#pragma once

#include "mesh/locator.hpp"

namespace anisotet {

/// The mean size of the boxes around its elements.
Vec3 usual_extent(const Mesh& mesh);

/// Finds the elements of a mesh that it keeps. Each walk starts from an element that depends on the
/// point alone, so a point on a face gets the same side on any number of threads.
class TetFinder {
 public:
  explicit TetFinder(Mesh mesh);

  Location locate(const Vec3& p, std::optional<int> region = {}) const {
    return locator_.locate(p, starts_[bucket(p)], region);
  }
  const Mesh& mesh() const { return mesh_; }
  const std::vector<Tet>& neighbours() const { return locator_.neighbours(); }
  const Bounds3& box() const { return box_; }

 private:
  std::size_t bucket(const Vec3& p) const;

  Mesh mesh_;
  Locator locator_;
  Bounds3 box_;
  std::array<int, 3> counts_{};  ///< Of the buckets, which have the elements' usual shape.
  std::vector<Index> starts_;
};

}  // namespace anisotet
