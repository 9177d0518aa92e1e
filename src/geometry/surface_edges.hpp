#pragma once

#include "geometry/true_surface.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// An edge of a mesh's listed triangles.
struct ListedEdge {
  Edge ends;
  Index triangle;  ///< The first that has it, as this side.
  int side;
  Index other = kNone;    ///< The second, if there is one.
  Locus locus{};          ///< Empty if it is straight.
  bool is_inner = false;  ///< It lies within one smooth face, and so is no line of the shape.
};

/// Those at a rank's own vertices are right.
std::vector<ListedEdge> listed_edges(const Mesh& mesh, const TrueSurface& surface);

/// The sizes at which edges on the curved surfaces turn by no more than an angle, which may depend
/// on the tag and on the largest curvature at the place.
std::vector<CurvatureDemand> sizes_for_turning(
    const Mesh& mesh, const TrueSurface& surface,
    const std::function<double(int tag, double curvature)>& angle_of);

}  // namespace anisotet
