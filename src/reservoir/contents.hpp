#pragma once

#include <tuple>
#include <vector>

#include "mesh/elements.hpp"
#include "reservoir/horizons/follow.hpp"

namespace anisotet {

/// What fills a tetrahedron. The numbers are positions in the reservoir's lists.
struct Filling {
  int zone = kNone;
  std::vector<int> fractures;  ///< The widened ones.

  friend bool operator<(const Filling& a, const Filling& b) {
    return std::tie(a.zone, a.fractures) < std::tie(b.zone, b.fractures);
  }
};

/// A face on the outside, in a fracture that is a surface, or one that a grid keeps.
struct FaceContent {
  Triangle vertices{};
  Index tet = kNone;           ///< One that it belongs to.
  int side = kNone;            ///< Of the box.
  int wall = kNone;            ///< The well whose borehole it bounds.
  std::vector<int> fractures;  ///< Those that are surfaces, and lie in it.
  int of_grid = kNone;         ///< Its tag in the mesh of a grid, if it has one.
};

/// What is where in a reservoir's mesh, found from the geometry alone.
struct Contents {
  std::vector<Filling> fillings;  ///< For each tetrahedron.
  std::vector<FaceContent> faces;
};

/// Empties the boreholes of a mesh from follow_horizons, and leaves it without tags.
Contents find_contents(const Reservoir& reservoir, Mesh& mesh, const HorizonSides& sides = {});

}  // namespace anisotet
