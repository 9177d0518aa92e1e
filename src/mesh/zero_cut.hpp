#pragma once

#include <functional>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

struct ZeroCut {
  /// Those whose ends differ in sign are cut. They have ascending ends.
  std::vector<Edge> edges;
  /// Where on such an edge the zero lies, from its first end. By default the values are linear.
  std::function<double(const Edge&)> crossing{};
  /// For each vertex, if any: whether it may go to a zero near it, which spares a sliver.
  std::vector<bool> movable{};
};

/// Of a tetrahedron, the share in which the linear function with these values is not above zero.
double share_below(std::array<double, 4> values);

/// Makes zero the vertex values that differ from it only by rounding.
void drop_rounding(const Mesh& mesh, std::vector<double>& values);

/// Makes the zero level of vertex values a part of the mesh. They come back on the new mesh, and
/// are exactly zero on that level.
void cut_at_zero(Mesh& mesh, std::vector<double>& values, const ZeroCut& cut);

/// Whether an element has vertices on both sides.
template <std::size_t N>
bool straddles_zero(const std::array<Index, N>& element, const std::vector<double>& values) {
  bool below = false, above = false;
  for (const Index v : element) {
    below |= values[v] < 0;
    above |= values[v] > 0;
  }
  return below && above;
}

}  // namespace anisotet
