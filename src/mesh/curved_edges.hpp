#pragma once

#include <vector>

#include "core/vec3.hpp"

namespace anisotet {

/// Sorts them by their centres, and drops the repeats.
void sort_curved_edges(std::vector<CurvedEdge>& edges);

/// The way from the centre of an edge to its mid-edge node; zero if the sorted list has none.
Vec3 bulge_between(const std::vector<CurvedEdge>& sorted, const Vec3& a, const Vec3& b);

/// An edge of a mesh that lies on a curve of its CAD model.
struct EdgeOnCurve {
  Vec3 centre;  ///< As that of a CurvedEdge.
  int curve;    ///< Above zero.
};

void sort_edges_on_curves(std::vector<EdgeOnCurve>& edges);

/// Zero if the sorted list has none.
int curve_between(const std::vector<EdgeOnCurve>& sorted, const Vec3& a, const Vec3& b);

}  // namespace anisotet
