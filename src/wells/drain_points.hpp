#pragma once

#include "model/problem.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// A point of a quadrature: weight * (u - u_well) flows from there into the well.
struct DrainPoint {
  Barycentric at;
  double weight;
  double distance;  ///< Along the well.
};

/// A tetrahedron, or for a disc or a wall a triangle, that a drain may draw from.
struct DrainedElement {
  int drain;  ///< Its tag.
  Index element;
  Sym3 diffusion;               ///< The mean over a tetrahedron.
  std::vector<Index> segments;  ///< Those that may reach it.
};

/// By drain, and then by element.
std::vector<DrainedElement> drained_elements(const Mesh& mesh, const Problem& problem);

/// However large the element is beside the tube. With an interval, each stands for a piece between
/// two of its multiples along the well.
std::vector<DrainPoint> drain_points(const Mesh& mesh, const Problem& problem,
                                     const DrainedElement& drained, double interval = kInfinity);

/// The element's longest edge across the well, in reaches. Zero if it is sure to miss the tube.
double width_in_reaches(const Mesh& mesh, const Problem& problem, const DrainedElement& drained);

/// Whether the element is this rank's.
bool is_own(const Mesh& mesh, const Problem& problem, const DrainedElement& drained);

LocalNodes drained_nodes(const Mesh& mesh, const Space& space, const Problem& problem,
                         const DrainedElement& drained);

inline int corners_of(const Drain& drain) { return drain.kind == Drain::Kind::tube ? 4 : 3; }

}  // namespace anisotet
