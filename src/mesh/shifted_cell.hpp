#pragma once

#include <map>

#include "mesh/periodic.hpp"

namespace anisotet {

/// Another cell of the same periodic mesh: the elements before a cut are moved on by a period. The
/// periodic sides then lie inside, where they can be remeshed as any surface is.
class ShiftedCell {
 public:
  /// The mesh lists all faces on those sides, and requires only vertices.
  ShiftedCell(const Mesh& whole, const PeriodicBox& sides, const Vec3& cut);

  /// It has the fields of the vertices. Those that are not free must keep their places and tags.
  Mesh mesh;
  std::vector<std::uint8_t> is_free;

  /// The tags that stand for one of the whole's on the sides.
  std::vector<int> tags_for(int tag) const;

  /// Moves the elements back.
  Mesh restored() const;

 private:
  void join_sides(const Mesh& whole, std::vector<int>& tags);

  /// A vertex as it was: the first of those that it is one with, and its periods from the box's
  /// corner.
  using Image = std::pair<Index, std::array<int, 3>>;

  PeriodicBox sides_;
  std::vector<Image> images_;  ///< By a vertex's tag, less one.
  std::map<Image, std::pair<Vec3, bool>>
      fixed_;  ///< The true places, and whether they are required.
  std::vector<std::array<int, 2>> pairs_of_tags_;
};

}  // namespace anisotet
