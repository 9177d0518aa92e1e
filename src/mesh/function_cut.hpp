#pragma once

#include <functional>
#include <vector>

#include "core/vec3.hpp"
#include "mesh/split_edges.hpp"

namespace anisotet {

struct CutOptions {
  /// Whether an element of the mesh, as it then is, is to be cut. By default all are.
  std::function<bool(std::size_t)> counts{};
  /// The least and the most that the function may be in a box. With it, no island is too small.
  std::function<std::array<double, 2>(const Bounds3&)> range{};
};

/// Cuts a mesh along the zeros of a function, which many threads call. The mesh is first refined
/// where they curve, and where they lie between its vertices.
/// Returns the side of each new element: -1 or 1, or 0 where all its vertices are zeros.
std::vector<double> cut_along_function(Mesh& mesh,
                                       const std::function<double(const Vec3&)>& function,
                                       const CutOptions& options);

// Some of its steps.

/// The share of the way at which a function changes its sign.
double zero_between(const std::function<double(const Vec3&)>& function, const Vec3& from,
                    const Vec3& to, bool starts_below, int bisections = 52);
/// From the values at the vertices of a mesh that has been cut.
std::vector<double> sides_of_elements(const Mesh& mesh, const std::vector<double>& values);
Edge longest_edge(const Mesh& mesh, const Tet& tet);
/// It also drops the later splits of one edge.
void put_longest_first(const Mesh& mesh, std::vector<EdgeSplit>& splits);

}  // namespace anisotet
