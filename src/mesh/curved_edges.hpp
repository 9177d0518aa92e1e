#pragma once

#include <vector>

#include "core/vec3.hpp"

namespace anisotet {

/// Sorts them by their centres, and drops the repeats.
void sort_curved_edges(std::vector<CurvedEdge>& edges);

/// The way from the centre of an edge to its mid-edge node; zero if the sorted list has none.
Vec3 bulge_between(const std::vector<CurvedEdge>& sorted, const Vec3& a, const Vec3& b);

}  // namespace anisotet
